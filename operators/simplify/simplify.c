#include "operators/simplify/simplify.h"

#include "geometry/thin.h"

enum { TOLERANCE };

/* Chords that leave a curve at no more than this angle meet without a kink. */
static const double OFFSET_PER_CHORD = 0.1;

/* A tolerance that drops every second bead of `relax` on its tightest curve. */
static const double CURVE_TOLERANCE_EPSILONS = 1.0 / 25;

typedef struct vertices {
    pk_point_list all;
    PK_LIST(bool) starts; /* whether each starts a line; one more ends the last */
    pk_grid grid;
    pk_line line; /* the one being thinned */
    size_t first; /* where it starts among all */
    double harmless_offset;
} vertices;

static void add_line(pk_arena *arena, vertices *v, pk_line line) {
    for (size_t i = 0; i < line.count; i++) {
        PK_PUSH(arena, v->all, line.points[i]);
        PK_PUSH(arena, v->starts, i == 0);
    }
}

static bool is_edge_to(const vertices *v, size_t i, pk_point p) {
    return (!v->starts.items[i] && pk_same(v->all.items[i - 1], p)) ||
           (!v->starts.items[i + 1] && pk_same(v->all.items[i + 1], p));
}

/* An edge can meet the chord only if it ends between chord and line, crosses the line too, or is
 * that chord. */
static bool is_clear(const void *context, size_t from, size_t to, double offset) {
    const vertices *v = context;
    pk_point a = v->line.points[from];
    pk_point b = v->line.points[to];
    if (offset > pk_max(OFFSET_PER_CHORD * pk_distance(a, b), v->harmless_offset))
        return false;
    double reach = 1.01 * offset;
    PK_GRID_EACH (slot, &v->grid, pk_box_grown(pk_box_of_edge(a, b), reach)) {
        size_t i = v->grid.items[slot];
        pk_point p = v->all.items[i];
        if (i >= v->first + from && i <= v->first + to)
            continue;
        if (pk_same(p, a) ? is_edge_to(v, i, b)
                          : !pk_same(p, b) && pk_edge_distance_squared(p, a, b) <= reach * reach)
            return false;
    }
    return true;
}

static void thin_safely(pk_arena *arena, const pk_site *site, pk_line *lines, double tolerance,
                        bool smooth) {
    vertices v = {0};
    for (size_t s = 0; s < site->strand_count; s++)
        add_line(arena, &v, lines[s]);
    for (size_t r = 0; r < site->run_count; r++)
        for (size_t i = 0; i <= site->runs[r].strand_count; i++)
            add_line(arena, &v, site->runs[r].fixed[i].line);
    add_line(arena, &v, (pk_line){site->obstacles.items, site->obstacles.count, false});
    PK_PUSH(arena, v.starts, true);
    v.grid = pk_grid_of_points(arena, v.all.items, v.all.count, site->epsilon / 2);
    pk_chord_test test = {is_clear, &v};
    for (size_t s = 0; s < site->strand_count; s++, v.first += v.line.count) {
        double own_tolerance = pk_min(tolerance, site->strands[s].max_shift / 2);
        v.line = lines[s];
        v.harmless_offset = 0.6 * own_tolerance;
        if (smooth && v.line.points == site->strands[s].track.line.points)
            continue;
        bool *keep =
            (smooth ? pk_thin_greedily : pk_thin_marks)(arena, v.line, own_tolerance, &test);
        if (!smooth)
            pk_thin_further(v.line, keep, own_tolerance, &test);
        lines[s] = pk_line_marked(arena, v.line, keep);
    }
}

bool pk_thin_curves(pk_arena *arena, const pk_site *site, pk_line *lines) {
    bool changed = false;
    for (size_t s = 0; s < site->strand_count; s++)
        changed |= lines[s].points != site->strands[s].track.line.points;
    if (changed)
        thin_safely(arena, site, lines, CURVE_TOLERANCE_EPSILONS * site->epsilon, true);
    return changed;
}

static bool simplify(pk_arena *arena, const pk_site *site, pk_arguments *arguments,
                     pk_line *lines) {
    thin_safely(arena, site, lines,
                pk_argument(arguments, TOLERANCE, PK_INVISIBLE_EPSILONS * site->epsilon), false);
    return true;
}

const pk_operator pk_simplify_operator = {
    .name = "simplify",
    .summary = "Drops the vertices that add nothing to the shape, keeping clear of other lines",
    .action = "drop vertices that add nothing",
    .purposes = PK_THINS,
    .parameters = {{"tolerance", PK_QUANTITY_LENGTH, 0, 10, "how far the line may move"}},
    .draw = simplify,
};
