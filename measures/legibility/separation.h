/* Places where two stretches of line are too close to be seen apart. */
#pragma once

#include "measures/legibility/pockets.h"

typedef struct pk_clash {
    pk_contact contact;
    double length;
    double gap, least_gap; /* at the narrowest place, and what is needed there */
    uint32_t point, other; /* of the sample set, on each side of that place */
} pk_clash;

typedef PK_LIST(pk_clash) pk_clash_list;

/* A gap of just the limit passes, whatever the rounding. */
#define PK_GAP_SHARE 0.99

/* Nearer than this along one line, two points belong to one bend, which the disc judges. */
#define PK_SAME_BEND_EPSILONS 1.97

/* Whether `j` is on another line than `i`, or in another bend than a point within `leeway`. */
static inline bool pk_is_other_stretch(const pk_samples *samples, uint32_t i, uint32_t j,
                                       double leeway) {
    if (samples->line_of[i] != samples->line_of[j])
        return true;
    const pk_sampled_line *line = &samples->lines[samples->line_of[i]];
    double apart = fabs(samples->along[i] - samples->along[j]);
    if (line->closed)
        apart = pk_min(apart, line->length - apart);
    return apart + leeway > PK_SAME_BEND_EPSILONS * samples->epsilon;
}

/* Between the axes of two lines, or two stretches of one. The samples must have their limits. */
static inline double pk_gap_of_samples(const pk_samples *samples, uint32_t i, uint32_t j) {
    const pk_limits *one = samples->limits[i], *other = samples->limits[j];
    return pk_arc_of_sample(samples, i) == pk_arc_of_sample(samples, j)
               ? pk_spacing(one, other)
               : pk_gap_between(one, other);
}

/* The stretches of judged points (NULL judges all) that lie within `least_gap` of another line, or
 * of their own line more than two epsilons further along. Each bank is a clash of its own. If the
 * samples have `limits`, those give each pair its gap, and `least_gap` is the greatest. */
pk_clash_list pk_find_clashes(pk_arena *arena, const pk_samples *samples, const bool *judged,
                              double least_gap);
