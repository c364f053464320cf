/* Makes polygons valid: see docs/repairs.md. */
#pragma once

#include "measures/topology/validity.h"

/* False if the feature is valid, or beyond GEOS. Otherwise it gets new paths in `arena`: its
 * points and lines, and the ground that its rings enclose, which may be none. */
bool pk_mend_feature(pk_arena *arena, pk_feature *feature, pk_invalidity *fault);
