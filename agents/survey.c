#include "agents/survey.h"

#include "measures/precedence.h"

enum { POINTS_IN_A_JOB = 4096 };

static void screen_some(void *context, pk_worker *worker, size_t index) {
    (void)worker;
    const pk_screen *screen = context;
    size_t end = (index + 1) * POINTS_IN_A_JOB;
    pk_screen_points(screen, index * POINTS_IN_A_JOB,
                     end < screen->cloud->count ? end : screen->cloud->count);
}

static const int *priorities_of(pk_arena *arena, const pk_world *world) {
    int *priorities = PK_NEW(arena, int, world->graph->arc_count);
    for (size_t a = 0; a < world->graph->arc_count; a++) {
        priorities[a] = world->arcs[a].limits[0]->priority;
        for (size_t s = 1; s < world->graph->arcs[a].span_count; s++)
            if (world->arcs[a].limits[s]->priority > priorities[a])
                priorities[a] = world->arcs[a].limits[s]->priority;
    }
    return priorities;
}

pk_survey pk_take_survey(pk_arena *arena, const pk_world *world, double epsilon,
                         double pocket_share, uint32_t since) {
    pk_survey survey =
        pk_survey_begin(arena, &world->governance, pk_map_tracks(arena, &world->map), epsilon);
    survey.least_pocket *= pocket_share;
    if (pocket_share < 1)
        pk_cloud_heed_priorities(arena, &survey.cloud, priorities_of(arena, world));
    for (size_t i = 0; since && i < survey.cloud.count; i++) {
        size_t piece =
            pk_map_piece_at(&world->map, survey.cloud.line_of[i], survey.cloud.stations[i]);
        survey.judged[i] &= world->pieces.edited_at[piece] > since;
    }
    pk_screen screen = pk_survey_screen(arena, &survey);
    pk_crew_run(world->crew, arena, survey.cloud.count / POINTS_IN_A_JOB + 1, screen_some, &screen);
    pk_survey_finish(arena, &survey, &screen);
    return survey;
}
