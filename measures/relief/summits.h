/* The rings under min_area that mark the highest ground of their surroundings. */
#pragma once

#include "measures/relief/relief.h"

typedef struct pk_summit {
    const pk_contour *contour;
    bool has_room;    /* to be legible, within max_shift and clear of the contours round it */
    pk_line enlarged; /* as near to min_area as there is room for; empty if it cannot grow */
    double offset;    /* by which that lies outside it */
} pk_summit;

typedef PK_LIST(pk_summit) pk_summits;

/* Among the contours that are shown, the highest first. The relief must be indexed. Rings under
 * min_area are no longer shown afterwards. */
pk_summits pk_find_summits(pk_arena *arena, pk_relief *relief);

bool pk_is_small_contour(const pk_contour *contour);
