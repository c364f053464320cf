/* What discs leave uncovered of a polygon, measured on scan lines. */
#ifndef PK_MEASURES_BARE_GROUND_H
#define PK_MEASURES_BARE_GROUND_H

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

/* The connected patches, from scan lines `step` apart. `outline` is closed. */
pk_patch_list pk_bare_ground(pk_arena *arena, pk_line outline, const pk_circle *discs,
                             size_t disc_count, double step);

#endif
