/* The centre line of a thin polygon: the chordal axis of its triangulation. */
#pragma once

#include "geometry/geos/overlay.h"

/* Lines from junction to junction, without the spurs that the corners of a polygon up to `width`
 * wide give, and with a branch to each anchor. None if the polygon is too short to have an axis, or
 * GEOS cannot triangulate it. The list grows in the session's scratch; points live in `arena`. */
pk_path_list pk_centre_line(pk_geos *geos, pk_arena *arena, const pk_feature *polygon, double width,
                            pk_point_list anchors);
