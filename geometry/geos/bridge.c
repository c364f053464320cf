#include "geometry/geos/bridge.h"

#include <string.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

enum { LEAST_RING_POINTS = 4 };

typedef struct session {
    pk_geos geos;
    void (*work)(pk_geos *geos, void *context);
    void *context;
} session;

/* GEOS reports every exception alike, and only the text tells memory from a bad shape. */
static void note_error(const char *message, void *context) {
    pk_geos *geos = context;
    geos->out_of_memory |= strstr(message, "bad_alloc") != NULL;
}

/* Keeps a free slot in the list, so that a new geometry is stored before anything can fail. */
static void reserve(pk_geos *geos) {
    PK_PUSH(&geos->scratch, geos->geometries, NULL);
    geos->geometries.count--;
}

static pk_status run_session(void *context) {
    session *self = context;
    reserve(&self->geos);
    self->work(&self->geos, self->context);
    return PK_OK;
}

void pk_geos_run(pk_arena *arena, void (*work)(pk_geos *geos, void *context), void *context) {
    session self = {{.handle = GEOS_init_r()}, work, context};
    if (!self.geos.handle)
        pk_arena_fail(arena);
    GEOSContext_setErrorMessageHandler_r(self.geos.handle, note_error, &self.geos);
    pk_status status = pk_arena_try(arena, &self.geos.scratch, run_session, &self, NULL);
    pk_geos_clear(&self.geos);
    GEOS_finish_r(self.geos.handle);
    pk_arena_free(&self.geos.scratch);
    if (status != PK_OK || self.geos.out_of_memory)
        pk_arena_fail(arena);
}

void pk_geos_trim(void) {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

const GEOSGeometry *pk_geos_keep(pk_geos *geos, GEOSGeometry *geometry) {
    if (geometry) {
        geos->geometries.items[geos->geometries.count++] = geometry;
        reserve(geos);
    }
    return geometry;
}

void pk_geos_clear(pk_geos *geos) {
    while (geos->geometries.count)
        GEOSGeom_destroy_r(geos->handle, geos->geometries.items[--geos->geometries.count]);
}

/* Takes the geometries from `first` on off the list, for a constructor that will own them. */
static GEOSGeometry **give_up(pk_geos *geos, size_t first, unsigned *count) {
    *count = (unsigned)(geos->geometries.count - first);
    geos->geometries.count = first;
    return geos->geometries.items + first;
}

static GEOSCoordSequence *sequence_of(pk_geos *geos, pk_line line) {
    return GEOSCoordSeq_copyFromBuffer_r(geos->handle, (const double *)line.points,
                                         (unsigned)line.count, false, false);
}

const GEOSGeometry *pk_geos_of_line(pk_geos *geos, pk_line line) {
    GEOSCoordSequence *points = line.count < 2 ? NULL : sequence_of(geos, line);
    return points ? pk_geos_keep(geos, GEOSGeom_createLineString_r(geos->handle, points)) : NULL;
}

static bool add_ring(pk_geos *geos, pk_line line) {
    if (line.count < LEAST_RING_POINTS || !pk_same(line.points[0], line.points[line.count - 1]))
        return false;
    GEOSCoordSequence *points = sequence_of(geos, line);
    return points && pk_geos_keep(geos, GEOSGeom_createLinearRing_r(geos->handle, points));
}

static bool add_polygon(pk_geos *geos, const pk_path *paths, size_t count) {
    size_t first = geos->geometries.count;
    for (size_t i = 0; i < count; i++)
        if (!add_ring(geos, paths[i].line))
            return false;
    unsigned ring_count = 0;
    GEOSGeometry **rings = give_up(geos, first, &ring_count);
    return pk_geos_keep(
        geos, GEOSGeom_createPolygon_r(geos->handle, rings[0], rings + 1, ring_count - 1));
}

const GEOSGeometry *pk_geos_of_polygons(pk_geos *geos, const pk_feature *feature) {
    size_t first = geos->geometries.count;
    for (size_t p = 0; p < feature->path_count; p++)
        if (feature->paths[p].role == PK_ROLE_SHELL &&
            !add_polygon(geos, feature->paths + p, pk_part_end(feature, p) - p))
            return NULL;
    unsigned count = 0;
    GEOSGeometry **parts = give_up(geos, first, &count);
    return pk_geos_keep(geos,
                        GEOSGeom_createCollection_r(geos->handle, GEOS_MULTIPOLYGON, parts, count));
}

pk_line pk_geos_to_line(pk_geos *geos, pk_arena *arena, const GEOSGeometry *geometry) {
    const GEOSCoordSequence *sequence = GEOSGeom_getCoordSeq_r(geos->handle, geometry);
    unsigned count = 0;
    if (!sequence || !GEOSCoordSeq_getSize_r(geos->handle, sequence, &count) || !count)
        return (pk_line){0};
    pk_point *points = PK_NEW(arena, pk_point, count);
    GEOSCoordSeq_copyToBuffer_r(geos->handle, sequence, (double *)points, false, false);
    return (pk_line){points, count, count > 1 && pk_same(points[0], points[count - 1])};
}

void pk_geos_to_paths(pk_geos *geos, pk_arena *arena, const GEOSGeometry *geometry,
                      pk_path_list *paths) {
    GEOSContextHandle_t handle = geos->handle;
    for (int i = 0; i < GEOSGetNumGeometries_r(handle, geometry); i++) {
        const GEOSGeometry *part = GEOSGetGeometryN_r(handle, geometry, i);
        if (GEOSGeomTypeId_r(handle, part) != GEOS_POLYGON || GEOSisEmpty_r(handle, part))
            continue;
        for (int hole = -1; hole < GEOSGetNumInteriorRings_r(handle, part); hole++) {
            const GEOSGeometry *ring = hole < 0 ? GEOSGetExteriorRing_r(handle, part)
                                                : GEOSGetInteriorRingN_r(handle, part, hole);
            pk_path path = {pk_geos_to_line(geos, arena, ring),
                            hole < 0 ? PK_ROLE_SHELL : PK_ROLE_HOLE};
            PK_PUSH(&geos->scratch, *paths, path);
        }
    }
}
