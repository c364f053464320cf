/* Valid polygons from the lines that bound a region. */
#pragma once

#include "geometry/geos/bridge.h"

/* A line with the region on its left; or, if `reversed`, on its right. */
typedef struct pk_border {
    pk_line line;
    bool reversed;
} pk_border;

typedef PK_LIST(pk_border) pk_borders;

/* Shells, each followed by its holes. The borders must meet only at their ends. No ring touches
 * itself: an area joined at one point is a separate part, and a bay closed at one is a hole. */
pk_path_list pk_trace_polygons(pk_arena *arena, pk_borders borders, bool clockwise_shells);
