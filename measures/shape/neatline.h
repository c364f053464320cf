/* Finds the frame along which a layer was clipped. */
#pragma once

#include "geometry/dataset.h"

/* Adds the sides of the layer's convex hull along which several of its polygons run. Once there is
 * one, any other side that outlines fill is added too. */
void pk_find_neatline(pk_arena *arena, pk_arena *scratch, const pk_dataset *dataset, uint32_t layer,
                      double epsilon, pk_neatline *neatline);
