/* Aggregation: a cluster of points becomes an area. */
#pragma once

#include "geometry/geos/bridge.h"
#include "operators/registry.h"
#include "operators/repair/clip.h"

/* Labels each point with the lowest index that it is linked to by steps of at most `within`. */
uint32_t *pk_link_points(pk_arena *arena, pk_line points, double within);

/* The ground of such a cluster: it holds every point, with a margin of 0.4 `within`, and follows
 * bays that are wider than twice `within`. The paths live in `arena`. */
pk_path_list pk_outline_points(pk_arena *arena, pk_line points, double within);

typedef struct pk_point_cluster {
    const pk_aggregation *rule;
    const pk_land *taken; /* by the areas that its layer had */
    pk_point_list points;
} pk_point_cluster;
