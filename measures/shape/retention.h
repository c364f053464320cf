/* How many of a line's critical points a generalization keeps (Nakos 2006). The score describes a
 * simplifier's character: a spiky result can score higher than a good one. */
#pragma once

#include "measures/shape/critical_points.h"

/* Shares from 0 to 1; NAN if the source has no critical point. */
typedef struct pk_retention {
    double as_vertex; /* still vertices of the result: the published score */
    double nearby;    /* within reach of it: fair to operators that move them */
} pk_retention;

/* Of the ALR critical points of `source`. The published reach is 0.25 mm on the result's map. */
pk_retention pk_measure_retention(pk_arena *arena, pk_line source, pk_line result, double reach);
