/* Distances between the shapes of two lines. */
#pragma once

#include "geometry/line.h"

/* Turning functions, and Blana's (2022) two distances between them. Lines must be tidy; all
 * values are NAN for a line of no length. */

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

/* Distances between Fourier descriptors, as Blana (2022) takes them. */
typedef enum pk_signature {
    PK_SIGNATURE_COMPLEX,   /* coordinates as complex numbers (Granlund 1972) */
    PK_SIGNATURE_ANGLE,     /* the cumulative angle (Zahn and Roskies 1972) */
    PK_SIGNATURE_CURVATURE, /* the exponential of the heading (Uesaka 1984); open lines only */
    PK_SIGNATURE_CENTROID,  /* the distance from the centre; rings only */
} pk_signature;

/* Both lines are cut into as many equal steps as the source has of `step`; if that is 0, into four
 * for each of its edges. The number is kept between 8 and about a million, and rounded up to one
 * that the FFT is quick at. Lines must be tidy and aligned. NAN where it is undefined. */
double pk_fourier_distance(pk_arena *arena, pk_line source, pk_line result, pk_signature signature,
                           double step);
