/* The legibility of a whole map, for the lines that one size of disc governs. */
#pragma once

#include "constraints/effective_limits.h"
#include "constraints/findings.h"
#include "measures/legibility/broad_phase.h"
#include "measures/legibility/segments.h"

typedef struct pk_survey {
    const pk_track *tracks; /* of each arc; the samples' lines are the arcs */
    pk_samples samples;
    bool *judged;
    double least_pocket, least_gap;
    pk_pockets pockets;
    pk_clash_list clashes;
} pk_survey;

/* Arcs outside the beat are given as one point. Fills all but the pockets and clashes. The caller
 * may then judge fewer points, filters the sample set, and finishes. */
pk_survey pk_survey_begin(pk_arena *arena, const pk_effective_limits *effective,
                          const pk_track *tracks, pk_beat beat);
pk_broad_phase pk_survey_broad_phase(pk_arena *arena, const pk_survey *survey);
void pk_survey_finish(pk_arena *arena, pk_survey *survey, const pk_broad_phase *filter);

/* The epsilon-segments of a survey that was finished with a disc of `epsilon`. */
pk_segment_list pk_survey_segments(pk_arena *arena, const pk_survey *survey, double epsilon);

/* The audit of `pockets` and `separation`. */
pk_inspection pk_inspect_clearance;
