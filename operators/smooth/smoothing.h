/* Smoothing of plain lines. */
#pragma once

#include "geometry/line.h"

/* Gaussian smoothing as Mitropoulos (2023) has it: sigma counts vertices, an open line is mirrored
 * through its ends, which stay, and a ring wraps. The kernel is cut to what the line can hold. */
pk_line pk_gaussian_smooth(pk_arena *arena, pk_line line, double sigma_vertices);
/* The widest kernel that a line of so many vertices holds whole, in quarters of a vertex. */
static inline double pk_greatest_sigma(size_t vertex_count) {
    return floor((double)(vertex_count - 1) / 2) / 4;
}

/* Smooths a line where it turns more tightly than a legible line may, and nowhere else, so that a
 * bend just wide enough for the disc does not shrink. The result has even steps. */
pk_line pk_smooth_joins(pk_arena *arena, pk_line line, double epsilon);

enum { PK_MOST_DEGREE = 5 };

typedef struct pk_polynomial {
    double coefficients[PK_MOST_DEGREE + 1]; /* the constant first */
} pk_polynomial;

/* By least squares. The samples must have more distinct x than `degree`. */
pk_polynomial pk_polynomial_fit(const pk_point *samples, size_t count, size_t degree);

/* Savitzky and Golay's filter, for a line of equal steps: each vertex moves onto the polynomial
 * fitted to it and to `reach` vertices on each side. That many stay at an open end. */
pk_line pk_polynomial_smooth(pk_arena *arena, pk_line line, size_t reach, size_t degree);
