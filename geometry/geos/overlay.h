/* GEOS's operations within a session. Results belong to it, and NULL, for a failure, passes through
 * a chain of them. */
#pragma once

#include "geometry/geos/bridge.h"

typedef const GEOSGeometry *pk_shape;
typedef PK_LIST(pk_shape) pk_shapes;

pk_shape pk_shape_of_box(pk_geos *geos, pk_box box);
/* Empty for an empty shape, or NULL. */
pk_box pk_shape_extent(pk_geos *geos, pk_shape shape);
/* A point if the two are the same. */
pk_shape pk_shape_of_edge(pk_geos *geos, pk_point from, pk_point to);
/* Copies them into one collection. */
pk_shape pk_shape_collect(pk_geos *geos, const pk_shape *shapes, size_t count);

pk_shape pk_shape_union(pk_geos *geos, const pk_shape *shapes, size_t count);
/* The union of polygons that can meet only within their disjoint sets (base/union_find.h). */
pk_shape pk_shape_union_by_sets(pk_geos *geos, pk_shapes polygons, uint32_t *sets);
pk_shape pk_shape_either(pk_geos *geos, pk_shape one, pk_shape other);
pk_shape pk_shape_common(pk_geos *geos, pk_shape one, pk_shape other);
pk_shape pk_shape_without(pk_geos *geos, pk_shape one, pk_shape other);
pk_shape pk_shape_grown(pk_geos *geos, pk_shape shape, double distance);
/* Corners stay sharp, up to twice the distance. */
pk_shape pk_shape_mitred(pk_geos *geos, pk_shape shape, double distance);

bool pk_shapes_meet(pk_geos *geos, pk_shape one, pk_shape other);
/* The polygons of a collection that are not empty, or the shape itself if it is a polygon. */
pk_shapes pk_shape_polygons(pk_geos *geos, pk_shape shape);
/* The centroid if that lies inside, or else a point on the surface. False if there is neither. */
bool pk_shape_middle(pk_geos *geos, pk_shape shape, pk_point *middle);
