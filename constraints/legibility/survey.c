#include "constraints/legibility/survey.h"

#include <string.h>

/* Where lines differ in width, or in the gap that they ask for. */
static void mind_widths(pk_arena *arena, const pk_governance *governance, pk_survey *survey) {
    pk_cloud *cloud = &survey->cloud;
    double *gaps = PK_NEW(arena, double, cloud->count);
    bool *thinner = PK_NEW(arena, bool, cloud->line_count);
    double widest = 0;
    for (uint32_t a = 0; a < cloud->line_count; a++) {
        thinner[a] = true;
        for (uint32_t i = cloud->lines[a].first; i < cloud->lines[a].end; i++) {
            const pk_limits *limits = pk_limits_at(governance, a, cloud->stations[i]);
            survey->judged[i] = pk_epsilon(limits) == cloud->epsilon;
            thinner[a] &= pk_epsilon(limits) < cloud->epsilon;
            gaps[i] = pk_least_gap(limits);
            widest = pk_max(widest, gaps[i]);
        }
    }
    survey->least_gap = (survey->least_gap + widest) / 2;
    cloud->gaps = gaps;
    *cloud = pk_cloud_for_disc(arena, cloud, cloud->epsilon, thinner);
}

pk_survey pk_survey_begin(pk_arena *arena, const pk_governance *governance, const pk_track *tracks,
                          double epsilon) {
    const pk_graph *graph = governance->graph;
    pk_survey survey = {.tracks = tracks, .least_pocket = INFINITY};
    survey.cloud = pk_cloud_build(arena, tracks, graph->arc_count, graph->junctions,
                                  graph->junction_count, epsilon);
    for (uint32_t a = 0; a < graph->arc_count; a++)
        for (size_t s = 0; s < graph->arcs[a].span_count; s++) {
            const pk_limits *limits = governance->limits[a][s];
            if (pk_epsilon(limits) != epsilon)
                continue;
            survey.least_pocket = pk_min(survey.least_pocket, pk_least_pocket(limits));
            survey.least_gap = pk_max(survey.least_gap, pk_least_gap(limits));
        }
    survey.judged = memset(PK_NEW(arena, bool, survey.cloud.count), true, survey.cloud.count);
    if (governance->epsilons.count > 1)
        mind_widths(arena, governance, &survey);
    return survey;
}

pk_screen pk_survey_screen(pk_arena *arena, const pk_survey *survey) {
    return pk_screen_create(arena, &survey->cloud, survey->judged, survey->least_pocket,
                            survey->least_gap);
}

void pk_survey_finish(pk_arena *arena, pk_survey *survey, const pk_screen *screen) {
    survey->pockets =
        pk_find_pockets(arena, &survey->cloud, screen->may_border_pocket, survey->least_pocket);
    survey->clashes = pk_find_clashes(arena, &survey->cloud, screen->may_clash, survey->least_gap);
}

pk_segment_list pk_survey_segments(pk_arena *arena, const pk_survey *survey, double epsilon) {
    return pk_find_segments(arena, &survey->cloud, &survey->pockets, &survey->clashes,
                            epsilon - sqrt(survey->least_pocket));
}
