/* Makes invalid polygons valid before any other agent looks at them. */
#pragma once

#include "agents/preprocessing/prescribe.h"

/* The graph makes one point of places that only rounding kept apart, and a polygon may then touch
 * itself. True if one had to be mended, which leaves `graph` out of date. */
bool pk_mend_noded_polygons(pk_scheduler *scheduler, const pk_graph *graph);

/* With its polygons as a run would take them, for an audit to compare with. */
pk_dataset pk_mended_dataset(pk_arena *arena, const pk_dataset *source);
