/* The vertices that carry a line's shape: local maxima of a length-ratio index, in three groups. */
#pragma once

#include "measures/shape/length_ratio.h"

/* These have nothing to do with the classes of segments. */
typedef enum pk_critical_group {
    PK_GROUP_A, /* gentle */
    PK_GROUP_B, /* sharp */
    PK_GROUP_C, /* very sharp */
    PK_GROUP_NONE,
} pk_critical_group;

typedef struct pk_critical_point {
    size_t vertex;
    double index;
    pk_critical_group group;
} pk_critical_point;

typedef PK_LIST(pk_critical_point) pk_critical_list;

pk_critical_group pk_critical_group_of(double index);
/* The mean length of the edges that have any; 0 if none has. */
double pk_mean_step(pk_line line);

/* The maxima of ALR in the line's order, never at the ends of an open line. A `step` of 0 is the
 * mean edge, as published. If the edges are uneven, or much longer than the step, the maxima are
 * sought on an even copy and then moved to the nearest vertex. */
pk_critical_list pk_find_critical_points(pk_arena *arena, pk_line line, double step);
