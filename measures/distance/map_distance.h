/* How far apart two maps of one place are, whatever features they are made of. */
#pragma once

#include "geometry/dataset.h"

/* The mean distance from the lines, outlines and points of each map to the nearest of the same
 * layer in the other, sampled every `step`. No place counts for more than `cap`, so what one map
 * lacks weighs by its length, and a point weighs as a line of that length. The maps have the same
 * layers, and `compared` has a flag for each. NAN if those are all empty. */
double pk_map_distance(pk_arena *arena, const pk_dataset *one, const pk_dataset *other,
                       const bool *compared, double step, double cap);
