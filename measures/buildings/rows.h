/* Rows of houses: three or more of like size, evenly spaced along a straight or a gentle curve. */
#pragma once

#include "geometry/graph/piece_index.h"
#include "measures/buildings/barriers.h"

enum { PK_FEWEST_IN_ROW = 3 };

typedef PK_LIST(pk_index_list) pk_rows;

/* Each row lists its houses in their order, and none is in two. Where a house could be in either of
 * two, it is in the one that follows the nearest line. */
pk_rows pk_find_rows(pk_arena *arena, const pk_barriers *barriers, const pk_placed *houses,
                     size_t count);

/* The parabola that fits the centres of a row, over its chord. */
typedef struct pk_row_axis {
    pk_point origin, along;
    double length;     /* of the chord */
    double factors[3]; /* of the powers of the share of that length, less a half */
} pk_row_axis;

pk_row_axis pk_row_axis_of(const pk_placed *houses, size_t count);
pk_point pk_point_on_axis(const pk_row_axis *axis, double station);

static inline double pk_station_on_axis(const pk_row_axis *axis, pk_point place) {
    return pk_dot(pk_sub(place, axis->origin), axis->along);
}

/* The places at which the gaps are equal, with the first and the last house at these stations.
 * Returns the gap. */
double pk_space_evenly(const pk_row_axis *axis, const pk_placed *houses, size_t count, double first,
                       double last, pk_point *places);

/* The farthest that a house stands from its place in an even row with the same ends. */
double pk_raggedness(pk_arena *scratch, const pk_placed *houses, size_t count);
