/* How much of a building's shape is left. */
#pragma once

#include "geometry/dataset.h"

/* Intersection over union, once two polygons have the same centre and the same area. */
double pk_likeness(pk_arena *scratch, const pk_feature *one, const pk_feature *other);
