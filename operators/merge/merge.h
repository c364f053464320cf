/* Merging by distance. Each gap gets a fill unless something is in the way, and the polygons that
 * fills join are united. */
#pragma once

#include "base/thread_pool.h"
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
    pk_path_index rings;   /* of the polygons */
    pk_path_list *fills;   /* of each gap */
    bool *linked;          /* of each gap */
    const char **refusals; /* of each gap: why it stays open, or NULL */
    uint32_t *families;    /* of each feature: the one that stands for all that it is joined to */
} pk_merger;

pk_merger *pk_fill_gaps(pk_working_map *working, pk_thread_pool *pool, uint32_t layer,
                        double within);

/* The polygons that fills join, or the two banks of a gap that stays open. */
typedef struct pk_amalgam {
    const pk_merger *all;
    pk_index_list gaps, parts; /* both ascending */
    uint32_t heir;             /* the largest of the features */
    pk_path_list rings;        /* of their union; none if it is invalid */
} pk_amalgam;

/* Sets the rings, in `arena`, of those that have gaps. */
void pk_unite_amalgams(pk_thread_pool *pool, pk_arena *arena, pk_amalgam *amalgams, size_t count);

pk_shape pk_shape_of_paths(pk_geos *geos, pk_path_list paths);

/* The ground that joins two polygons. */
typedef struct pk_merge_link {
    pk_feature one, other; /* cut to the window */
    const pk_polygon_gap *gap;
    double within; /* the widest gap to close */
    double width;  /* of the narrowest legible neck */
} pk_merge_link;

/* No fill reaches beyond this. */
static inline pk_box pk_merge_window(const pk_merge_link *link) {
    return pk_box_grown(link->gap->extent, 2 * link->within + 2 * link->width);
}

/* The pieces of the two polygons' closing that touch both, with a neck where they are nearest. They
 * overlap the polygons by a hair, so that a union leaves no crack. */
pk_shapes pk_fill_gap(pk_geos *geos, const pk_merge_link *link);

/* What still joins the two legibly, of a piece that has to stay `width` clear of obstacles. */
pk_shapes pk_fill_around(pk_geos *geos, const pk_merge_link *link, pk_shape piece,
                         pk_shape obstacles);
