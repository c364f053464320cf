/* Perkal's disc, rolled along sampled lines.
 *
 * A step is an edge of a line, taken in either direction, with the side in question on its left.
 * Where the disc cannot touch a step, the step borders a pocket. The pocket's outline runs along
 * such steps and across the mouths in which the disc comes to rest on two points. */
#pragma once

#include "measures/legibility/samples.h"

typedef struct pk_step {
    uint32_t from, to;
    bool backward; /* against its line's direction, so the side is the line's right */
    bool mouth;    /* not on a line: the disc rests on its two ends, to its right */
} pk_step;

/* For the verdict the disc is 2% smaller than epsilon, so that a gap of just epsilon passes. Agents
 * work with a slightly larger one, as a margin of safety. */
static inline double pk_disc_radius(const pk_samples *samples) {
    return (samples->for_verdict ? 0.49 : 0.493) * samples->epsilon;
}

bool pk_disc_touches(const pk_samples *samples, pk_step step);
/* The step that follows on a pocket's outline. */
pk_step pk_disc_next_step(const pk_samples *samples, pk_step step);
/* Caches both answers for the steps from a point in the samples' `ways`, which start as zeros.
 * Threads may do so for different points at once. */
void pk_disc_look_ahead(const pk_samples *samples, uint32_t point);
pk_point pk_disc_in_mouth(const pk_samples *samples, pk_step mouth);
