/* Turning functions, and Blana's (2022) two distances between them. Lines must be tidy; all
 * values are NAN for a line of no length. */
#pragma once

#include "geometry/line.h"

/* The heading of each edge in radians, each within half a turn of the one before. */
double *pk_turning_function(pk_arena *arena, pk_line line);
/* The length of that function's staircase: 1, and the turns whichever way they go. */
double pk_turning_length(pk_line line);
/* The area between two staircases, in radians. */
double pk_turning_area(pk_arena *arena, pk_line source, pk_line result);
/* The source's turning length, less the result's weighed by its share of the vertices. */
double pk_turning_difference(pk_line source, pk_line result);
/* The same from its four terms. */
double pk_turning_difference_of(double source_length, size_t source_vertices, double result_length,
                                size_t result_vertices);
