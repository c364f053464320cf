/* Crowded islands move apart, the largest first.
 *
 * A move before the lines are shaped is withheld from the whole feature's max_shift, which would
 * starve its other parts. Those wait for a second waking, when the lines have settled. */

#include "agents/core/kinds.h"
#include "base/sort.h"
#include "measures/buildings/footprint.h"
#include "model/clearance.h"
#include "operators/displace/move_island.h"

/* A built polygon with square walls always may, since the line agents would round it. */
static bool moves_as_a_whole(const pk_working_map *working, uint32_t feature) {
    const pk_limits *limits = pk_feature_limits(working, feature);
    return limits->move_islands || pk_is_square_built(limits, &working->map.features[feature]);
}

static bool wake(pk_scheduler *scheduler, pk_archipelago *all, uint32_t index, bool goes_halfway) {
    pk_map_part *own = &all->parts.items[index];
    pk_island island = {all, index, own->offset, goes_halfway};
    const pk_state *moved =
        pk_wake(scheduler, (pk_agent){&pk_island_agents, .features = PK_ONE_FEATURE(own->feature),
                                      .subject = &island});
    if (moved)
        own->offset = ((const pk_island *)moved->view.subject)->offset;
    all->longest_move = pk_max(all->longest_move, pk_norm(own->offset));
    return moved;
}

static bool may_share_a_move(const pk_working_map *working, const pk_map_part *part) {
    return isfinite(part->area) && pk_norm(part->offset) == 0 &&
           pk_is_square_built(part->limits, &working->map.features[part->feature]);
}

static void consider(pk_scheduler *scheduler, pk_archipelago *all, uint32_t index) {
    const pk_map_part *own = &all->parts.items[index];
    pk_strait strait = pk_narrowest_strait(&(pk_island){all, index, own->offset, false});
    pk_approach way = strait.way;
    /* What touches something is no island. Of two the smaller moves, or else the western. */
    const pk_map_part *other = way.edge ? &all->parts.items[way.edge->feature] : NULL;
    if (!other || way.distance == 0 || pk_norm(own->offset) > 0 ||
        way.distance >= PK_CLEAR_SHARE * (strait.goal - own->limits->tolerance) ||
        other->area < own->area || (other->area == own->area && way.here.x > way.there.x))
        return;
    if (!wake(scheduler, all, index, false) && may_share_a_move(scheduler->working, own) &&
        may_share_a_move(scheduler->working, other) && wake(scheduler, all, index, true))
        wake(scheduler, all, way.edge->feature, false);
}

/* Of all that does not overprint the layer. */
static pk_archipelago archipelago_of(const pk_working_map *working, uint32_t layer) {
    pk_archipelago all = {0};
    for (uint32_t f = 0; f < working->map.feature_count; f++) {
        const pk_feature *feature = &working->map.features[f];
        if (feature->is_solid || pk_layers_overprint(working->spec, layer, feature->layer))
            continue;
        const pk_limits *limits = pk_feature_limits(working, f);
        all.widest_epsilon = pk_max(all.widest_epsilon, pk_widest_gap(limits) + limits->tolerance);
        for (size_t p = 0; p < feature->path_count; p = pk_part_end(feature, p)) {
            pk_feature shape = pk_part_at(feature, p);
            bool may_move = (working->before_edits || shape.path_count == feature->path_count) &&
                            shape.paths->role == PK_ROLE_SHELL && moves_as_a_whole(working, f);
            PK_PUSH(working->scratch, all.shapes, shape);
            PK_PUSH(
                working->scratch, all.parts,
                (pk_map_part){f, p, may_move ? pk_polygon_area(&shape) : INFINITY, {0, 0}, limits});
        }
    }
    all.edges =
        pk_proximity_of_all(working->scratch, &(pk_dataset){.features = all.shapes.items,
                                                            .feature_count = all.parts.count});
    return all;
}

typedef struct rank {
    double area;
    pk_box box;
    uint32_t part;
} rank;

static int compare_ranks(const void *one, const void *other) {
    const rank *a = one, *b = other;
    return PK_IN_TURN(PK_COMPARE(b->area, a->area), PK_COMPARE(a->box.west, b->box.west),
                      PK_COMPARE(a->box.south, b->box.south), PK_COMPARE(a->part, b->part));
}

/* The first layer that overprints just the same ones. Such layers take their turns together. */
static uint32_t first_alike(const pk_working_map *working, uint32_t layer) {
    for (uint32_t first = 0; first < layer; first++) {
        bool is_alike = true;
        for (uint32_t other = 0; is_alike && other < working->map.layer_count; other++)
            is_alike = pk_layers_overprint(working->spec, first, other) ==
                       pk_layers_overprint(working->spec, layer, other);
        if (is_alike)
            return first;
    }
    return layer;
}

static void find(pk_scheduler *scheduler, uint32_t layer) {
    const pk_working_map *working = scheduler->working;
    bool *has_turn = PK_NEW(scheduler->scratch, bool, working->map.layer_count), is_asked = false;
    for (uint32_t other = 0; other < working->map.layer_count; other++)
        has_turn[other] = first_alike(working, other) == layer;
    for (uint32_t f = 0; f < working->map.feature_count; f++)
        is_asked |= has_turn[working->map.features[f].layer] && moves_as_a_whole(working, f);
    if (!is_asked)
        return;
    pk_archipelago all = archipelago_of(working, layer);
    rank *ranks = PK_NEW(scheduler->scratch, rank, all.parts.count);
    for (uint32_t i = 0; i < all.parts.count; i++)
        ranks[i] = (rank){all.parts.items[i].area, pk_line_box(all.shapes.items[i].paths->line), i};
    qsort(ranks, all.parts.count, sizeof *ranks, compare_ranks);
    for (size_t i = 0; i < all.parts.count; i++)
        if (isfinite(ranks[i].area) && has_turn[all.shapes.items[ranks[i].part].layer])
            consider(scheduler, &all, ranks[i].part);
}

const pk_agent_kind pk_island_agents = {PK_FOR_ISLAND, PK_CLASS_ISLAND, .find_in_layer = find,
                                        .strategy = pk_first_allowed};
