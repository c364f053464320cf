/* Which points hold the lines that they lie on. */
#pragma once

#include "geometry/graph/graph.h"
#include "model/working_map.h"

/* The graph without the pins of points that will follow their line; `graph` itself if there is no
 * such point. */
const pk_graph *pk_unpin_points(pk_working_map *working, const pk_graph *graph);
