#pragma once

#include "geometry/line.h"

enum { PK_MOST_DEGREE = 5 };

typedef struct pk_polynomial {
    double coefficients[PK_MOST_DEGREE + 1]; /* the constant first */
} pk_polynomial;

/* By least squares. The samples must have more distinct x than `degree`. */
pk_polynomial pk_polynomial_fit(const pk_point *samples, size_t count, size_t degree);

/* Savitzky and Golay's filter, for a line of equal steps: each vertex moves onto the polynomial
 * fitted to it and to `reach` vertices on each side. That many stay at an open end. */
pk_line pk_polynomial_smooth(pk_arena *arena, pk_line line, size_t reach, size_t degree);
