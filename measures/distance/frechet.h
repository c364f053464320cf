/* The discrete Fréchet distance (Eiter and Mannila 1994). */
#pragma once

#include "geometry/line.h"

/* This many comparisons take a few seconds. */
#define PK_FRECHET_MOST_PAIRS ((size_t)1000000000)

/* Exact, in linear memory. Only pairs of vertices that lie about as close as the answer are
 * compared, which on similar lines is few. NAN if that takes more than `most_pairs` comparisons.
 * Neither line may be empty. */
double pk_frechet(pk_arena *arena, pk_line a, pk_line b, size_t most_pairs);
