/* The legibility of a whole map, for the lines that one size of disc governs. */
#ifndef PK_CONSTRAINTS_LEGIBILITY_SURVEY_H
#define PK_CONSTRAINTS_LEGIBILITY_SURVEY_H

#include "constraints/effective_limits.h"
#include "measures/legibility/broad_phase.h"
#include "measures/legibility/segments.h"
#include "measures/legibility/separation.h"

typedef struct pk_survey {
    const pk_track *tracks; /* of each arc; the cloud's lines are the arcs */
    pk_cloud cloud;
    bool *judged;
    double least_pocket, least_gap;
    pk_pockets pockets;
    pk_clash_list clashes;
} pk_survey;

/* Fills all but the pockets and clashes. The caller may then judge fewer points, screens the cloud,
 * and finishes. */
pk_survey pk_survey_begin(pk_arena *arena, const pk_governance *governance, const pk_track *tracks,
                          double epsilon);
pk_screen pk_survey_screen(pk_arena *arena, const pk_survey *survey);
void pk_survey_finish(pk_arena *arena, pk_survey *survey, const pk_screen *screen);

/* The epsilon-segments of a survey that was finished with a disc of `epsilon`. */
pk_segment_list pk_survey_segments(pk_arena *arena, const pk_survey *survey, double epsilon);

#endif
