/* Where contours of different levels run too close to be seen apart. The relief must be indexed. */
#pragma once

#include "measures/relief/relief.h"

/* An interval is legible if no more than this share of its contours' length is crowded. */
#define PK_MOST_CROWDED_SHARE 0.1

/* Sorts them, and makes one of those that are no more than `apart` from each other. */
void pk_join_extents(pk_extents *extents, double apart);
double pk_extents_length(pk_extents extents);

/* The parts of a contour, which need not be the relief's, that are nearer than `gap_share` of
 * line_width + min_gap to what is shown of another level. They are exact, in order, and apart. */
pk_extents pk_crowded_extents(pk_arena *arena, const pk_relief *relief, const pk_contour *contour,
                              double gap_share);

/* The nearest shown contour of another level, within the widest gap; or NULL. */
const pk_contour *pk_crowding_contour(const pk_relief *relief, uint32_t level, pk_point place);

typedef struct pk_interval_choice {
    pk_interval interval;
    bool keeps_all;    /* the contours are legible as they are, so even supplementary ones stay */
    double finer_step; /* the last that was not legible, or 0, */
    double crowded_share; /* and how much was crowded at it */
} pk_interval_choice;

/* What the rules give, or else the least round multiple of the relief's interval that is legible.
 * Leaves shown the contours that it keeps. */
pk_interval_choice pk_choose_interval(pk_arena *arena, pk_relief *relief);
