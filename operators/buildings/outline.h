/* What can be done to the outline of one building. Each takes the result of pk_walls_of and gives
 * another, in `arena`; one without paths means that it could not be done. */
#pragma once

#include "measures/buildings/footprint.h"
#include "operators/registry.h"

typedef pk_feature pk_reshaping(pk_arena *arena, const pk_feature *walls, const pk_limits *limits);

/* Takes out the walls under min_edge, and courtyards under min_area. The area stays. */
pk_reshaping pk_simplify_walls;
/* Turns the walls that nearly follow the main direction, or that of a wing, into it. */
pk_reshaping pk_square_walls;
/* Moves walls apart that are under min_width across a wing, or too near across a slot. */
pk_reshaping pk_widen_wings;
/* To min_area and min_width. */
pk_reshaping pk_enlarge_building;
/* Of the same area, direction and proportions, and then enlarged. It never fails. */
pk_reshaping pk_rectangle_for;
/* All of these, as far as they are needed. It never fails. */
pk_reshaping pk_make_legible;

/* Stretched about its centre, along and across a unit vector, and then turned. */
pk_feature pk_stretched(pk_arena *arena, const pk_feature *walls, pk_point axis, double along,
                        double across, double radians);

/* An operator's `apply` for the agent of one building. */
const char *pk_reshape_building(pk_view *trial, pk_reshaping *reshape);

/* For the files of these operators. */

/* A wall as a line without ends. */
typedef struct pk_wall {
    pk_point middle, direction;
    double length;
} pk_wall;

pk_wall pk_wall_at(pk_line ring, size_t index);
/* One wall for two that run the same way, at their offset weighed by length. */
pk_wall pk_walls_joined(pk_wall one, pk_wall other);
/* Where two walls meet; if they are near parallel, the foot of `corner` on the second. */
pk_point pk_walls_meet(pk_wall one, pk_wall other, pk_point corner);
