/* Cutting features back to the ground that a relation leaves them. */
#pragma once

#include "geometry/geos/bridge.h"
#include "measures/topology/containment.h"

/* The polygons of one layer, taken together. */
typedef struct pk_land {
    pk_dataset alone; /* the data set, with every other layer emptied */
    pk_proximity edges;
    pk_box_tree features;
    uint32_t *owners;    /* of the tree's items */
    bool lacks_polygons; /* it has only lines or points, so nothing can be held against it */
} pk_land;

pk_land pk_land_of(pk_arena *arena, const pk_dataset *dataset, uint32_t layer);

/* What lies inside the land, or else outside it; lines keep their direction. A cut runs through
 * the land's own vertices, and ends within rounding of its edges, so the planar graph finds one
 * arc there. The paths live in `arena`. Returns false if either geometry is invalid. */
bool pk_clip(pk_arena *arena, const pk_feature *feature, const pk_land *land, bool keeps_inside,
             pk_path_list *kept);
