#include "agents/survey.h"

static bool *judged_points(pk_arena *arena, const pk_world *world, const pk_cloud *cloud,
                           uint32_t since) {
    bool *judged = PK_NEW(arena, bool, cloud->count);
    for (size_t i = 0; i < cloud->count; i++) {
        uint32_t arc = cloud->line_of[i];
        double station = cloud->stations[i];
        judged[i] = (!since ||
                     world->pieces.edited_at[pk_map_piece_at(&world->map, arc, station)] > since) &&
                    pk_epsilon(world->arcs[arc].limits[pk_world_span_at(world, arc, station)]) ==
                        cloud->epsilon;
    }
    return judged;
}

pk_survey pk_take_survey(pk_arena *arena, const pk_world *world, double epsilon,
                         double pocket_share, uint32_t since) {
    const pk_graph *graph = world->graph;
    pk_survey survey = {.tracks = pk_map_tracks(arena, &world->map), .least_pocket = INFINITY};
    survey.cloud = pk_cloud_build(arena, survey.tracks, graph->arc_count, graph->junctions,
                                  graph->junction_count, epsilon);
    for (uint32_t a = 0; a < graph->arc_count; a++)
        for (size_t s = 0; s < graph->arcs[a].span_count; s++) {
            const pk_limits *limits = world->arcs[a].limits[s];
            if (pk_epsilon(limits) != epsilon)
                continue;
            survey.least_pocket =
                pk_min(survey.least_pocket, pocket_share * pk_least_pocket(limits));
            survey.least_gap = pk_max(survey.least_gap, limits->line_width + limits->min_gap);
        }
    if (world->epsilons.count > 1 || since)
        survey.judged = judged_points(arena, world, &survey.cloud, since);
    survey.pockets = pk_find_pockets(arena, &survey.cloud, survey.judged, survey.least_pocket);
    survey.clashes = pk_find_clashes(arena, &survey.cloud, survey.judged, survey.least_gap);
    return survey;
}
