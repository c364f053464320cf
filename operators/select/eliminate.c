#include "operators/select/eliminate.h"

#include <stdlib.h>

#include "geometry/geos/removal.h"
#include "geometry/index/edge_index.h"
#include "measures/topology/regions.h"
#include "operators/buildings/block.h"

/* Published coverages seldom match exactly, so edges this close on the map count as shared. */
static const double SLIVER_MM = 0.01;
static const char INVALID[] = "it or the neighbour that would get its ground is invalid";

static double shared_length(pk_arena *arena, pk_line ring, pk_line other, double sliver) {
    pk_edge_index edges = pk_edge_index_build_far(arena, &other, other.count > 1, 100 * sliver);
    double length = 0;
    for (const pk_point *p = ring.points; edges.edge_count && p + 1 < ring.points + ring.count; p++)
        if (pk_edge_index_near(&edges, pk_lerp(p[0], p[1], 0.5), NULL, sliver).distance <= sliver)
            length += pk_distance(p[0], p[1]);
    return length;
}

/* The polygon of the same layer with the longest common boundary, or PK_NO_INDEX. None is needed if
 * one covers the ground already. */
static uint32_t heir_of(const pk_view *trial, uint32_t feature, pk_line ring) {
    pk_working_map *working = trial->working;
    PK_SCRATCH_SCOPE(working->scratch);
    double sliver = SLIVER_MM * working->spec->ground_per_mm, longest = 0;
    pk_box box = pk_box_grown(pk_line_box(ring), sliver);
    pk_line dense = pk_line_densify(working->scratch, ring, pk_line_length(ring) / 64);
    pk_found_paths near = pk_map_paths_in(working, box);
    uint32_t heir = PK_NO_INDEX;
    for (size_t i = 0; i < near.count; i++) {
        uint32_t other = near.items[i]->feature;
        const pk_feature *its = pk_view_feature(trial, other);
        if (other == feature || !its->path_count || near.items[i]->path.role < PK_ROLE_SHELL ||
            its->layer != working->map.features[feature].layer)
            continue;
        double length = pk_station_round(shared_length(
            working->scratch, dense, pk_path_near(working->scratch, near.items[i], box), sliver));
        heir = length > longest || (length > 0 && length == longest && other < heir) ? other : heir;
        longest = pk_max(longest, length);
    }
    int cover = 0;
    pk_point middle =
        heir == PK_NO_INDEX ? *ring.points : pk_middle_of_ring(working->scratch, ring);
    for (size_t p = 0; heir != PK_NO_INDEX && p < pk_view_feature(trial, heir)->path_count; p++)
        cover += abs(pk_line_crossings(pk_view_feature(trial, heir)->paths[p].line, middle));
    return cover % 2 ? PK_NO_INDEX : heir;
}

static bool give_ground(pk_view *trial, uint32_t feature) {
    pk_working_map *working = trial->working;
    pk_feature own = working->map.features[feature];
    for (uint32_t p = 0; p < own.path_count; p++) {
        if (own.paths[p].role != PK_ROLE_SHELL)
            continue;
        pk_index_paths(working);
        uint32_t heir = heir_of(trial, feature, own.paths[p].line);
        if (heir == PK_NO_INDEX)
            continue;
        pk_dataset pair = {.features = (pk_feature[]){own, *pk_view_feature(trial, heir)},
                           .feature_count = 2};
        pair = pk_dataset_fork(working->scratch, &pair);
        if (!pk_dataset_remove(working->arena, &pair, 0, p, 1))
            return false;
        pk_change_redraw(trial, heir, pair.features[1].paths, pair.features[1].path_count)
            ->is_heir = true;
        trial->remark = pk_arena_printf(working->scratch, "its ground goes to %s",
                                        pk_feature_label(working, heir));
    }
    return true;
}

static const char *apply(pk_view *trial, pk_arguments *arguments) {
    if (trial->kind == PK_FOR_BLOCK)
        return pk_thin_houses(trial, arguments->values, false);
    if (trial->kind == PK_FOR_RING) {
        const pk_small_ring *ring = trial->subject;
        if (ring->cause)
            return ring->cause;
        return pk_change_remove(trial, ring->feature, ring->path, ring->heir) ? NULL : INVALID;
    }
    for (size_t i = 0; i < trial->features.count; i++)
        pk_change_retire(trial, trial->features.items[i], PK_ELIMINATED, PK_NO_INDEX);
    for (size_t i = 0; trial->gives_ground && i < trial->features.count; i++)
        if (!give_ground(trial, trial->features.items[i]))
            return INVALID;
    return NULL;
}

const pk_operator pk_eliminate_operator = {
    .name = "eliminate",
    .summary = "Leaves out a feature, or a part, hole or closed line that is too small to show",
    .action = "leave it out",
    .parameters = {PK_HOUSE_REACH_PARAMETER},
    .kinds = PK_FOR_RING | PK_FOR_OBJECT | PK_FOR_RELATION | PK_FOR_SYMBOLS | PK_FOR_POINT |
             PK_FOR_DRAWING | PK_FOR_LEVEL | PK_FOR_BLOCK,
    .apply = apply,
};
