/* What discs leave uncovered of a polygon, measured on scan lines. */
#pragma once

#include "geometry/line.h"

typedef struct pk_circle {
    pk_point centre;
    double radius;
} pk_circle;

typedef struct pk_patch {
    double area;
    pk_point place; /* a point well inside */
} pk_patch;

typedef PK_LIST(pk_patch) pk_patch_list;

/* The connected patches, from scan lines `step` apart. The rings are closed, and ground
 * within an odd number of them is the polygon's. */
pk_patch_list pk_bare_ground(pk_arena *arena, const pk_line *rings, size_t ring_count,
                             const pk_circle *discs, size_t disc_count, double step);
