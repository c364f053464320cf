/* The levels of contours that a map may leave out, whoever made it. */
#pragma once

#include "audit/matching.h"

/* Adds to `excused` and `thinned_by` the contours that have vanished and are off the interval. That
 * is the one that the rules give; or the map's own, if it is at most one round step wider than the
 * spacing demands. */
void pk_excuse_omitted_levels(pk_arena *arena, const pk_comparison *comparison,
                              const bool *vanished, pk_lineage *lineage);

/* For each feature its height; NAN for one that is no contour, or has none. */
double *pk_contour_heights(pk_arena *arena, const pk_spec *spec, const pk_dataset *dataset,
                           const pk_attributes *attributes);
