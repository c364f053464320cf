/* How many of a line's critical points a generalization keeps (Nakos 2006). The score describes a
 * simplifier's character: a spiky result can score higher than a good one. */
#pragma once

#include "geometry/index/edge_index.h"
#include "measures/shape/critical_points.h"

/* Counts by group. */
typedef struct pk_retention {
    size_t found[PK_CRITICAL_GROUPS];
    size_t as_vertex[PK_CRITICAL_GROUPS]; /* still vertices of the result: the published score */
    size_t nearby[PK_CRITICAL_GROUPS];    /* within reach of it: fair to operators that move them */
} pk_retention;

/* Of the ALR critical points of `source`. The published reach is 0.25 mm on the result's map. */
pk_retention pk_measure_retention(pk_arena *arena, pk_line source, pk_line result, double reach);

/* Over all groups, from 0 to 1; NAN if the source has no critical point. */
double pk_retained_as_vertex(const pk_retention *retention);
double pk_retained_nearby(const pk_retention *retention);
