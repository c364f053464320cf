#include "measures/statistics/statistics.h"

#include <math.h>

#include "base/sort.h"

double pk_median(double *values, size_t count) {
    if (!count)
        return NAN;
    qsort(values, count, sizeof *values, pk_compare_doubles);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

pk_statistics pk_statistics_of(pk_arena *arena, const double *values, size_t count) {
    PK_SCRATCH_SCOPE(arena);
    double *defined = PK_NEW(arena, double, count);
    size_t n = 0;
    double sum = 0;
    double mean = 0;
    double squares = 0; /* by Welford's method, which large coordinates do not spoil */
    for (size_t i = 0; i < count; i++) {
        if (isnan(values[i]))
            continue;
        defined[n++] = values[i];
        sum += values[i];
        double offset = values[i] - mean;
        mean += offset / (double)n;
        squares += offset * (values[i] - mean);
    }
    double median = pk_median(defined, n);
    double deviation = n > 1 ? sqrt(squares / (double)(n - 1)) : NAN;
    pk_statistics found = {
        .count = n,
        .sum = n ? sum : NAN,
        .least = n ? defined[0] : NAN,
        .median = median,
        .greatest = n ? defined[n - 1] : NAN,
        .mean = n ? mean : NAN,
        .mean_error = deviation / sqrt((double)n),
        .deviation = deviation,
        .deviation_error = deviation / sqrt(2 * (double)n),
    };
    return found;
}
