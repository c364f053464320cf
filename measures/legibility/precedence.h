/* Which conflicts near a junction can wait. There is little room, and it goes first to the lines
 * that outrank the junction: where a town's outline crosses a road, to the road and the coast
 * beside it. */
#pragma once

#include "measures/legibility/samples.h"

typedef struct pk_precedence {
    /* For each junction, the third highest priority of the lines that end there: without lines that
     * low it would be no junction. */
    double *junction_levels;
    float *levels; /* for each point, the highest of the junctions that exempt it */
} pk_precedence;

/* No disc rolls near a junction, so the lines that come first there keep this much more gap. */
#define PK_EXEMPT_GAP_FACTOR 1.15

/* Without priorities, all conflicts near junctions wait. */
void pk_samples_heed_priorities(pk_arena *arena, pk_samples *samples);

/* Whether two lines wait near junctions of a level. Two of one priority may be the halves of a line
 * that runs on through the junction. */
static inline bool pk_lines_wait(const pk_samples *samples, double level, uint32_t one,
                                 uint32_t other) {
    const int *priorities = samples->priorities;
    return samples->precedence &&
           (!priorities || (priorities[one] == priorities[other] && one != other) ||
            level >= pk_min(priorities[one], priorities[other]));
}

static inline bool pk_points_wait(const pk_samples *samples, uint32_t i, uint32_t j) {
    const pk_precedence *order = samples->precedence;
    return order && (samples->exempt[i] || samples->exempt[j]) &&
           pk_lines_wait(samples, pk_max(order->levels[i], order->levels[j]), samples->line_of[i],
                         samples->line_of[j]);
}

static inline double pk_exempt_gap_factor(const pk_samples *samples) {
    return samples->precedence ? PK_EXEMPT_GAP_FACTOR : 1;
}
