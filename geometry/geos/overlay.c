#include "geometry/geos/overlay.h"

#include "base/union_find.h"

enum { QUADRANT_EDGES = 4, MITRE_LIMIT = 2 };

pk_shape pk_shape_of_box(pk_geos *geos, pk_box box) {
    return pk_geos_keep(
        geos, GEOSGeom_createRectangle_r(geos->handle, box.west, box.south, box.east, box.north));
}

pk_box pk_shape_extent(pk_geos *geos, pk_shape shape) {
    pk_box box = pk_box_empty();
    if (shape && !GEOSisEmpty_r(geos->handle, shape))
        GEOSGeom_getExtent_r(geos->handle, shape, &box.west, &box.south, &box.east, &box.north);
    return box;
}

pk_shape pk_shape_of_edge(pk_geos *geos, pk_point from, pk_point to) {
    return pk_same(from, to)
               ? pk_geos_keep(geos, GEOSGeom_createPointFromXY_r(geos->handle, from.x, from.y))
               : pk_geos_of_line(geos, (pk_line){(pk_point[]){from, to}, 2, false});
}

static pk_shape collection_of(pk_geos *geos, int type, const pk_shape *shapes, size_t count) {
    size_t first = geos->geometries.count;
    for (size_t i = 0; i < count; i++)
        if (!shapes[i] || !pk_geos_keep(geos, GEOSGeom_clone_r(geos->handle, shapes[i])))
            return NULL;
    geos->geometries.count = first; /* the collection will own the copies */
    return pk_geos_keep(geos, GEOSGeom_createCollection_r(geos->handle, type,
                                                          geos->geometries.items + first,
                                                          (unsigned)count));
}

pk_shape pk_shape_collect(pk_geos *geos, const pk_shape *shapes, size_t count) {
    return collection_of(geos, GEOS_GEOMETRYCOLLECTION, shapes, count);
}

pk_shape pk_shape_union(pk_geos *geos, const pk_shape *shapes, size_t count) {
    pk_shape all = pk_shape_collect(geos, shapes, count);
    return all ? pk_geos_keep(geos, GEOSUnaryUnion_r(geos->handle, all)) : NULL;
}

pk_shape pk_shape_union_by_sets(pk_geos *geos, pk_shapes polygons, uint32_t *sets) {
    pk_shapes *members = PK_ZEROED(&geos->scratch, pk_shapes, polygons.count), apart = {0};
    for (size_t i = 0; i < polygons.count; i++) {
        pk_shapes *own = &members[pk_sets_find(sets, i)];
        PK_PUSH(&geos->scratch, *own, polygons.items[i]);
    }
    for (const pk_shapes *own = members; own < members + polygons.count; own++) {
        if (!own->count)
            continue;
        pk_shape whole =
            own->count > 1 ? pk_shape_union(geos, own->items, own->count) : *own->items;
        if (!whole)
            return NULL;
        pk_shapes parts = pk_shape_polygons(geos, whole);
        for (size_t i = 0; i < parts.count; i++)
            PK_PUSH(&geos->scratch, apart, parts.items[i]);
    }
    return collection_of(geos, GEOS_MULTIPOLYGON, apart.items, apart.count);
}

pk_shape pk_shape_either(pk_geos *geos, pk_shape one, pk_shape other) {
    return one && other ? pk_geos_keep(geos, GEOSUnion_r(geos->handle, one, other)) : NULL;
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

typedef char prepared_test(GEOSContextHandle_t, const GEOSPreparedGeometry *, const GEOSGeometry *);

/* Even for one question, preparing costs less than the graph that a plain predicate builds. */
static bool holds(pk_geos *geos, prepared_test *test, pk_shape one, pk_shape other) {
    const GEOSPreparedGeometry *prepared = one && other ? GEOSPrepare_r(geos->handle, one) : NULL;
    if (!prepared)
        return false;
    bool answer = test(geos->handle, prepared, other) == 1;
    GEOSPreparedGeom_destroy_r(geos->handle, prepared);
    return answer;
}

bool pk_shapes_meet(pk_geos *geos, pk_shape one, pk_shape other) {
    return holds(geos, GEOSPreparedIntersects_r, one, other);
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
    if (!holds(geos, GEOSPreparedContains_r, shape, point))
        point = pk_geos_keep(geos, GEOSPointOnSurface_r(geos->handle, shape));
    return point && GEOSGeomGetX_r(geos->handle, point, &middle->x) == 1 &&
           GEOSGeomGetY_r(geos->handle, point, &middle->y) == 1;
}
