/* The steps of an outline that was traced from a raster, cell by cell. */
#pragma once

#include "geometry/dataset.h"

/* The size of the raster's cells, if a layer's polygons are staircases of cells no larger than
 * `largest`; else 0. */
double pk_pixel_size(pk_arena *scratch, const pk_dataset *dataset, uint32_t layer, double largest);

/* Whether a vertex is the corner of a step. `pixel_size` may be 0. */
bool pk_is_step(pk_point before, pk_point at, pk_point after, double pixel_size);

/* The largest step that can be smoothed away: its corners lie 0.35 of it from the diagonal. */
static inline double pk_largest_step(double max_shift) {
    return 2.8 * max_shift;
}
