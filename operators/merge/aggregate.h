/* Aggregation: a cluster of points becomes an area. */
#pragma once

#include "operators/registry.h"
#include "operators/repair/clip.h"

/* Labels each point with the lowest index that it is linked to by steps of at most `within`. */
uint32_t *pk_link_points(pk_arena *arena, pk_line points, double within);

typedef struct pk_point_cluster {
    const pk_aggregation *rule;
    const pk_land *taken; /* by the areas that its layer had */
    pk_point_list points;
} pk_point_cluster;
