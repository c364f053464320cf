/* A broad-phase test for invalid polygons, several times quicker than asking GEOS. */
#pragma once

#include "geometry/dataset.h"

/* False if the feature's rings meet nowhere and are rightly nested, which makes it valid. Rings
 * that touch may be valid all the same. `arena` is rewound. */
bool pk_rings_are_tangled(pk_arena *arena, const pk_feature *feature);
