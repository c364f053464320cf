/* The centre and the spread of a set of points (Nakos 2011). */
#pragma once

#include "geometry/point.h"

typedef struct pk_spread {
    pk_point centroid;
    double standard_distance; /* the root of the mean squared distance from the centroid */
} pk_spread;

/* All NAN if there are no points. */
pk_spread pk_spread_of(const pk_point *points, size_t count);
