#include "operators/bendsimplify.h"

#include <stdlib.h>

#include "measures/deviation.h"
#include "operators/site.h"

enum { TOLERANCE };

static const double TOLERANCE_EPSILONS = 0.8;
static const double STRAIGHT_RADIANS = 1e-9;
static const double GENTLE_RADIANS = PK_PI / 4;

/* Its ends are counted among the vertices that are left. */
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

static int by_size(const void *a, const void *b) {
    const bend *first = a;
    const bend *second = b;
    if (first->size != second->size)
        return first->size < second->size ? -1 : 1;
    return (first->from > second->from) - (first->from < second->from);
}

/* A run of vertices in a straight line is a bend of no size. */
static bend_list small_bends(pk_arena *arena, pk_line line, double least_size) {
    bend_list bends = {0};
    int *signs = PK_NEW(arena, int, line.count);
    for (size_t i = 1; i + 1 < line.count; i++) {
        double turn = turn_at(line, i);
        signs[i] = (turn > STRAIGHT_RADIANS) - (turn < -STRAIGHT_RADIANS);
    }
    for (size_t first = 1, end = 2; first + 1 < line.count; first = end++) {
        while (end + 1 < line.count && signs[end] == signs[first])
            end++;
        bend found =
            signs[first] ? with_gentle_ends(line, first - 1, end) : (bend){first - 1, end, 0};
        if (found.size < least_size)
            PK_PUSH(arena, bends, found);
    }
    if (bends.count)
        qsort(bends.items, bends.count, sizeof(bend), by_size);
    return bends;
}

static bool chord_allowed(pk_line line, size_t from, size_t to, const pk_chord_test *test) {
    double squared = 0;
    for (size_t i = from + 1; i < to && test; i++)
        squared = pk_max(
            squared, pk_edge_distance_squared(line.points[i], line.points[from], line.points[to]));
    return !test || test->allows(test->context, from, to, sqrt(squared));
}

/* A bend that shares an edge with a smaller one waits for the next pass, as it may change. */
static bool eliminate_bends(pk_arena *arena, pk_line line, bool *keep, double least_size,
                            const pk_chord_test *test) {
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
        if (waits || count < fewest + (at.to - at.from - 1) ||
            !chord_allowed(line, vertex[at.from], vertex[at.to], test))
            continue;
        for (size_t i = at.from; i < at.to; i++) {
            claimed[i] = true;
            keep[vertex[i]] &= i == at.from;
        }
        count -= at.to - at.from - 1;
    }
    return count < left.count;
}

bool *pk_bendsimplify_marks(pk_arena *arena, pk_line line, double tolerance,
                            const pk_chord_test *test) {
    bool *keep = PK_NEW(arena, bool, line.count);
    for (size_t i = 0; i < line.count; i++)
        keep[i] = true;
    pk_arena_mark mark = pk_arena_here(arena);
    while (line.count > 2 &&
           eliminate_bends(arena, line, keep, PK_PI * tolerance * tolerance / 8, test))
        pk_arena_rewind(arena, mark);
    pk_arena_rewind(arena, mark);
    return keep;
}

typedef struct surroundings {
    pk_point_list vertices; /* of all runs, then the point features */
    pk_grid grid;
    const pk_strand *strand;
    size_t first; /* where the strand starts among the vertices */
    double epsilon;
} surroundings;

static bool base_is_clear(const void *context, size_t from, size_t to, double offset) {
    const surroundings *near = context;
    const pk_strand *strand = near->strand;
    pk_line cut = {strand->track.line.points + from, to - from + 1, false};
    pk_point ends[] = {cut.points[0], cut.points[cut.count - 1]};
    pk_line base = {ends, 2, false};
    PK_GRID_EACH (slot, &near->grid, pk_box_grown(pk_box_of_edge(ends[0], ends[1]), offset)) {
        size_t i = near->grid.items[slot];
        pk_point p = near->vertices.items[i];
        if ((i < near->first + from || i > near->first + to) && !pk_same(p, ends[0]) &&
            !pk_same(p, ends[1]) && pk_line_crossings(cut, p) != pk_line_crossings(base, p))
            return false;
    }
    return pk_measure_deviation(base, &strand->source_edges, strand->max_shift, near->epsilon / 3)
               .greatest <= strand->max_shift;
}

static bool bendsimplify(pk_arena *arena, const pk_site *site, pk_arguments *arguments,
                         pk_line *lines) {
    double tolerance = pk_argument(arguments, TOLERANCE, TOLERANCE_EPSILONS * site->epsilon);
    surroundings near = {.epsilon = site->epsilon};
    size_t *starts = PK_NEW(arena, size_t, site->run_count);
    for (size_t r = 0; r < site->run_count; r++) {
        starts[r] = near.vertices.count;
        for (size_t i = 0; i < site->tracks[r].line.count; i++)
            PK_PUSH(arena, near.vertices, site->tracks[r].line.points[i]);
    }
    for (size_t i = 0; i < site->obstacles.count; i++)
        PK_PUSH(arena, near.vertices, site->obstacles.items[i]);
    near.grid =
        pk_grid_of_points(arena, near.vertices.items, near.vertices.count, site->epsilon / 2);
    pk_chord_test test = {base_is_clear, &near};
    for (size_t s = 0; s < site->strand_count; s++) {
        near.strand = &site->strands[s];
        near.first = starts[near.strand->run] + pk_site_first_vertex(site, near.strand);
        lines[s] = pk_line_marked(arena, lines[s],
                                  pk_bendsimplify_marks(arena, lines[s], tolerance, &test));
    }
    return true;
}

const pk_operator pk_bendsimplify_operator = {
    .name = "bendsimplify",
    .summary = "Replaces each bend that is smaller than a half disc by its base",
    .purposes = PK_THINS | PK_SMOOTHS,
    .classic = true,
    .parameters = {{"tolerance", PK_QUANTITY_LENGTH, 0, 10, "diameter of the half disc"}},
    .apply = bendsimplify,
};
