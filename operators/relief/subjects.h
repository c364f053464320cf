/* What the agents of contours know, for their constraints and operators. */
#pragma once

#include "measures/relief/runs.h"
#include "measures/relief/summits.h"
#include "operators/registry.h"

/* No gap in a contour, and no remnant between two gaps, is shorter. */
#define PK_LEAST_MASK_MM 2.0

/* The contours of one height. */
typedef struct pk_level_on_sheet {
    double height;
    pk_interval interval;
    bool may_stay_off_interval;
} pk_level_on_sheet;

/* Contours of one level that continue each other, with the other parts of their features. The
 * relief shows those that have had their turn. */
typedef struct pk_contour_on_slope {
    const pk_relief *relief;
    pk_joined_runs runs; /* their lines are the relief's contours */
    pk_extents *masks;   /* for each contour of the relief; `mask` fills those of the runs */
} pk_contour_on_slope;
