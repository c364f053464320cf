/* Polylines. Results live in the arena that is passed. */
#pragma once

#include "base/arena.h"
#include "geometry/point.h"

typedef PK_LIST(pk_point) pk_point_list;
typedef PK_LIST(pk_line) pk_line_list;
typedef PK_LIST(pk_box) pk_box_list;
typedef PK_LIST(double) pk_double_list;

double pk_line_length(pk_line line);
/* Of the line closed by its chord; positive when it runs anticlockwise. */
double pk_line_area(pk_line line);
/* The same for an open line with `first` put before it and `last` after it. */
double pk_line_area_from(pk_line line, pk_point first, pk_point last);

pk_box pk_line_box(pk_line line);
/* A lone point becomes an edge of no length; any other line stays as it is. */
pk_line pk_line_with_an_edge(pk_arena *arena, pk_line line);
pk_line pk_line_copy(pk_arena *arena, pk_line line);
void pk_points_reverse(pk_point *points, size_t count);
void pk_points_append(pk_arena *arena, pk_point_list *list, const pk_point *points, size_t count);
/* Appends a point, unless the list ends there already. */
void pk_points_lead_to(pk_arena *arena, pk_point_list *list, pk_point point);
/* The length along the line to each vertex. */
double *pk_line_along(pk_arena *arena, pk_line line);
/* Equal steps of about `step`, ends kept; a closed line keeps at least three edges. */
pk_line pk_line_resample(pk_arena *arena, pk_line line, double step);
/* Every vertex kept, and edges split evenly until none exceeds `step`. */
pk_line pk_line_densify(pk_arena *arena, pk_line line, double step);
/* Each vertex moves to the left by its distance, except the ends of an open line. */
pk_line pk_line_offset(pk_arena *arena, pk_line line, const double *distances);

/* The vertex that lies furthest in a direction. */
pk_point pk_outermost(pk_line ring, pk_point direction);
/* Closed and anticlockwise. It sorts the points, of which there must be some. */
pk_line pk_convex_hull(pk_arena *arena, pk_point_list points);

/* To the nearest edge; INFINITY if there is none. */
double pk_line_distance_squared(pk_line line, pk_point place);
bool pk_same_line(pk_line one, pk_line other);
/* The first of the nearest vertices. The line must not be empty. */
size_t pk_nearest_vertex(pk_line line, pk_point place);
/* Signed crossings of the ray east from `p`. Over a closed path they sum to the winding number. */
int pk_line_crossings(pk_line line, pk_point p);

/* Appends the x of each place where the line crosses the horizontal at `y`. */
void pk_line_cuts(pk_arena *arena, pk_line line, double y, pk_double_list *xs);
