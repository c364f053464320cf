#include "base/sort.h"
#include "geometry/thin.h"
#include "measures/shape/inflections.h"
#include "operators/simplify/classic.h"
#include "operators/simplify/simplify.h"

enum { TOLERANCE };

static const double TOLERANCE_EPSILONS = 0.8;
static const double GENTLE_RADIANS = PK_PI / 4;

/* `from` and `to` index the vertices that are left, not those of the original line. */
typedef struct bend {
    size_t from, to;
    double size;
} bend;

typedef PK_LIST(bend) bend_list;

double pk_bend_adjusted_size(pk_line bend_line) {
    double perimeter = pk_line_length(bend_line) +
                       pk_distance(bend_line.points[0], bend_line.points[bend_line.count - 1]);
    return 0.75 * perimeter * perimeter / (4 * PK_PI);
}

static double turn_at(pk_line line, size_t i) {
    return pk_turn(line.points[i - 1], line.points[i], line.points[i + 1]);
}

static bend with_gentle_ends(pk_line line, size_t from, size_t to) {
    const pk_point *p = line.points;
    while (to + 1 < line.count && fabs(turn_at(line, to)) < GENTLE_RADIANS &&
           pk_distance(p[from], p[to + 1]) < pk_distance(p[from], p[to]))
        to++;
    while (from && fabs(turn_at(line, from)) < GENTLE_RADIANS &&
           pk_distance(p[from - 1], p[to]) < pk_distance(p[from], p[to]))
        from--;
    return (bend){from, to,
                  pk_bend_adjusted_size((pk_line){line.points + from, to - from + 1, false})};
}

static int by_size(const void *one, const void *other) {
    const bend *a = one, *b = other;
    return a->size != b->size ? PK_COMPARE(a->size, b->size) : PK_COMPARE(a->from, b->from);
}

/* A run of vertices in a straight line is a bend of no size. */
static bend_list small_bends(pk_arena *arena, pk_line line, double least_size) {
    bend_list bends = {0};
    int *signs = PK_NEW(arena, int, line.count);
    for (size_t i = 1; i + 1 < line.count; i++)
        signs[i] = pk_turn_sign(line, i);
    for (size_t first = 1, end = 2; first + 1 < line.count; first = end++) {
        while (end + 1 < line.count && signs[end] == signs[first])
            end++;
        bend found =
            signs[first] ? with_gentle_ends(line, first - 1, end) : (bend){first - 1, end, 0};
        if (found.size < least_size)
            PK_PUSH(arena, bends, found);
    }
    PK_SORT(bends, by_size);
    return bends;
}

/* A bend that shares an edge with a smaller one waits for the next pass, as it may change. */
static bool eliminate_bends(pk_arena *arena, pk_line line, bool *keep, double least_size) {
    pk_line left = pk_line_marked(arena, line, keep);
    size_t *vertex = PK_NEW(arena, size_t, left.count);
    for (size_t i = 0, k = 0; i < line.count; i++)
        if (keep[i])
            vertex[k++] = i;
    bool *claimed = PK_ZEROED(arena, bool, left.count);
    size_t count = left.count;
    size_t fewest = pk_same(line.points[0], line.points[line.count - 1]) ? 4 : 2;
    bend_list bends = small_bends(arena, left, least_size);
    for (size_t b = 0; b < bends.count; b++) {
        bend at = bends.items[b];
        bool waits = false;
        for (size_t i = at.from; i < at.to; i++)
            waits |= claimed[i];
        if (waits || count < fewest + (at.to - at.from - 1))
            continue;
        for (size_t i = at.from; i < at.to; i++) {
            claimed[i] = true;
            keep[vertex[i]] &= i == at.from;
        }
        count -= at.to - at.from - 1;
    }
    return count < left.count;
}

bool *pk_bendsimplify_marks(pk_arena *arena, pk_line line, double tolerance) {
    bool *keep = PK_NEW(arena, bool, line.count);
    for (size_t i = 0; i < line.count; i++)
        keep[i] = true;
    pk_arena_mark mark = pk_arena_here(arena);
    while (line.count > 2 && eliminate_bends(arena, line, keep, PK_PI * tolerance * tolerance / 8))
        pk_arena_rewind(arena, mark);
    pk_arena_rewind(arena, mark);
    return keep;
}

static bool bendsimplify(pk_arena *arena, const pk_site *site, pk_arguments *arguments,
                         pk_line *lines) {
    return pk_thin_by(arena, site, lines, pk_bendsimplify_marks,
                      pk_argument(arguments, TOLERANCE, TOLERANCE_EPSILONS * site->epsilon));
}

const pk_operator pk_bendsimplify_operator = {
    .name = "bendsimplify",
    .summary = "Replaces each bend that is smaller than a half disc by its base",
    .action = "cut off small bends",
    .purposes = PK_THINS | PK_SMOOTHS,
    .classic = true,
    .parameters = {{"tolerance", PK_QUANTITY_LENGTH, 0, 10, "diameter of the half disc"}},
    .draw = bendsimplify,
};
