/* A built polygon that stands free and has square walls is enlarged and widened as a building is,
 * before the line agents could round it. It stays within max_shift, or is left to them. */
#include "agents/core/kinds.h"
#include "measures/buildings/footprint.h"
#include "measures/distance/proximity.h"

/* The disc must roll through it with a little to spare. */
static const double DISC_MARGIN = 1.03;

static bool stands_free(pk_working_map *working, uint32_t feature) {
    PK_SCRATCH_SCOPE(working->scratch);
    pk_index_paths(working);
    const pk_feature *own = &working->map.features[feature];
    pk_box box = pk_feature_box(own);
    pk_proximity walls = pk_proximity_build(working->scratch, &working->map,
                                            (pk_feature_range){feature, feature + 1});
    pk_found_paths near = pk_map_paths_in(working, box);
    for (size_t i = 0; i < near.count; i++) {
        uint32_t other = near.items[i]->feature;
        if (other != feature &&
            pk_plate_of(&working->map, other) == pk_plate_of(&working->map, feature) &&
            pk_approach_nearest(&walls, pk_path_near(working->scratch, near.items[i], box), 0).edge)
            return false;
    }
    return true;
}

static void find(pk_scheduler *scheduler) {
    pk_working_map *working = scheduler->working;
    for (uint32_t f = 0; f < working->map.feature_count; f++) {
        const pk_feature *own = &working->map.features[f];
        PK_SCRATCH_SCOPE(scheduler->scratch);
        if (pk_is_square_built(pk_feature_limits(working, f), own) && stands_free(working, f))
            pk_wake(scheduler, (pk_agent){&pk_built_area_agents, .features = PK_ONE_FEATURE(f)});
    }
}

/* Its limits are those of the disc, in a building's terms. */
static void see_as_building(pk_arena *arena, const pk_scheduler *scheduler, const pk_agent *agent,
                            pk_view *view) {
    (void)scheduler;
    (void)agent;
    pk_limits *limits = PK_COPY(arena, pk_limits, view->limits, 1);
    limits->min_width = DISC_MARGIN * pk_epsilon(limits);
    limits->min_gap = limits->min_width - limits->line_width;
    limits->min_edge = 0;
    limits->clear_of = NULL;
    view->limits = limits;
}

const pk_agent_kind pk_built_area_agents = {PK_FOR_BUILT_AREA, PK_CLASS_BUILDING, .find = find,
                                            .view = see_as_building, .strategy = pk_depth_first};
