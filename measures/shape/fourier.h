/* Distances between Fourier descriptors, as Blana (2022) takes them. */
#pragma once

#include "geometry/line.h"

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
