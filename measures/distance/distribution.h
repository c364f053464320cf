/* How distances are distributed along lines, for their root mean square and their percentiles. */
#pragma once

#include <stddef.h>

/* Each bin is about 1% wider than the one before. */
enum { PK_BINS_IN_OCTAVE = 64, PK_DISTANCE_OCTAVES = 28 };

/* Zeroed but for `unit`, it is empty. It resolves distances from 2^-14 to 2^14 units. */
typedef struct pk_distribution {
    double unit;
    double weight, squares;
    double bins[PK_BINS_IN_OCTAVE * PK_DISTANCE_OCTAVES];
} pk_distribution;

/* A stretch along which the distance changes evenly from one value to the other. */
void pk_distribution_add(pk_distribution *all, double from, double to, double weight);

/* Both are in `unit`. */
double pk_distribution_rms(const pk_distribution *all);
/* The distance within which `share` of the weight lies. */
double pk_distribution_quantile(const pk_distribution *all, double share);
