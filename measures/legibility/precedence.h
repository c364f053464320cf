/* Which lines a junction excuses. Where a town's outline crosses a road, outline and road must
 * converge, but the road and the coast beside it need not. */
#pragma once

#include "measures/legibility/samples.h"

typedef struct pk_precedence {
    const int *priorities; /* of each line */
    /* For each junction, the third highest priority of the lines that end there: without lines that
     * low it would be no junction. */
    double *junction_levels;
    float *levels; /* for each point, the highest of the junctions that exempt it */
} pk_precedence;

/* `priorities` is kept. Does nothing if they are all the same. */
void pk_samples_heed_priorities(pk_arena *arena, pk_samples *samples, const int *priorities);

/* Two lines of one priority may be the halves of a line that runs on through the junction. */
static inline bool pk_level_excuses(double level, int priority, int other_priority, bool one_line) {
    return (priority == other_priority && !one_line) || level >= pk_min(priority, other_priority);
}

/* Whether a point is excused whatever lies beside it. */
static inline bool pk_samples_excuses_all(const pk_samples *samples, size_t i) {
    const pk_precedence *order = samples->precedence;
    return samples->exempt[i] &&
           (!order || (double)order->levels[i] >= order->priorities[samples->line_of[i]]);
}

static inline bool pk_samples_excuses(const pk_samples *samples, uint32_t i, uint32_t j) {
    const pk_precedence *order = samples->precedence;
    return (samples->exempt[i] || samples->exempt[j]) &&
           (!order || pk_level_excuses(pk_max(order->levels[i], order->levels[j]),
                                       order->priorities[samples->line_of[i]],
                                       order->priorities[samples->line_of[j]],
                                       samples->line_of[i] == samples->line_of[j]));
}
