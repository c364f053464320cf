#include "agents/survey.h"

#include "measures/screen.h"

enum { POINTS_IN_A_JOB = 4096 };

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

static void screen_some(void *context, pk_worker *worker, size_t index) {
    (void)worker;
    const pk_screen *screen = context;
    size_t end = (index + 1) * POINTS_IN_A_JOB;
    pk_screen_points(screen, index * POINTS_IN_A_JOB,
                     end < screen->cloud->count ? end : screen->cloud->count);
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
    pk_screen screen = pk_screen_create(arena, &survey.cloud, survey.judged, survey.least_pocket,
                                        survey.least_gap);
    pk_crew_run(world->crew, arena, survey.cloud.count / POINTS_IN_A_JOB + 1, screen_some, &screen);
    survey.pockets =
        pk_find_pockets(arena, &survey.cloud, screen.may_border_pocket, survey.least_pocket);
    survey.clashes = pk_find_clashes(arena, &survey.cloud, screen.may_clash, survey.least_gap);
    return survey;
}
