/* Whether polygons are valid, as GEOS judges it: a check that shares no code with the guard. */
#ifndef PK_MEASURES_VALIDITY_H
#define PK_MEASURES_VALIDITY_H

#include "geometry/dataset.h"

typedef struct pk_invalidity {
    uint32_t feature;
    pk_point place;
    const char *reason; /* GEOS's words, such as "Self-intersection" */
} pk_invalidity;

typedef PK_LIST(pk_invalidity) pk_invalidities;

/* The first fault of each invalid feature, in the order of the features. Points and lines are
 * never invalid. The result lives in `arena`. */
pk_invalidities pk_find_invalid(pk_arena *arena, const pk_dataset *dataset);

/* The same for one feature; `fault` is set only if it returns true, and then with feature 0.
 * It saves checking a whole source to learn whether a few faults are inherited. */
bool pk_feature_is_invalid(pk_arena *arena, const pk_feature *feature, pk_invalidity *fault);

#endif
