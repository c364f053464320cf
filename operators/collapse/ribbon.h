/* The steps by which `to_line` redraws a river. All lives in the GEOS session unless it is said. */
#pragma once

#include "operators/collapse/area.h"

typedef struct pk_river {
    pk_geos *geos;
    pk_view *trial;
    uint32_t feature;
    pk_shape shape;     /* as it was found */
    pk_shapes narrow;   /* the reaches that become lines */
    pk_shape area;      /* what stays, or NULL */
    pk_path_list rings; /* of that, in the working map's arena */
    pk_path_list *axes; /* of each narrow reach; the points are in that arena too */
} pk_river;

/* Where the lines and the neighbours that met the polygon, and miss `drawn`, are to be tied on. */
pk_point_list pk_river_anchors(const pk_river *river, pk_shape drawn);

/* Widens the reaches of `area` that are under min_width. Lines that ended on a bank that has moved
 * end on the new one. */
void pk_widen_reaches(pk_river *river);

/* A place on each border between a piece and the shape beside it. */
pk_point_list pk_borders_with(pk_geos *geos, pk_shape piece, pk_shape beside, double hair);

/* Turns the axes to run towards the mouth: where a line leaves the river or the polygons that
 * continue it, or else its widest free end at which none enters. */
void pk_direct_downstream(const pk_river *river);

/* A piece of the river as a polygon feature. */
static inline pk_feature pk_ribbon_of(pk_geos *geos, pk_shape shape) {
    pk_path_list rings = {0};
    pk_geos_to_paths(geos, &geos->scratch, shape, &rings);
    return (pk_feature){.paths = rings.items, .path_count = rings.count};
}

static inline double pk_river_hair(const pk_river *river) {
    return 1e-3 * river->trial->limits->min_width;
}
