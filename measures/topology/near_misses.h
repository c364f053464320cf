/* Where the outlines of different features come close without coinciding. */
#pragma once

#include "measures/topology/faces.h"

typedef struct pk_near_misses {
    /* One feature for each polygon that may border a sliver. A last one holds the *bridges*: short
     * lines across the ends of each channel between two polygons of a layer. */
    pk_dataset polygons;
    pk_path_ids shells; /* of those polygons in the map, in rising order */
} pk_near_misses;

/* `snaps` has a distance for each feature of the map. */
pk_near_misses pk_find_near_misses(pk_arena *arena, const pk_dataset *map, const double *snaps);
