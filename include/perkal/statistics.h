/* Summary statistics of a column of values. */
#ifndef PERKAL_STATISTICS_H
#define PERKAL_STATISTICS_H

#include <stddef.h>

/* Undefined values (NAN) are left out. A statistic that has too few values is NAN. */
typedef struct pk_statistics {
    size_t count;
    double sum, least, median, greatest;
    double mean, mean_error;           /* errors are standard errors */
    double deviation, deviation_error; /* of a sample: its divisor is count - 1 */
} pk_statistics;

#endif
