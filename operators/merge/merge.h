/* Merging by distance. Each gap gets a fill unless something is in the way, and the polygons that
 * fills join are united. */
#pragma once

#include "geometry/graph/piece_index.h"
#include "operators/merge/obstacles.h"

enum { PK_MERGE_WITHIN, PK_MERGE_NECK }; /* the operator's parameters */

/* The gaps between the polygons of one layer. It lives in the working map's scratch. */
typedef struct pk_merger {
    pk_working_map *working;
    pk_merge_obstacles obstacles;
    const pk_polygons *polygons;
    double within;
    pk_polygon_gaps gaps;
    pk_box_tree windows;   /* of the gaps */
    pk_path_list *fills;   /* of each gap */
    bool *linked;          /* of each gap */
    const char **refusals; /* of each gap: why it stays open, or NULL */
    uint32_t *families;    /* disjoint sets of features */
} pk_merger;

pk_merger *pk_fill_gaps(pk_working_map *working, uint32_t layer, double within);

/* The polygons that fills join, or the two banks of a gap that stays open. */
typedef struct pk_amalgam {
    const pk_merger *all;
    pk_index_list gaps, parts;
} pk_amalgam;

pk_shape pk_shape_of_paths(pk_geos *geos, pk_path_list paths);
