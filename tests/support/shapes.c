#include "support/shapes.h"

#include <string.h>

static GEOSContextHandle_t context;

static void show_error(const char *message, void *unused) {
    (void)unused;
    print_error("GEOS: %s\n", message);
}

GEOSContextHandle_t geos(void) {
    if (!context) {
        context = GEOS_init_r();
        GEOSContext_setErrorMessageHandler_r(context, show_error, NULL);
    }
    return context;
}

static void destroy_geometry(void *geometry) {
    GEOSGeom_destroy_r(geos(), geometry);
}

static void free_text(void *text) {
    GEOSFree_r(geos(), text);
}

shape owned(GEOSGeometry *geometry) {
    require(geometry, "GEOS made no geometry");
    return defer(geometry, destroy_geometry);
}

bool holds(char answer) {
    require(answer != 2, "a GEOS predicate failed");
    return answer == 1;
}

shape shape_from_wkt(const char *wkt) {
    return owned(GEOSGeomFromWKT_r(geos(), wkt));
}

const char *wkt_of(shape geometry) {
    return defer(GEOSGeomToWKT_r(geos(), geometry), free_text);
}

static GEOSCoordSequence *sequence_of(pk_line line) {
    return GEOSCoordSeq_copyFromBuffer_r(geos(), &line.points->x, (unsigned)line.count, 0, 0);
}

shape shape_of_point(pk_point point) {
    return owned(GEOSGeom_createPointFromXY_r(geos(), point.x, point.y));
}

shape shape_of_line(pk_line line) {
    return owned(GEOSGeom_createLineString_r(geos(), sequence_of(line)));
}

shape shape_of_ring(pk_line ring) {
    GEOSGeometry *shell = GEOSGeom_createLinearRing_r(geos(), sequence_of(ring));
    require(shell, "the line is no ring");
    return owned(GEOSGeom_createPolygon_r(geos(), shell, NULL, 0));
}

pk_line line_of(shape geometry) {
    shape_list parts = parts_of(geometry);
    require(parts.count == 1, "expected one part, found %zu", parts.count);
    shape path = parts.items[0];
    if (GEOSGeomTypeId_r(geos(), path) == GEOS_POLYGON)
        path = GEOSGetExteriorRing_r(geos(), path);
    pk_line line = {.count = vertex_count(path)};
    line.points = scratch(line.count, sizeof *line.points);
    GEOSCoordSeq_copyToBuffer_r(geos(), GEOSGeom_getCoordSeq_r(geos(), path), &line.points->x, 0,
                                0);
    line.closed = line.count > 1 && holds(GEOSisClosed_r(geos(), path));
    return line;
}

void add_shape(shape_list *list, shape geometry) {
    if (list->count == list->capacity) {
        list->capacity = 2 * list->capacity + 8;
        shape *items = scratch(list->capacity, sizeof(shape));
        if (list->count)
            memcpy(items, list->items, list->count * sizeof(shape));
        list->items = items;
    }
    list->items[list->count++] = geometry;
}

static void add_parts(shape_list *parts, shape geometry) {
    if (GEOSGeomTypeId_r(geos(), geometry) >= GEOS_MULTIPOINT)
        for (int i = 0; i < GEOSGetNumGeometries_r(geos(), geometry); i++)
            add_parts(parts, GEOSGetGeometryN_r(geos(), geometry, i));
    else if (!holds(GEOSisEmpty_r(geos(), geometry)))
        add_shape(parts, geometry);
}

shape_list parts_of(shape geometry) {
    shape_list parts = {0};
    add_parts(&parts, geometry);
    return parts;
}

shape collection_of(shape_list list) {
    GEOSGeometry **copies = scratch(list.count, sizeof(GEOSGeometry *));
    for (size_t i = 0; i < list.count; i++)
        copies[i] = GEOSGeom_clone_r(geos(), list.items[i]);
    return owned(
        GEOSGeom_createCollection_r(geos(), GEOS_GEOMETRYCOLLECTION, copies, (unsigned)list.count));
}

double area_of(shape geometry) {
    double area = 0;
    require(GEOSArea_r(geos(), geometry, &area), "GEOS found no area");
    return area;
}

double length_of(shape geometry) {
    double length = 0;
    require(GEOSLength_r(geos(), geometry, &length), "GEOS found no length");
    return length;
}

double distance_between(shape a, shape b) {
    double distance = 0;
    require(GEOSDistance_r(geos(), a, b, &distance), "GEOS found no distance");
    return distance;
}

size_t vertex_count(shape geometry) {
    return (size_t)GEOSGetNumCoordinates_r(geos(), geometry);
}

bool shapes_meet(shape a, shape b) {
    return holds(GEOSIntersects_r(geos(), a, b));
}

const char *wkt_of_box(int west, int south, int east, int north) {
    return text_of("POLYGON ((%d %d, %d %d, %d %d, %d %d, %d %d))", west, south, east, south, east,
                   north, west, north, west, south);
}
