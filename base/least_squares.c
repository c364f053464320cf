#include "base/least_squares.h"

#include <amd.h>
#include <ldl.h>
#include <limits.h>
#include <math.h>
#include <string.h>

/* An order is chosen anew once factoring takes so many times the work. */
static const double MOST_WORK_RATIO = 4;

/* An upper triangle, by columns. Both libraries take rows in any order, and repeated. */
typedef struct columns {
    int *starts, *rows;
    double *values;
} columns;

pk_least_squares pk_least_squares_of(pk_arena *arena, int count) {
    return (pk_least_squares){arena, count, .right = PK_ZEROED(arena, double, (size_t)count)};
}

void pk_least_squares_reserve(pk_least_squares *system, size_t more) {
    size_t count = system->entries.count;
    system->entries.capacity = count + more;
    pk_matrix_entry *room = PK_NEW(system->arena, pk_matrix_entry, count + more);
    system->entries.items =
        count ? memcpy(room, system->entries.items, count * sizeof *room) : room;
}

pk_least_squares pk_least_squares_copy(const pk_least_squares *system) {
    pk_least_squares copy = *system;
    pk_least_squares_reserve(&copy, copy.entries.count);
    copy.right = PK_COPY(copy.arena, double, system->right, (size_t)system->count);
    return copy;
}

void pk_add_equation(pk_least_squares *system, const pk_term *terms, size_t count, double value,
                     double weight) {
    for (const pk_term *a = terms; a < terms + count; a++) {
        system->right[a->unknown] += weight * a->factor * value;
        for (const pk_term *b = terms; b < terms + count; b++)
            if (a->unknown <= b->unknown)
                PK_PUSH(system->arena, system->entries,
                        (pk_matrix_entry){a->unknown, b->unknown, weight * a->factor * b->factor});
    }
}

static pk_matrix_entry ranked(pk_matrix_entry entry, const int *ranks) {
    int row = ranks ? ranks[entry.row] : entry.row;
    int column = ranks ? ranks[entry.column] : entry.column;
    return (pk_matrix_entry){row < column ? row : column, row < column ? column : row, entry.value};
}

static columns columns_of(const pk_least_squares *system, const int *ranks) {
    size_t size = system->entries.count, count = (size_t)system->count;
    if (size > INT_MAX)
        pk_arena_fail(system->arena);
    columns all = {PK_ZEROED(system->arena, int, count + 2), PK_NEW(system->arena, int, size),
                   PK_NEW(system->arena, double, size)};
    for (size_t i = 0; i < size; i++)
        all.starts[ranked(system->entries.items[i], ranks).column + 2]++;
    for (size_t c = 0; c < count; c++)
        all.starts[c + 2] += all.starts[c + 1];
    for (size_t i = 0; i < size; i++) {
        pk_matrix_entry entry = ranked(system->entries.items[i], ranks);
        int at = all.starts[entry.column + 1]++;
        all.rows[at] = entry.row;
        all.values[at] = entry.value;
    }
    return all;
}

void pk_least_squares_compact(pk_least_squares *system) {
    PK_SCRATCH_SCOPE(system->arena);
    columns all = columns_of(system, NULL);
    size_t *places = PK_ZEROED(system->arena, size_t, (size_t)system->count); /* plus one */
    pk_matrix_entry *entries = system->entries.items;
    size_t count = 0;
    for (int c = 0; c < system->count; c++) {
        size_t first = count;
        for (int at = all.starts[c]; at < all.starts[c + 1]; at++) {
            size_t *place = &places[all.rows[at]];
            if (*place <= first) {
                entries[count++] = (pk_matrix_entry){all.rows[at], c, 0};
                *place = count;
            }
            entries[*place - 1].value += all.values[at];
        }
    }
    system->entries.count = count;
}

static void choose_order(const pk_least_squares *system, int *ranks) {
    PK_SCRATCH_SCOPE(system->arena);
    columns all = columns_of(system, NULL);
    int *order = PK_NEW(system->arena, int, (size_t)system->count);
    if (amd_order(system->count, all.starts, all.rows, order, NULL, NULL) < AMD_OK)
        pk_arena_fail(system->arena);
    for (int i = 0; i < system->count; i++)
        ranks[order[i]] = i;
}

bool pk_least_squares_solve(const pk_least_squares *system, pk_elimination_order *order,
                            double *solution) {
    pk_arena *arena = system->arena;
    PK_SCRATCH_SCOPE(arena);
    int n = system->count;
    size_t count = (size_t)n;
    columns all, lower = {.starts = PK_NEW(arena, int, count + 1)};
    int *parents = PK_NEW(arena, int, count), *sizes = PK_NEW(arena, int, count);
    int *flags = PK_NEW(arena, int, count), *pattern = PK_NEW(arena, int, count);
    for (bool is_fresh = !(order->work > 0);; is_fresh = true) {
        if (is_fresh)
            choose_order(system, order->ranks);
        all = columns_of(system, order->ranks);
        ldl_symbolic(n, all.starts, all.rows, lower.starts, parents, sizes, flags, NULL, NULL);
        double work = 0;
        for (size_t i = 0; i < count; i++)
            work += (double)sizes[i] * sizes[i];
        order->work = is_fresh ? work : order->work;
        if (work <= MOST_WORK_RATIO * order->work)
            break;
    }
    lower.rows = PK_NEW(arena, int, (size_t)lower.starts[n]);
    lower.values = PK_NEW(arena, double, (size_t)lower.starts[n]);
    double *diagonal = PK_NEW(arena, double, count), *x = PK_NEW(arena, double, count);
    if (ldl_numeric(n, all.starts, all.rows, all.values, lower.starts, parents, sizes, lower.rows,
                    lower.values, diagonal, x, pattern, flags, NULL, NULL) != n)
        return false;
    for (size_t i = 0; i < count; i++)
        x[order->ranks[i]] = system->right[i];
    ldl_lsolve(n, x, lower.starts, lower.rows, lower.values);
    ldl_dsolve(n, x, diagonal);
    ldl_ltsolve(n, x, lower.starts, lower.rows, lower.values);
    bool is_finite = true;
    for (size_t i = 0; i < count; i++) {
        solution[i] = x[order->ranks[i]];
        is_finite &= isfinite(solution[i]) != 0;
    }
    return is_finite;
}

double pk_least_squares_cost(const pk_least_squares *system, const double *values) {
    double cost = 0;
    for (size_t i = 0; i < system->entries.count; i++) {
        pk_matrix_entry own = system->entries.items[i];
        cost += (own.row == own.column ? 1 : 2) * own.value * values[own.row] * values[own.column];
    }
    for (int u = 0; u < system->count; u++)
        cost -= 2 * system->right[u] * values[u];
    return cost;
}
