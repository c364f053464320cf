#include "constraints/legibility/survey.h"

#include <string.h>

/* Where lines differ in width, or in the gap that they ask for. */
static void mind_widths(pk_arena *arena, const pk_effective_limits *effective, pk_survey *survey) {
    pk_samples *samples = &survey->samples;
    const pk_limits **limits = PK_NEW(arena, const pk_limits *, samples->count);
    bool *thinner = PK_NEW(arena, bool, samples->line_count);
    double widest = 0;
    for (uint32_t a = 0; a < samples->line_count; a++) {
        thinner[a] = true;
        for (uint32_t i = samples->lines[a].first; i < samples->lines[a].end; i++) {
            limits[i] = pk_limits_at(effective, a, samples->stations[i]);
            survey->judged[i] = pk_epsilon(limits[i]) == samples->epsilon;
            thinner[a] &= pk_epsilon(limits[i]) < samples->epsilon;
            widest = survey->judged[i] ? pk_max(widest, pk_widest_gap(limits[i])) : widest;
        }
    }
    survey->least_gap = (widest + effective->widest_gap) / 2;
    samples->limits = limits;
    if (effective->epsilons.count > 1)
        *samples = pk_samples_for_disc(arena, samples, samples->epsilon, thinner);
}

pk_survey pk_survey_begin(pk_arena *arena, const pk_effective_limits *effective,
                          const pk_track *tracks, pk_beat beat) {
    const pk_graph *graph = effective->graph;
    double epsilon = beat.epsilon;
    if (beat.end_arc - beat.first_arc < graph->arc_count) {
        pk_track *own = PK_COPY(arena, pk_track, tracks, graph->arc_count);
        for (uint32_t a = 0; a < graph->arc_count; a++)
            if (!pk_is_in_beat(beat, a))
                own[a].line = (pk_line){own[a].line.points, 1, false};
        tracks = own;
    }
    pk_survey survey = {.tracks = tracks, .least_pocket = INFINITY};
    survey.samples = pk_samples_build(arena, tracks, graph->arc_count, graph->junctions,
                                      graph->junction_count, epsilon);
    for (uint32_t a = 0; a < graph->arc_count; a++)
        for (size_t s = 0; s < graph->arcs[a].span_count; s++) {
            const pk_limits *limits = effective->limits[a][s];
            if (pk_epsilon(limits) != epsilon)
                continue;
            survey.least_pocket = pk_min(survey.least_pocket, pk_least_pocket(limits));
            survey.least_gap = pk_max(survey.least_gap, pk_least_gap(limits));
        }
    survey.samples.priorities = effective->priorities;
    survey.judged = memset(PK_NEW(arena, bool, survey.samples.count), true, survey.samples.count);
    if (effective->has_loners)
        pk_samples_isolate(arena, &survey.samples);
    else if (effective->pairs_differ)
        mind_widths(arena, effective, &survey);
    return survey;
}

pk_broad_phase pk_survey_broad_phase(pk_arena *arena, const pk_survey *survey) {
    return pk_broad_phase_create(arena, &survey->samples, survey->judged, survey->least_pocket,
                                 survey->least_gap);
}

void pk_survey_finish(pk_arena *arena, pk_survey *survey, const pk_broad_phase *filter) {
    survey->pockets =
        pk_find_pockets(arena, &survey->samples, filter->may_border_pocket, survey->least_pocket);
    survey->clashes =
        pk_find_clashes(arena, &survey->samples, filter->may_clash, survey->least_gap);
}

pk_segment_list pk_survey_segments(pk_arena *arena, const pk_survey *survey, double epsilon) {
    return pk_find_segments(arena, &survey->samples, &survey->pockets, &survey->clashes,
                            epsilon - sqrt(survey->least_pocket));
}
