#include "measures/shape/coarse_length.h"

#include "measures/statistics/statistics.h"

enum { LEAST_STEPS = 4, MOST_STEPS = 64 };
/* Bounds the work where a few long edges make up a line of many tiny ones. */
enum { MOST_STRIDES_PER_EDGE = 16 };
/* A vertex this little short of a whole stride completes it. */
#define STRIDE_SLACK 1e-9

/* Where the edge, which ends outside the circle, leaves it. */
static pk_point exit_from_circle(pk_point centre, double radius, pk_point from, pk_point to) {
    pk_point direction = pk_unit(pk_sub(to, from));
    pk_point offset = pk_sub(centre, from);
    double across = pk_cross(direction, offset);
    double along = pk_dot(direction, offset) + sqrt(pk_max(radius * radius - across * across, 0));
    return pk_add_scaled(from, direction, pk_min(along, pk_distance(from, to)));
}

double pk_divider_count(pk_line line, double step) {
    if (line.count < 2)
        return 0;
    /* Works relative to the first vertex, so that a small step is not lost in large coordinates. */
    pk_point foot = {0, 0};
    pk_point to = foot;
    double strides = 0;
    for (size_t i = 1; i < line.count; i++) {
        pk_point from = to;
        to = pk_sub(line.points[i], line.points[0]);
        while (pk_distance(foot, to) >= step * (1 - STRIDE_SLACK)) {
            foot = exit_from_circle(foot, step, from, to);
            strides++;
        }
    }
    return strides + pk_distance(foot, to) / step;
}

double pk_divider_dimension(const double *steps, const double *counts, size_t count) {
    double mean = 0;
    for (size_t i = 0; i < count; i++)
        mean += log(steps[i]) / (double)count;
    double covariance = 0;
    double variance = 0;
    for (size_t i = 0; i < count; i++) {
        double offset = log(steps[i]) - mean;
        covariance += offset * log(counts[i]);
        variance += offset * offset;
    }
    return -covariance / variance;
}

static double median_edge(pk_arena *arena, pk_line line) {
    size_t count = line.count - 1;
    double *edges = PK_NEW(arena, double, count);
    for (size_t i = 0; i < count; i++)
        edges[i] = pk_distance(line.points[i], line.points[i + 1]);
    return pk_median(edges, count);
}

typedef struct ladder {
    double steps[MOST_STEPS];
    size_t count;
} ladder;

static ladder ladder_for(pk_arena *arena, pk_line line, double least_step) {
    ladder found = {0};
    if (!isnormal(pk_line_length(line)))
        return found;
    pk_box box = pk_line_box(line);
    double longest = hypot(box.east - box.west, box.north - box.south) / 4;
    double step = pk_max(pk_max(median_edge(arena, line), least_step),
                         pk_line_length(line) / (double)(MOST_STRIDES_PER_EDGE * line.count));
    while (found.count < MOST_STEPS && step <= longest) {
        found.steps[found.count++] = step;
        step *= 2;
    }
    return found;
}

static double dimension_over(pk_arena *arena, pk_line line, const ladder *over) {
    if (over->count < LEAST_STEPS)
        return NAN;
    pk_line back = pk_line_copy(arena, line);
    pk_points_reverse(back.points, back.count);
    double counts[MOST_STEPS];
    for (size_t i = 0; i < over->count; i++)
        counts[i] =
            (pk_divider_count(line, over->steps[i]) + pk_divider_count(back, over->steps[i])) / 2;
    return pk_divider_dimension(over->steps, counts, over->count);
}

double pk_fractal_dimension(pk_arena *arena, pk_line line) {
    ladder own = ladder_for(arena, line, 0);
    return dimension_over(arena, line, &own);
}

double pk_fractal_change(pk_arena *arena, pk_line source, pk_line result, double least_step) {
    /* A result that is far longer than its source must not take strides without end. */
    double affordable =
        pk_line_length(result) / (double)(MOST_STRIDES_PER_EDGE * (source.count + result.count));
    ladder shared = ladder_for(arena, source, pk_max(least_step, affordable));
    return dimension_over(arena, result, &shared) - dimension_over(arena, source, &shared);
}
