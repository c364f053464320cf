/* Summary statistics with their standard errors (Nakos 2011). */
#pragma once

#include "base/arena.h"

/* Undefined values (NAN) are left out. A statistic that has too few values is NAN. */
typedef struct pk_statistics {
    size_t count;
    double sum, least, median, greatest;
    double mean, mean_error;           /* errors are standard errors */
    double deviation, deviation_error; /* of a sample: its divisor is count - 1 */
} pk_statistics;

pk_statistics pk_statistics_of(pk_arena *arena, const double *values, size_t count);
/* Sorts in place; none may be NAN. NAN if there are none. */
double pk_median(double *values, size_t count);
