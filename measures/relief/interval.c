#include "measures/relief/interval.h"

#include "base/sort.h"
#include "geometry/point.h"

/* Of a step. Heights that were converted from feet, or stored as text, are off by less. */
static const double TOLERANCE_SHARE = 0.02;
/* A supplementary level is drawn on flat ground alone, so it is far shorter than those round it. */
static const double LEAST_MAIN_LENGTH_SHARE = 0.25;

void pk_settle_levels(pk_contour_levels *levels) {
    if (!levels->count)
        return;
    PK_SORT(*levels, pk_compare_doubles);
    pk_contour_level *all = levels->items;
    double noise = pk_min(0.02, 1e-4 * (all[levels->count - 1].height - all->height));
    size_t last = 0;
    for (size_t i = 1; i < levels->count; i++)
        if (all[i].height - all[last].height <= noise + 1e-6 * fabs(all[i].height))
            all[last].length += all[i].length;
        else
            all[++last] = all[i];
    levels->count = last + 1;
}

static bool is_main(pk_contour_levels levels, size_t i) {
    double below = 0, above = 0;
    for (size_t k = 1; k <= 2; k++) {
        below = pk_max(below, i >= k ? levels.items[i - k].length : 0);
        above = pk_max(above, i + k < levels.count ? levels.items[i + k].length : 0);
    }
    return levels.items[i].length >= LEAST_MAIN_LENGTH_SHARE * pk_min(below, above);
}

/* A step between two main levels in a row. */
typedef struct rise {
    size_t from, to;
} rise;

/* Starts as zeroed. */
static bool next_rise(pk_contour_levels levels, rise *at) {
    at->from = at->to++;
    while (at->to < levels.count && !is_main(levels, at->to))
        at->to++;
    return at->to < levels.count;
}

static double step_of(pk_contour_levels levels, rise at) {
    return levels.items[at.to].height - levels.items[at.from].height;
}

/* From 1 up to 10. */
static double leading_digits(double number) {
    return number / pow(10, floor(log10(number) + 1e-9));
}

/* Without the noise of the heights, if that leaves no more than three digits. */
static double tidied(double step) {
    double unit = pow(10, 2 - floor(log10(step)));
    double tidy = round(step * unit) / unit;
    return fabs(tidy - step) <= 1e-4 * step ? tidy : step;
}

/* The mean of the rises that are like `step`, and how many they are. */
static double mean_rise_like(pk_contour_levels levels, double step, size_t *count) {
    double sum = 0;
    *count = 0;
    for (rise at = {0}; next_rise(levels, &at);)
        if (fabs(step_of(levels, at) - step) <= TOLERANCE_SHARE * step) {
            sum += step_of(levels, at);
            ++*count;
        }
    return sum / (double)*count;
}

pk_interval pk_interval_of(pk_contour_levels levels) {
    /* So many rises, spread over all, are enough to find the commonest. */
    const size_t stride = 1 + levels.count / 64;
    double step = 0, height = 0;
    size_t most = 0, seen = 0;
    for (rise at = {0}; next_rise(levels, &at);) {
        size_t count = 0;
        double mean = seen++ % stride ? 0 : mean_rise_like(levels, step_of(levels, at), &count);
        if (count > most || (count && count == most && mean < step)) {
            most = count;
            step = mean;
            height = levels.items[at.from].height;
        }
    }
    if (!(step > 0 && isfinite(step)))
        return (pk_interval){0};
    step = tidied(step);
    double base = remainder(height, step), tolerance = TOLERANCE_SHARE * step;
    return (pk_interval){step, fabs(base) > tolerance / 2 ? base : 0, tolerance};
}

pk_interval pk_interval_with_step(pk_interval own, double step) {
    /* Few levels may seem to have a base merely because those between them are absent. */
    double base = remainder(own.base, step);
    double tolerance = TOLERANCE_SHARE * (own.step > 0 ? pk_min(own.step, step) : step);
    return (pk_interval){step, fabs(base) > tolerance / 2 ? base : 0, tolerance};
}

static bool is_round(double step) {
    static const double round_digits[] = {1, 2, 2.5, 4, 5};
    for (size_t i = 0; i < PK_COUNT(round_digits); i++)
        if (fabs(leading_digits(step) - round_digits[i]) < 1e-6)
            return true;
    return false;
}

pk_interval pk_next_round_interval(pk_interval own, pk_interval interval) {
    double factor = round(interval.step / own.step), power = pow(10, floor(log10(factor)));
    /* A factor of three digits at most is tried, so that the search is short at any size. */
    double unit = pk_max(1, power / 100);
    /* An interval such as 30 has no round multiple, so its factor is round instead. */
    double scale = is_round(own.step) ? own.step : 1;
    do
        factor += unit;
    while (factor < 10 * power && !is_round(factor * scale));
    own.step *= factor;
    return own;
}

double pk_steps_to(pk_interval interval, double height) {
    return interval.step > 0 ? round((height - interval.base) / interval.step) : 0;
}

double pk_height_off(pk_interval interval, double height) {
    double off = interval.step > 0 ? fabs(remainder(height - interval.base, interval.step)) : 0;
    return off > interval.tolerance ? off : 0;
}

int pk_steps_per_index(pk_interval interval) {
    return interval.step > 0 && fabs(leading_digits(interval.step) - 2.5) < 1e-6 ? 4 : 5;
}

bool pk_is_index_height(pk_interval interval, double height) {
    interval.step *= pk_steps_per_index(interval);
    return interval.step > 0 && isfinite(height) && pk_height_off(interval, height) == 0;
}
