#include <ogr_api.h>

#include "store/shape.h"

typedef struct reader {
    pk_arena *arena;
    pk_stored_shape shape;
    unsigned repairs;
    bool keeps_repeats;
} reader;

static void note(reader *reading, pk_repair repair) {
    reading->repairs |= 1U << repair;
}

static void move_vertex(reader *reading, size_t from, size_t to) {
    pk_stored_shape *shape = &reading->shape;
    size_t path = shape->path_count;
    shape->paths[path].line.points[to] = shape->paths[path].line.points[from];
    if (shape->z)
        shape->z[path][to] = shape->z[path][from];
    if (shape->m)
        shape->m[path][to] = shape->m[path][from];
}

/* Fills the next path of the shape, with room for one more vertex, but does not count it. */
static pk_line *fetch_vertices(reader *reading, OGRGeometryH geometry, pk_role role) {
    pk_stored_shape *shape = &reading->shape;
    size_t count = (size_t)OGR_G_GetPointCount(geometry);
    pk_point *points = PK_NEW(reading->arena, pk_point, count + 1);
    double *z = NULL;
    double *m = NULL;
    if (shape->z)
        z = shape->z[shape->path_count] = PK_ZEROED(reading->arena, double, count + 1);
    if (shape->m)
        m = shape->m[shape->path_count] = PK_ZEROED(reading->arena, double, count + 1);
    OGR_G_GetPointsZM(geometry, &points->x, sizeof *points, &points->y, sizeof *points, z,
                      sizeof *z, m, sizeof *m);
    shape->paths[shape->path_count] = (pk_path){{points, count, false}, role};
    return &shape->paths[shape->path_count].line;
}

static void drop_useless_vertices(reader *reading, pk_line *line) {
    size_t kept = 0;
    for (size_t i = 0; i < line->count; i++) {
        pk_point point = line->points[i];
        if (!(fabs(point.x) < PK_FARTHEST_COORDINATE && fabs(point.y) < PK_FARTHEST_COORDINATE))
            note(reading, PK_REPAIR_NOT_FINITE);
        else if (kept == 0 || reading->keeps_repeats || !pk_same(point, line->points[kept - 1]))
            move_vertex(reading, i, kept++);
    }
    line->count = kept;
}

static bool add_path(reader *reading, OGRGeometryH geometry, pk_role role) {
    if (OGR_G_IsEmpty(geometry))
        return false;
    pk_line *line = fetch_vertices(reading, geometry, role);
    drop_useless_vertices(reading, line);
    if (line->count == 0)
        return false;
    bool is_ring = role == PK_ROLE_SHELL || role == PK_ROLE_HOLE;
    line->closed = line->count > 1 && pk_same(line->points[0], line->points[line->count - 1]);
    if (is_ring && !line->closed && line->count > 2) {
        move_vertex(reading, 0, line->count++);
        line->closed = true;
        note(reading, PK_REPAIR_OPEN_RING);
    }
    if ((is_ring && line->count < 4) || (role == PK_ROLE_LINE && line->count < 2)) {
        note(reading, PK_REPAIR_COLLAPSED_PART);
        return false;
    }
    reading->shape.path_count++;
    return true;
}

/* GDAL limits how deep collections nest. */
static void add_geometry(reader *reading, OGRGeometryH geometry) { // NOLINT(misc-no-recursion)
    OGRwkbGeometryType type = wkbFlatten(OGR_G_GetGeometryType(geometry));
    if (type == wkbPoint || type == wkbLineString) {
        add_path(reading, geometry, type == wkbPoint ? PK_ROLE_POINT : PK_ROLE_LINE);
        return;
    }
    for (int i = 0; i < OGR_G_GetGeometryCount(geometry); i++) {
        OGRGeometryH part = OGR_G_GetGeometryRef(geometry, i);
        if (type != wkbPolygon && type != wkbTriangle)
            add_geometry(reading, part);
        else if (!add_path(reading, part, i == 0 ? PK_ROLE_SHELL : PK_ROLE_HOLE) && i == 0)
            return;
    }
}

static size_t count_paths(OGRGeometryH geometry) { // NOLINT(misc-no-recursion)
    int parts = OGR_G_GetGeometryCount(geometry);
    size_t count = parts == 0;
    for (int i = 0; i < parts; i++)
        count += count_paths(OGR_G_GetGeometryRef(geometry, i));
    return count;
}

static pk_shape_type type_of(OGRGeometryH geometry) {
    OGRwkbGeometryType type = wkbFlatten(OGR_G_GetGeometryType(geometry));
    if (type == wkbTriangle)
        return PK_SHAPE_POLYGON;
    return type <= wkbGeometryCollection ? (pk_shape_type)type : PK_SHAPE_MULTIPOLYGON;
}

static reader read_geometry(pk_arena *arena, OGRGeometryH geometry, bool keeps_repeats) {
    size_t most = count_paths(geometry);
    reader reading = {.arena = arena,
                      .keeps_repeats = keeps_repeats,
                      .shape = {.type = type_of(geometry), .paths = PK_NEW(arena, pk_path, most)}};
    if (OGR_G_Is3D(geometry))
        reading.shape.z = PK_NEW(arena, double *, most);
    if (OGR_G_IsMeasured(geometry))
        reading.shape.m = PK_NEW(arena, double *, most);
    add_geometry(&reading, geometry);
    return reading;
}

pk_stored_shape pk_shape_read(pk_arena *arena, void *geometry, unsigned *repairs) {
    reader reading = read_geometry(arena, geometry, false);
    *repairs |= reading.repairs;
    return reading.shape;
}

typedef struct decoding {
    pk_arena *arena;
    OGRGeometryH geometry;
    pk_stored_shape *shape;
} decoding;

static pk_status decode(void *context) {
    decoding *work = context;
    reader reading = read_geometry(work->arena, work->geometry, true);
    *work->shape = reading.shape;
    return reading.repairs ? PK_BAD_INPUT : PK_OK;
}

bool pk_shape_of_blob(pk_arena *arena, pk_bytes blob, pk_stored_shape *shape) {
    /* GeoPackage 1.3, clause 2.1.3: eight bytes, then an envelope whose size the flags give. */
    static const size_t header_bytes[8] = {8, 40, 56, 56, 72, SIZE_MAX, SIZE_MAX, SIZE_MAX};
    if (blob.count < header_bytes[0] || blob.start[0] != 'G' || blob.start[1] != 'P')
        return false;
    size_t skipped = header_bytes[(blob.start[3] >> 1) & 7];
    decoding work = {arena, NULL, shape};
    if (skipped >= blob.count || OGR_G_CreateFromWkbEx(blob.start + skipped, NULL, &work.geometry,
                                                       blob.count - skipped) != OGRERR_NONE)
        return false;
    pk_status status = OGR_G_HasCurveGeometry(work.geometry, false)
                           ? PK_BAD_INPUT
                           : pk_arena_try(arena, NULL, decode, &work, NULL);
    OGR_G_DestroyGeometry(work.geometry);
    if (status == PK_NO_MEMORY)
        pk_arena_fail(arena);
    return status == PK_OK;
}
