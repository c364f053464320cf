/* The single polygons of a layer, and the narrow gaps between them. */
#pragma once

#include "measures/distance/proximity.h"

/* Each shell with its holes as a feature of its own, from west to east whatever the order of the
 * rows. The paths are those of the data set. */
typedef struct pk_polygons {
    pk_dataset parts;
    uint32_t *owners; /* the feature that each is a part of */
    pk_box *boxes;
    pk_box_tree tree;
    pk_proximity edges;
} pk_polygons;

pk_polygons pk_polygons_of_layer(pk_arena *arena, const pk_dataset *dataset, uint32_t layer);

typedef struct pk_polygon_gap {
    uint32_t one, other; /* parts; the lower first */
    pk_approach shortest;
    pk_box extent; /* of all the places where the two are near */
} pk_polygon_gap;

typedef PK_LIST(pk_polygon_gap) pk_polygon_gaps;

/* One for each pair of parts that overlap or come within `reach`. */
pk_polygon_gaps pk_find_polygon_gaps(pk_arena *arena, const pk_polygons *polygons, double reach);
