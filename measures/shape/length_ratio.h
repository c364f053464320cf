/* Critical points by the length-ratio indices of Nakos (2006) and Mitropoulos (2023). */
#pragma once

#include "geometry/line.h"

/* The least index of a gentle, a sharp and a very sharp critical point. */
#define PK_CRITICAL_GENTLE 1.04
#define PK_CRITICAL_SHARP 1.15
#define PK_CRITICAL_VERY_SHARP 1.30

/* LR: the length of line inside a circle about the vertex, over the chord between its two exits.
 * NAN if the line never leaves the circle. */
double pk_length_ratio(pk_line line, size_t vertex, double radius);
/* LLR: LR at twice `step`. */
double pk_local_length_ratio(pk_line line, size_t vertex, double step);
/* ALR: the mean of LR at one to four times `step`. */
double pk_average_length_ratio(pk_line line, size_t vertex, double step);
/* Dutton (1999): the length of line from `reach` vertices before to as many after, over its chord.
 * NAN if the line does not reach so far. */
double pk_sinuosity(pk_line line, size_t vertex, size_t reach);
/* The mean of the sinuosities for reaches from 1 to `most_reach`, as far as the line allows. */
double pk_mean_sinuosity(pk_line line, size_t vertex, size_t most_reach);
/* Marks the local maxima of `values`, one for each vertex, that reach `least`. A plateau gives its
 * middle vertex. Neither the ends of an open line nor a ring's repeated point are marked. */
bool *pk_local_maxima(pk_arena *arena, pk_line line, const double *values, double least);
