/* Plain geometry, in the units of the map's plane. */
#ifndef PERKAL_GEOMETRY_H
#define PERKAL_GEOMETRY_H

#include <stdbool.h>
#include <stddef.h>

typedef struct pk_point {
    double x, y;
} pk_point;

/* A view of points owned elsewhere. A closed line repeats its first point as its last, and that
 * point is not special; an open line has two fixed ends, which may coincide. */
typedef struct pk_line {
    pk_point *points;
    size_t count;
    bool closed;
} pk_line;

#endif
