#include "measures/shape/critical_points.h"

pk_critical_group pk_critical_group_of(double index) {
    if (!(index >= PK_CRITICAL_GENTLE))
        return PK_GROUP_NONE;
    if (index < PK_CRITICAL_SHARP)
        return PK_GROUP_A;
    return index <= PK_CRITICAL_VERY_SHARP ? PK_GROUP_B : PK_GROUP_C;
}

double pk_mean_step(pk_line line) {
    size_t edges = 0;
    for (size_t i = 1; i < line.count; i++)
        edges += !pk_same(line.points[i - 1], line.points[i]);
    return edges ? pk_line_length(line) / (double)edges : 0;
}

/* The edges differ from the step by no more than half of it, as a root mean square. */
static bool is_even(pk_line line, double step) {
    double squares = 0;
    for (size_t i = 1; i < line.count; i++) {
        double length = pk_distance(line.points[i - 1], line.points[i]);
        if (length == 0)
            return false;
        squares += (length - step) * (length - step);
    }
    return squares <= (double)(line.count - 1) * step * step / 4;
}

static bool *maxima_of(pk_arena *arena, pk_line line, double step) {
    double *values = PK_NEW(arena, double, line.count);
    for (size_t i = 0; i < line.count; i++)
        values[i] = pk_average_length_ratio(line, i, step);
    return pk_local_maxima(arena, line, values, PK_CRITICAL_GENTLE);
}

static bool *maxima_of_even_copy(pk_arena *arena, pk_line line, const double *along, double step) {
    pk_line even = pk_line_resample(arena, line, step);
    const bool *maxima = maxima_of(arena, even, step);
    bool *marks = PK_ZEROED(arena, bool, line.count);
    size_t last = line.count - 1;
    for (size_t k = 0, vertex = 0; k < even.count; k++) {
        double at = along[last] * (double)k / (double)(even.count - 1);
        while (vertex < last && along[vertex + 1] - at <= at - along[vertex])
            vertex++;
        marks[vertex % last] |= maxima[k];
    }
    marks[0] &= line.closed;
    return marks;
}

pk_critical_list pk_find_critical_points(pk_arena *arena, pk_line line, double step) {
    pk_critical_list points = {0};
    double mean_step = pk_mean_step(line);
    if (line.count < 3 || !(mean_step > 0))
        return points;
    step = step > 0 ? step : mean_step;
    const double *along = pk_line_along(arena, line);
    const bool *marks = is_even(line, step) ? maxima_of(arena, line, step)
                                            : maxima_of_even_copy(arena, line, along, step);
    for (size_t i = 0; i < line.count; i++) {
        double index = marks[i] ? pk_average_length_ratio(line, i, step) : NAN;
        if (index >= PK_CRITICAL_GENTLE)
            PK_PUSH(arena, points, (pk_critical_point){i, index, pk_critical_group_of(index)});
    }
    return points;
}
