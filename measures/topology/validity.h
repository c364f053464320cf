/* Whether polygons are valid, as GEOS judges it: a check that shares no code with the guard. */
#pragma once

#include "geometry/dataset.h"

typedef struct pk_invalidity {
    pk_point place;
    const char *reason; /* GEOS's words, such as "Self-intersection" */
} pk_invalidity;

/* `fault` is set only if it returns true; its reason lives in `arena`. Points and lines are not
 * judged. */
bool pk_feature_is_invalid(pk_arena *arena, const pk_feature *feature, pk_invalidity *fault);

/* A broad-phase test for invalid polygons, several times quicker than asking GEOS. False if the
 * feature's rings meet nowhere and are rightly nested, which makes it valid. Rings that touch may
 * be valid all the same. `arena` is rewound. */
bool pk_rings_are_tangled(pk_arena *arena, const pk_feature *feature);
