#include "operators/smooth/smoothing.h"

#include "operators/simplify/simplify.h"

enum { STEP, REACH, DEGREE };

/* The normal equations are positive definite, so they need no pivoting. */
pk_polynomial pk_polynomial_fit(const pk_point *samples, size_t count, size_t degree) {
    size_t terms = degree + 1;
    double rows[PK_MOST_DEGREE + 1][PK_MOST_DEGREE + 2] = {{0}};
    for (size_t i = 0; i < count; i++) {
        double powers[2 * PK_MOST_DEGREE + 1] = {1};
        for (size_t k = 1; k <= 2 * degree; k++)
            powers[k] = powers[k - 1] * samples[i].x;
        for (size_t j = 0; j < terms; j++) {
            for (size_t k = 0; k < terms; k++)
                rows[j][k] += powers[j + k];
            rows[j][terms] += powers[j] * samples[i].y;
        }
    }
    for (size_t pivot = 0; pivot < terms; pivot++)
        for (size_t j = 0; j < terms; j++) {
            double factor = j == pivot ? 0 : rows[j][pivot] / rows[pivot][pivot];
            for (size_t k = pivot; k <= terms; k++)
                rows[j][k] -= factor * rows[pivot][k];
        }
    pk_polynomial fit = {{0}};
    for (size_t j = 0; j < terms; j++)
        fit.coefficients[j] = rows[j][terms] / rows[j][j];
    return fit;
}

/* The fit is linear, so a sample's weight is the fitted centre when it is 1 and the others 0. */
static double *weights_of(pk_arena *arena, size_t reach, size_t degree) {
    size_t count = 2 * reach + 1;
    double *weights = PK_NEW(arena, double, count);
    pk_point *samples = PK_NEW(arena, pk_point, count);
    for (size_t k = 0; k < count; k++) {
        for (size_t i = 0; i < count; i++)
            samples[i] = (pk_point){(double)i / (double)reach - 1, i == k};
        weights[k] = pk_polynomial_fit(samples, count, degree).coefficients[0];
    }
    return weights;
}

pk_line pk_polynomial_smooth(pk_arena *arena, pk_line line, size_t reach, size_t degree) {
    pk_line smooth = pk_line_copy(arena, line);
    size_t distinct = line.count - line.closed;
    if (!line.count || distinct <= 2 * reach || degree >= 2 * reach)
        return smooth;
    const double *weights = weights_of(arena, reach, degree);
    size_t margin = line.closed ? 0 : reach;
    for (size_t i = margin; i + margin < distinct; i++) {
        pk_point shift = {0, 0};
        for (size_t k = 0; k <= 2 * reach; k++) {
            pk_point other = line.points[(i + distinct + k - reach) % distinct];
            shift = pk_add_scaled(shift, pk_sub(other, line.points[i]), weights[k]);
        }
        smooth.points[i] = pk_add(line.points[i], shift);
    }
    if (line.closed)
        smooth.points[distinct] = smooth.points[0];
    return smooth;
}

static bool apply(pk_arena *arena, const pk_site *site, pk_arguments *arguments, pk_line *lines) {
    double step = pk_argument(arguments, STEP, site->epsilon / 4);
    size_t reach = (size_t)pk_argument(arguments, REACH, 2);
    size_t degree = (size_t)pk_argument(arguments, DEGREE, 2);
    for (size_t s = 0; s < site->strand_count; s++) {
        if (site->strands[s].built || pk_line_length(lines[s]) < (double)(2 * reach + 1) * step)
            continue;
        lines[s] =
            pk_polynomial_smooth(arena, pk_line_resample(arena, lines[s], step), reach, degree);
    }
    return pk_thin_curves(arena, site, lines);
}

const pk_operator pk_polynomial_operator = {
    .name = "polynomial",
    .summary = "Smooths a natural line by a polynomial fitted in a sliding window",
    .purposes = PK_SMOOTHS,
    .classic = true,
    .parameters = {{"step", PK_QUANTITY_LENGTH, 0.005, 10, "distance between samples"},
                   {"reach", PK_QUANTITY_COUNT, 1, 50, "samples on each side of the centre"},
                   {"degree", PK_QUANTITY_COUNT, 1, PK_MOST_DEGREE, "of the polynomial"}},
    .draw = apply,
};
