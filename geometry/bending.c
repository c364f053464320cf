#include "geometry/bending.h"

#include <float.h>

#include "base/sort.h"
#include "geometry/index/grid.h"

enum { MOST_HALVINGS = 12 };

typedef struct stop {
    double share;
    pk_point place;
} stop;

typedef struct refiner {
    pk_arena *arena;
    const pk_bending *bending;
    pk_point_list vertices;
    pk_grid grid;
    PK_LIST(stop) stops; /* on the edge at hand */
    pk_point_list line;
} refiner;

typedef void find_stops(refiner *r, pk_point from, pk_point to);

// NOLINTNEXTLINE(misc-no-recursion)
static void halve(refiner *r, stop from, stop to, int depth) {
    if (depth == MOST_HALVINGS ||
        !(r->bending->strain(r->bending->context, from.place, to.place) > 1))
        return;
    stop middle = {(from.share + to.share) / 2, pk_lerp(from.place, to.place, 0.5)};
    PK_PUSH(r->arena, r->stops, middle);
    halve(r, from, middle, depth + 1);
    halve(r, middle, to, depth + 1);
}

static void find_halves(refiner *r, pk_point from, pk_point to) {
    halve(r, (stop){0, from}, (stop){1, to}, 0);
}

/* Finds the feet of nearby vertices on the edge. A vertex that lies on it is itself inserted. */
static void find_feet(refiner *r, pk_point from, pk_point to) {
    const pk_bending *b = r->bending;
    double length = pk_distance(from, to);
    double rounding = 8 * DBL_EPSILON * (fabs(from.x) + fabs(from.y) + length);
    double reach =
        pk_min(2 * b->tolerance, pk_most_bend(length * b->metres_per_unit) / b->metres_per_unit);
    PK_GRID_EACH (slot, &r->grid, pk_box_grown(pk_box_of_edge(from, to), reach + rounding)) {
        pk_point vertex = r->vertices.items[r->grid.items[slot]];
        double share = pk_edge_share(vertex, from, to);
        if (pk_min(share, 1 - share) * length <= rounding)
            continue;
        pk_point foot = pk_lerp(from, to, share);
        double gap = pk_distance(vertex, foot);
        if (gap <= rounding + 4 * share * (1 - share) * reach)
            PK_PUSH(r->arena, r->stops, (stop){share, gap <= rounding ? vertex : foot});
    }
    if (r->stops.count && b->strain(b->context, from, to) < 0)
        r->stops.count = 0;
}

static void add_edge(refiner *r, pk_point from, pk_point to, find_stops *find) {
    bool is_reversed = pk_point_order(to, from) < 0;
    r->stops.count = 0;
    find(r, is_reversed ? to : from, is_reversed ? from : to);
    size_t count = r->stops.count;
    PK_SORT(r->stops, pk_compare_doubles); /* by share */
    for (size_t i = 0; i < count; i++) {
        pk_point place = r->stops.items[is_reversed ? count - 1 - i : i].place;
        if (!pk_same(place, r->line.items[r->line.count - 1]))
            PK_PUSH(r->arena, r->line, place);
    }
    PK_PUSH(r->arena, r->line, to);
}

static bool refine(refiner *r, pk_feature *features, size_t count, find_stops *find) {
    bool grew = false;
    for (size_t f = 0; f < count; f++)
        for (size_t p = 0; p < features[f].path_count; p++) {
            pk_line *line = &features[f].paths[p].line;
            r->line.count = 0;
            PK_PUSH(r->arena, r->line, line->points[0]);
            for (size_t i = 1; i < line->count; i++)
                add_edge(r, line->points[i - 1], line->points[i], find);
            if (r->line.count == line->count)
                continue;
            *line = pk_line_copy(r->arena, (pk_line){r->line.items, r->line.count, line->closed});
            grew = true;
        }
    return grew;
}

static void add_feet(refiner *r, pk_feature *features, size_t count) {
    double length = 0;
    r->vertices.count = 0;
    for (size_t f = 0; f < count; f++)
        for (size_t p = 0; p < features[f].path_count; p++) {
            pk_line line = features[f].paths[p].line;
            length += pk_line_length(line);
            for (size_t i = line.closed; i < line.count; i++)
                PK_PUSH(r->arena, r->vertices, line.points[i]);
        }
    if (length == 0)
        return;
    r->grid = pk_grid_of_points(r->arena, r->vertices.items, r->vertices.count,
                                2 * length / (double)r->vertices.count);
    refine(r, features, count, find_feet);
}

void pk_prepare_to_bend(pk_arena *arena, pk_feature *features, size_t count,
                        const pk_bending *bending) {
    refiner r = {.arena = arena, .bending = bending};
    for (size_t f = 0; f < count; f++)
        if (features[f].path_count)
            features[f].paths = PK_COPY(arena, pk_path, features[f].paths, features[f].path_count);
    /* Feet are added before halving too, so that coincident edges are halved at the same places. */
    add_feet(&r, features, count);
    if (refine(&r, features, count, find_halves))
        add_feet(&r, features, count);
}
