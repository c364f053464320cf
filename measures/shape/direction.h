/* Whether two drawings of a line run the same way, and which way values run along one. */
#pragma once

#include "geometry/line.h"

/* How far one advances along the longer line while following the shorter: negative if they run
 * opposite ways, and 0 if the shorter does not follow the longer within `reach`. */
double pk_common_advance(pk_arena *arena, pk_line one, pk_line other, double reach);

/* 1 if the values rise and never fall, -1 if they fall and never rise, else 0. NAN is passed over.
 */
int pk_trend_of(const double *values, size_t count);
