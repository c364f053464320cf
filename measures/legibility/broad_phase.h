/* The broad phase: a quick test that rules out most samples, so that pockets and clashes are sought
 * only at the rest. */
#pragma once

#include "measures/legibility/samples.h"

typedef struct pk_broad_phase {
    const pk_samples *samples;
    const bool *judged; /* NULL for all */
    double least_pocket, least_gap;
    bool *may_border_pocket, *may_clash; /* for each point */
} pk_broad_phase;

/* No point is flagged until pk_broad_phase_run has tested it. */
pk_broad_phase pk_broad_phase_create(pk_arena *arena, const pk_samples *samples, const bool *judged,
                                     double least_pocket, double least_gap);
/* Ranges that do not overlap may be run on several threads at once. */
void pk_broad_phase_run(const pk_broad_phase *filter, size_t first, size_t end);
