/* An island goes straight away from its nearest neighbour until the disc can pass. */
#include "operators/displace/move_island.h"

#include "geometry/geos/overlay.h"
#include "model/clearance.h"

/* Another edge may be nearest once the first is clear, so a move is found in steps. */
enum { MOST_STEPS = 6 };
enum { DISTANCE, SHARE };

pk_strait pk_narrowest_strait(const pk_island *island) {
    const pk_archipelago *self = island->all;
    const pk_limits *own = self->parts.items[island->part].limits;
    pk_line ring = self->shapes.items[island->part].paths->line;
    pk_strait worst = {{.distance = PK_CLEAR_SHARE * pk_epsilon(own)}, pk_epsilon(own)};
    for (size_t i = 1; i < ring.count && worst.way.distance > 0; i++) {
        pk_point from = pk_add(ring.points[i - 1], island->offset);
        pk_point to = pk_add(ring.points[i], island->offset);
        double reach = self->widest_epsilon + worst.way.distance - worst.goal + self->longest_move;
        PK_TREE_EACH (search, &self->edges.tree,
                      pk_box_grown(pk_box_of_edge(from, to), pk_max(reach, 0))) {
            const pk_feature_edge *was = &self->edges.edges.items[search.item];
            if (was->feature == island->part)
                continue;
            const pk_map_part *other = &self->parts.items[was->feature];
            pk_feature_edge now = {.from = pk_add(was->from, other->offset),
                                   .to = pk_add(was->to, other->offset)};
            pk_strait found = {pk_approach_edge(from, to, &now),
                               pk_gap_between(own, other->limits) + own->tolerance};
            found.way.edge = was;
            if (worst.way.distance > 0 &&
                (found.way.distance == 0 || found.way.distance - PK_CLEAR_SHARE * found.goal <
                                                worst.way.distance - PK_CLEAR_SHARE * worst.goal))
                worst = found;
        }
    }
    return worst;
}

static bool carries_others(const pk_archipelago *self, uint32_t index) {
    pk_line ring = self->shapes.items[index].paths->line;
    PK_TREE_EACH (search, &self->edges.tree, pk_line_box(ring)) {
        const pk_feature_edge *edge = &self->edges.edges.items[search.item];
        if (edge->feature != index && pk_line_crossings(ring, edge->from))
            return true;
    }
    return false;
}

typedef struct outline_test {
    const pk_feature *island;
    double epsilon, shift;
    bool is_plain;
} outline_test;

/* Whether the outline can be made legible within `shift`: it lies that near to what is left of it
 * when the disc has rolled along both sides. */
static void test_outline(pk_geos *geos, void *context) {
    outline_test *test = context;
    double radius = test->epsilon / 2;
    pk_shape island = pk_geos_of_polygons(geos, test->island);
    pk_shape closed = pk_shape_grown(geos, pk_shape_grown(geos, island, radius), -radius);
    pk_shape opened = pk_shape_grown(geos, pk_shape_grown(geos, island, -radius), radius);
    pk_shape round_island = pk_shape_grown(geos, island, test->shift);
    pk_shape round_opened = pk_shape_grown(geos, opened, test->shift);
    test->is_plain = closed && round_island && round_opened &&
                     GEOSCovers_r(geos->handle, round_island, closed) == 1 &&
                     GEOSCovers_r(geos->handle, round_opened, island) == 1;
}

/* Sets the island's offset, or returns why it cannot move. */
static const char *find_room(pk_island *island, double farthest) {
    pk_strait strait = pk_narrowest_strait(island);
    farthest = pk_min(farthest, strait.goal);
    for (int step = 0; step < MOST_STEPS && strait.way.edge && strait.way.distance > 0; step++) {
        island->offset =
            pk_add_scaled(island->offset, pk_unit(pk_sub(strait.way.here, strait.way.there)),
                          (strait.goal - strait.way.distance) / (1 + island->goes_halfway));
        if (pk_norm(island->offset) > farthest)
            return "it would have to move too far";
        pk_strait next = pk_narrowest_strait(island);
        if (island->goes_halfway && next.way.edge &&
            next.way.edge->feature == strait.way.edge->feature)
            return NULL;
        strait = next;
    }
    return strait.way.edge ? "it would crowd something else" : NULL;
}

static const char *apply(pk_view *trial, pk_arguments *arguments) {
    pk_working_map *working = trial->working;
    pk_island *island = trial->subject = PK_COPY(working->scratch, pk_island, trial->subject, 1);
    const pk_map_part *own = &island->all->parts.items[island->part];
    double epsilon = pk_epsilon(trial->limits), max_shift = trial->limits->max_shift;
    if (carries_others(island->all, island->part))
        return "it carries other features";
    const char *refusal = find_room(island, pk_argument(arguments, SHARE, 0.75) * max_shift);
    if (refusal)
        return refusal;
    double distance = arguments->values[DISTANCE] = pk_norm(island->offset);
    outline_test test = {&island->all->shapes.items[island->part], epsilon, max_shift - distance,
                         true};
    if (!working->before_edits)
        pk_geos_run(working->scratch, test_outline, &test);
    if (!test.is_plain)
        return "its outline needs the shift that the move would use";
    const pk_feature *feature = &working->map.features[own->feature];
    pk_change_move(trial, own->feature, own->path, pk_part_end(feature, own->path), island->offset);
    trial->remark = island->goes_halfway ? "its neighbour is to go the other half of the way"
                                         : "it is clear of its neighbours";
    return NULL;
}

const pk_operator pk_move_island_operator = {
    .name = "move_island",
    .summary = "Moves a crowded island as a whole",
    .action = "move it away",
    .parameters = {{"distance", PK_QUANTITY_LENGTH, .meaning = "How far it moved"},
                   {"share", PK_QUANTITY_SHARE, 0, 100,
                    "The part of max_shift that it may use; the rest is for the outline"}},
    .result_count = 1,
    .kinds = PK_FOR_ISLAND,
    .apply = apply,
};
