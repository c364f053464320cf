/* Polygons that are too thin or too small give way to a line or a point. */
#pragma once

#include "geometry/geos/overlay.h"
#include "geometry/index/box_tree.h"
#include "operators/registry.h"

/* The map as it was before any polygon collapsed. */
typedef struct pk_area_neighbours {
    pk_dataset before;
    pk_box_tree tree; /* of its features */
    pk_box *boxes;
} pk_area_neighbours;

static inline bool pk_is_polygon(const pk_feature *feature) {
    return feature->path_count && feature->paths->role == PK_ROLE_SHELL;
}

/* The centre line of a thin polygon: the chordal axis of its triangulation. */

/* Lines from junction to junction, without the spurs that the corners of a polygon up to `width`
 * wide give, and with a branch to each anchor. None if the polygon is too short to have an axis, or
 * GEOS cannot triangulate it. The list grows in the session's scratch; points live in `arena`. */
pk_path_list pk_centre_line(pk_geos *geos, pk_arena *arena, const pk_feature *polygon, double width,
                            pk_point_list anchors);
