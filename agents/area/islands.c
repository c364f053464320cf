/* Crowded islands move apart: the smaller goes straight away from its nearest neighbour until the
 * gap is ε, if that takes no more than its share of max_shift and crowds nothing else.
 *
 * A move before the lines are generalized is withheld from the whole feature's max_shift, which
 * would starve its other parts. Those wait for a second pass, when the lines have settled. */
#include <stdlib.h>

#include "agents/area/areas.h"
#include "agents/core/shift_budget.h"
#include "geometry/geos/overlay.h"
#include "geometry/graph/noding.h"
#include "measures/distance/polygon_gaps.h"

/* The rest of max_shift is left for the outline. */
static const double SHARE_OF_SHIFT = 0.75;
/* Another edge may be nearest once the first is clear, so a move is found in steps. */
enum { MOST_STEPS = 6, SAMPLES_PER_SHIFT = 8 };
static const double CLEAR_SHARE = 0.999;

/* A point, a line, or a shell with its holes. */
typedef struct piece {
    uint32_t feature;
    size_t path;
    double area; /* infinite for what cannot move */
    pk_point offset;
} piece;

typedef struct mover {
    pk_working_map *working;
    pk_geos *geos;
    PK_LIST(piece) pieces;
    PK_LIST(pk_feature) shapes; /* of the pieces, where they were */
    pk_proximity edges;         /* of the shapes */
    double longest_move;
    pk_proximity source; /* in the second pass */
} mover;

/* From a piece at `offset` to the nearest other, wherever that is by now. */
static pk_approach nearest_to(const mover *self, uint32_t index, pk_point offset, double reach) {
    pk_line ring = self->shapes.items[index].paths->line;
    pk_approach nearest = {.distance = reach};
    for (size_t i = 1; i < ring.count && nearest.distance > 0; i++) {
        pk_point from = pk_add(ring.points[i - 1], offset);
        pk_point to = pk_add(ring.points[i], offset);
        pk_box near = pk_box_grown(pk_box_of_edge(from, to), nearest.distance + self->longest_move);
        for (pk_box_search search = pk_box_tree_search(&self->edges.tree, near);
             pk_box_tree_next(&search);) {
            const pk_feature_edge *was = &self->edges.edges.items[search.item];
            if (was->feature == index)
                continue;
            pk_point moved = self->pieces.items[was->feature].offset;
            pk_feature_edge now = {.from = pk_add(was->from, moved), .to = pk_add(was->to, moved)};
            pk_approach way = pk_approach_edge(from, to, &now);
            way.edge = was;
            nearest = way.distance < nearest.distance ? way : nearest;
        }
    }
    return nearest;
}

static bool has_tenant(const mover *self, uint32_t index) {
    pk_line ring = self->shapes.items[index].paths->line;
    for (pk_box_search search = pk_box_tree_search(&self->edges.tree, pk_line_box(ring));
         pk_box_tree_next(&search);) {
        const pk_feature_edge *edge = &self->edges.edges.items[search.item];
        if (edge->feature != index && pk_line_crossings(ring, edge->from))
            return true;
    }
    return false;
}

static bool is_near_source(const mover *self, uint32_t layer, pk_point place, double reach) {
    for (pk_box_search search = pk_box_tree_search(&self->source.tree, pk_box_around(place, reach));
         pk_box_tree_next(&search);) {
        const pk_feature_edge *edge = &self->source.edges.items[search.item];
        if (self->working->source->features[edge->feature].layer == layer &&
            pk_edge_distance_squared(place, edge->from, edge->to) <= reach * reach)
            return true;
    }
    return false;
}

/* Between two samples the line is at most half a step further off. */
static bool strays(const mover *self, uint32_t index, pk_point offset, double max_shift) {
    const pk_feature *shape = &self->shapes.items[index];
    uint32_t layer = self->working->map.features[self->pieces.items[index].feature].layer;
    double step = max_shift / SAMPLES_PER_SHIFT;
    for (size_t p = 0; p < shape->path_count; p++) {
        pk_line ring = pk_line_densify(self->working->scratch, shape->paths[p].line, step);
        for (size_t i = 0; i < ring.count; i++)
            if (!is_near_source(self, layer, pk_add(ring.points[i], offset), max_shift - step / 2))
                return true;
    }
    return false;
}

/* Whether the outline can be made legible within `shift`: it lies that near to what is left of it
 * when the disc has rolled along both sides. */
static bool has_plain_outline(const mover *self, uint32_t index, double epsilon, double shift) {
    pk_geos *geos = self->geos;
    pk_shape island = pk_geos_of_polygons(geos, &self->shapes.items[index]);
    pk_shape closed = pk_shape_grown(geos, pk_shape_grown(geos, island, epsilon / 2), -epsilon / 2);
    pk_shape opened = pk_shape_grown(geos, pk_shape_grown(geos, island, -epsilon / 2), epsilon / 2);
    pk_shape round_island = pk_shape_grown(geos, island, shift);
    pk_shape round_opened = pk_shape_grown(geos, opened, shift);
    bool is_plain = closed && round_island && round_opened &&
                    GEOSCovers_r(geos->handle, round_island, closed) == 1 &&
                    GEOSCovers_r(geos->handle, round_opened, island) == 1;
    pk_geos_clear(geos);
    return is_plain;
}

static const char *judge_shift(const mover *self, uint32_t index, const pk_limits *limits,
                               pk_point offset) {
    if (self->working->before_edits)
        return strays(self, index, offset, limits->max_shift)
                   ? "it would lie further from its source than max_shift allows"
                   : NULL;
    return has_plain_outline(self, index, pk_epsilon(limits), limits->max_shift - pk_norm(offset))
               ? NULL
               : "its outline needs the shift that the move would use";
}

/* Returns why it cannot move, or NULL. */
static const char *find_room(const mover *self, uint32_t index, const pk_limits *limits,
                             pk_approach way, pk_point *offset) {
    double epsilon = pk_epsilon(limits);
    if (has_tenant(self, index))
        return "it carries other features";
    for (int step = 0; step < MOST_STEPS && way.distance > 0; step++) {
        *offset =
            pk_add_scaled(*offset, pk_unit(pk_sub(way.here, way.there)), epsilon - way.distance);
        if (pk_norm(*offset) > pk_min(SHARE_OF_SHIFT * limits->max_shift, epsilon))
            return "it would have to move too far";
        way = nearest_to(self, index, *offset, CLEAR_SHARE * epsilon);
        if (!way.edge)
            return judge_shift(self, index, limits, *offset);
    }
    return "it would crowd something else";
}

static void translate(const mover *self, pk_agent_turn *turn, uint32_t index) {
    pk_working_map *working = self->working;
    const piece *own = &self->pieces.items[index];
    const pk_feature *feature = &working->map.features[own->feature];
    pk_path *paths = PK_COPY(working->scratch, pk_path, feature->paths, feature->path_count);
    for (size_t p = own->path; p < pk_part_end(feature, own->path); p++) {
        pk_point *points = PK_NEW(working->arena, pk_point, paths[p].line.count);
        for (size_t i = 0; i < paths[p].line.count; i++)
            points[i] = pk_add(paths[p].line.points[i], own->offset);
        paths[p].line.points = points;
    }
    pk_turn_redraw(turn, own->feature, paths, feature->path_count);
    if (!working->before_edits)
        pk_spend_shift(working, own->feature, pk_norm(own->offset));
}

static void consider(mover *self, uint32_t index) {
    pk_working_map *working = self->working;
    piece *own = &self->pieces.items[index];
    const pk_limits *limits = pk_feature_limits(working, own->feature);
    double epsilon = pk_epsilon(limits);
    double mm = working->spec->ground_per_mm;
    pk_approach way =
        nearest_to(self, index, own->offset, CLEAR_SHARE * (limits->line_width + limits->min_gap));
    /* What touches something is no island. Of two that are alike, the western moves. */
    const piece *other = way.edge ? &self->pieces.items[way.edge->feature] : NULL;
    if (!other || way.distance == 0 || other->area < own->area ||
        (other->area == own->area && way.here.x > way.there.x))
        return;
    pk_agent_turn turn = pk_wake_feature(
        working, own->feature,
        (pk_complaint){"island_gap", "legibility.move_islands", way.distance / mm, epsilon / mm,
                       way.distance / epsilon, "the island lies too close to its neighbour"});
    pk_point offset = {0, 0};
    const char *cause = find_room(self, index, limits, way, &offset);
    if (cause) {
        pk_turn_refuse(&turn, (pk_action){"move_island", NULL, cause, NAN, NAN});
        return;
    }
    pk_turn_accept(&turn, (pk_action){"move_island",
                                      pk_arena_printf(working->arena, "{\"distance_mm\":%.3g}",
                                                      pk_norm(offset) / mm),
                                      "it is clear of its neighbours", epsilon / mm, 1});
    own->offset = offset;
    self->longest_move = pk_max(self->longest_move, pk_norm(offset));
    translate(self, &turn, index);
}

static void list_pieces(mover *self) {
    const pk_dataset *map = &self->working->map;
    for (uint32_t f = 0; f < map->feature_count; f++) {
        const pk_feature *feature = &map->features[f];
        for (size_t p = 0; p < feature->path_count; p = pk_part_end(feature, p)) {
            pk_feature shape = {.paths = feature->paths + p,
                                .path_count = pk_part_end(feature, p) - p};
            bool may_move =
                (self->working->before_edits || shape.path_count == feature->path_count) &&
                shape.paths->role == PK_ROLE_SHELL &&
                pk_feature_limits(self->working, f)->move_islands;
            PK_PUSH(self->working->scratch, self->shapes, shape);
            PK_PUSH(self->working->scratch, self->pieces,
                    (piece){f, p, may_move ? pk_polygon_area(&shape) : INFINITY, {0, 0}});
        }
    }
}

typedef struct rank {
    double area;
    pk_box box;
    uint32_t piece;
} rank;

static int compare_ranks(const void *left, const void *right) {
    const rank *a = left;
    const rank *b = right;
    if (a->area != b->area)
        return a->area > b->area ? -1 : 1;
    int order = pk_point_order((pk_point){a->box.west, a->box.south},
                               (pk_point){b->box.west, b->box.south});
    return order ? order : (a->piece > b->piece) - (a->piece < b->piece);
}

static void move_all(pk_geos *geos, void *context) {
    pk_working_map *working = context;
    mover self = {.working = working, .geos = geos};
    list_pieces(&self);
    size_t count = self.pieces.count;
    self.edges = pk_proximity_build(
        working->scratch, &(pk_dataset){.features = self.shapes.items, .feature_count = count},
        (pk_feature_range){.to = (uint32_t)count});
    if (working->before_edits)
        self.source =
            pk_proximity_build(working->scratch, working->source,
                               (pk_feature_range){.to = (uint32_t)working->source->feature_count});
    rank *ranks = PK_NEW(working->scratch, rank, count);
    for (uint32_t i = 0; i < count; i++)
        ranks[i] =
            (rank){self.pieces.items[i].area, pk_line_box(self.shapes.items[i].paths->line), i};
    qsort(ranks, count, sizeof *ranks, compare_ranks);
    for (size_t i = 0; i < count; i++)
        if (isfinite(ranks[i].area))
            consider(&self, ranks[i].piece);
}

void pk_move_islands(pk_working_map *working) {
    bool is_asked = false;
    for (size_t i = 0; i < working->spec->limit_count; i++)
        is_asked |= working->spec->limits[i].move_islands;
    if (is_asked)
        pk_geos_run(working->arena, move_all, working);
}
