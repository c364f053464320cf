/* The transform between a layer's own coordinate system, its home, and the map's plane. */
#pragma once

#include "geometry/index/point_table.h"
#include "store/coordinates/operation.h"
#include "store/input/source.h"

/* How closely an edge in the home system follows the straight edge in the plane. */
#define PK_HOMEWARD_TOLERANCE_MM 0.005

typedef struct pk_crs_transform {
    void *home;             /* an OGRSpatialReferenceH, borrowed */
    pk_operation operation; /* from the home to the plane */
    bool refines_inverse;   /* the operation does not undo itself to a tenth of a micrometre */
    double home_metres;     /* in a unit of the home, at most */
    double plane_metres;    /* in a unit of the plane */
    bool is_globe;          /* the home is in degrees, and the next three apply */
    bool is_torn;           /* the plane has a left and a right edge, as a world map does */
    double home_west, plane_west; /* the meridians along which each is cut */

    pk_point_table vertices; /* those of the source, in the plane */
    pk_point_list origins;   /* where each is at home */
    size_t own_count;        /* the rest were added so that edges can bend */
    pk_point_table edges;    /* those of the source in the plane, by their middles */
} pk_crs_transform;

/* False if PROJ knows no transform. It must be closed in either case. `area` is as for
 * pk_operation_open. */
bool pk_transform_open(pk_crs_transform *transform, void *home, void *plane, pk_box extent_at_home,
                       pk_box area);
void pk_transform_close(pk_crs_transform *transform);

/* In place. A point with no image becomes infinite, and the result false. */
bool pk_transform_project(const pk_crs_transform *transform, pk_point *points, size_t count);
/* A vertex of the source comes back exactly. A point off the globe comes back to its edge. */
pk_point pk_transform_unproject(const pk_crs_transform *transform, pk_point point);

/* The same in place, but false for a point that is off the globe. */
bool pk_transform_reaches_home(const pk_crs_transform *transform, pk_point *point);

/* "x,y" in the layer's own system, for a message. */
const char *pk_place_at_home(pk_arena *arena, const pk_source_layer *layer, pk_point place);

static inline pk_point pk_edge_key(pk_point a, pk_point b) {
    return pk_scale(pk_add(a, b), 0.5);
}

/* Brings shapes into the plane, edges bent to within `tolerance_metres`. Adds to `frame`, unless it
 * is NULL, the vertices along the globe's cut and the poles. Returns the first shape that has no
 * image, or else `count`. */
size_t pk_transform_enter(pk_arena *arena, pk_crs_transform *transform,
                          pk_stored_shape *const *shapes, size_t count, double tolerance_metres,
                          pk_point_table *frame);

/* Brings shapes home. They get new paths, and the old ones stay as they are. */
void pk_transform_leave(pk_arena *arena, const pk_crs_transform *transform,
                        pk_stored_shape *const *shapes, size_t count, double tolerance_metres);
