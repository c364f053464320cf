#include "geometry/geos/overlay.h"

enum { QUADRANT_EDGES = 4, MITRE_LIMIT = 2 };

pk_shape pk_shape_of_box(pk_geos *geos, pk_box box) {
    return pk_geos_keep(
        geos, GEOSGeom_createRectangle_r(geos->handle, box.west, box.south, box.east, box.north));
}

pk_shape pk_shape_of_edge(pk_geos *geos, pk_point from, pk_point to) {
    return pk_same(from, to)
               ? pk_geos_keep(geos, GEOSGeom_createPointFromXY_r(geos->handle, from.x, from.y))
               : pk_geos_of_line(geos, (pk_line){(pk_point[]){from, to}, 2, false});
}

pk_shape pk_shape_collect(pk_geos *geos, const pk_shape *shapes, size_t count) {
    size_t first = geos->geometries.count;
    for (size_t i = 0; i < count; i++)
        if (!shapes[i] || !pk_geos_keep(geos, GEOSGeom_clone_r(geos->handle, shapes[i])))
            return NULL;
    geos->geometries.count = first; /* the collection will own the copies */
    return pk_geos_keep(geos, GEOSGeom_createCollection_r(geos->handle, GEOS_GEOMETRYCOLLECTION,
                                                          geos->geometries.items + first,
                                                          (unsigned)count));
}

pk_shape pk_shape_union(pk_geos *geos, const pk_shape *shapes, size_t count) {
    pk_shape all = pk_shape_collect(geos, shapes, count);
    return all ? pk_geos_keep(geos, GEOSUnaryUnion_r(geos->handle, all)) : NULL;
}

pk_shape pk_shape_common(pk_geos *geos, pk_shape one, pk_shape other) {
    return one && other ? pk_geos_keep(geos, GEOSIntersection_r(geos->handle, one, other)) : NULL;
}

pk_shape pk_shape_without(pk_geos *geos, pk_shape one, pk_shape other) {
    return one && other ? pk_geos_keep(geos, GEOSDifference_r(geos->handle, one, other)) : NULL;
}

static pk_shape buffer(pk_geos *geos, pk_shape shape, double distance, int join) {
    return shape ? pk_geos_keep(geos,
                                GEOSBufferWithStyle_r(geos->handle, shape, distance, QUADRANT_EDGES,
                                                      GEOSBUF_CAP_ROUND, join, MITRE_LIMIT))
                 : NULL;
}

pk_shape pk_shape_grown(pk_geos *geos, pk_shape shape, double distance) {
    return buffer(geos, shape, distance, GEOSBUF_JOIN_ROUND);
}

pk_shape pk_shape_mitred(pk_geos *geos, pk_shape shape, double distance) {
    return buffer(geos, shape, distance, GEOSBUF_JOIN_MITRE);
}

bool pk_shapes_meet(pk_geos *geos, pk_shape one, pk_shape other) {
    return one && other && GEOSIntersects_r(geos->handle, one, other) == 1;
}

pk_shapes pk_shape_polygons(pk_geos *geos, pk_shape shape) {
    pk_shapes polygons = {0};
    for (int i = 0; shape && i < GEOSGetNumGeometries_r(geos->handle, shape); i++) {
        pk_shape part = GEOSGetGeometryN_r(geos->handle, shape, i);
        if (GEOSGeomTypeId_r(geos->handle, part) == GEOS_POLYGON &&
            !GEOSisEmpty_r(geos->handle, part))
            PK_PUSH(&geos->scratch, polygons, part);
    }
    return polygons;
}

bool pk_shape_middle(pk_geos *geos, pk_shape shape, pk_point *middle) {
    if (!shape)
        return false;
    pk_shape point = pk_geos_keep(geos, GEOSGetCentroid_r(geos->handle, shape));
    if (!point || GEOSContains_r(geos->handle, shape, point) != 1)
        point = pk_geos_keep(geos, GEOSPointOnSurface_r(geos->handle, shape));
    return point && GEOSGeomGetX_r(geos->handle, point, &middle->x) == 1 &&
           GEOSGeomGetY_r(geos->handle, point, &middle->y) == 1;
}
