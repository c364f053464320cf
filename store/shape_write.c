/* Paths go straight to bytes: an OGR geometry for each of a million states would cost more than
 * storing them does. */
#include <ogr_api.h>
#include <string.h>

#include "store/shape.h"

enum {
    SINGLE_TO_MULTI = PK_SHAPE_MULTIPOINT - PK_SHAPE_POINT,
    WITH_Z = 1000,
    WITH_M = 2000,
    PART_HEADER_BYTES = 1 + 4 + 4 + 4, /* byte order, type, rings, vertices */
    BLOB_HEADER_BYTES = 8 + 4 * sizeof(double),
    FLAG_XY_ENVELOPE = 2,
    IS_LITTLE_ENDIAN = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
};

typedef struct encoder {
    const pk_stored_shape *shape;
    unsigned char *start, *next;
} encoder;

static pk_shape_type type_of_role(pk_role role) {
    if (role == PK_ROLE_POINT)
        return PK_SHAPE_POINT;
    return role == PK_ROLE_LINE ? PK_SHAPE_LINE : PK_SHAPE_POLYGON;
}

static size_t count_parts(const pk_stored_shape *shape) {
    size_t count = 0;
    for (size_t i = 0; i < shape->path_count; i++)
        count += shape->paths[i].role != PK_ROLE_HOLE;
    return count;
}

pk_shape_type pk_shape_fitting_type(pk_stored_shape shape) {
    if (shape.path_count == 0 || shape.type == PK_SHAPE_COLLECTION)
        return shape.type;
    pk_shape_type single = type_of_role(shape.paths[0].role);
    for (size_t i = 1; i < shape.path_count; i++)
        if (type_of_role(shape.paths[i].role) != single)
            return PK_SHAPE_COLLECTION;
    bool multi = shape.type >= PK_SHAPE_MULTIPOINT || count_parts(&shape) > 1;
    return multi ? (pk_shape_type)(single + SINGLE_TO_MULTI) : single;
}

pk_box pk_shape_box(pk_stored_shape shape) {
    pk_box box = pk_box_empty();
    for (size_t i = 0; i < shape.path_count; i++)
        box = pk_box_union(box, pk_line_box(shape.paths[i].line));
    return box;
}

bool pk_shapes_coincide(pk_stored_shape a, pk_stored_shape b) {
    return pk_same_paths(&(pk_feature){.paths = a.paths, .path_count = a.path_count},
                         &(pk_feature){.paths = b.paths, .path_count = b.path_count});
}

static void put(encoder *out, const void *bytes, size_t count) {
    memcpy(out->next, bytes, count);
    out->next += count;
}

static void put_count(encoder *out, size_t count) {
    put(out, &(uint32_t){(uint32_t)count}, sizeof(uint32_t));
}

static void put_type(encoder *out, pk_shape_type type) {
    *out->next++ = IS_LITTLE_ENDIAN;
    put_count(out, (size_t)type + (out->shape->z ? WITH_Z : 0) + (out->shape->m ? WITH_M : 0));
}

static void put_path(encoder *out, size_t path) {
    const pk_stored_shape *shape = out->shape;
    pk_line line = shape->paths[path].line;
    if (shape->paths[path].role != PK_ROLE_POINT)
        put_count(out, line.count);
    for (size_t i = 0; i < line.count; i++) {
        put(out, &line.points[i], sizeof(pk_point));
        if (shape->z)
            put(out, &shape->z[path][i], sizeof(double));
        if (shape->m)
            put(out, &shape->m[path][i], sizeof(double));
    }
}

static pk_bytes put_shape(encoder *out) {
    const pk_stored_shape *shape = out->shape;
    pk_shape_type type = pk_shape_fitting_type(*shape);
    if (type >= PK_SHAPE_MULTIPOINT) {
        put_type(out, type);
        put_count(out, count_parts(shape));
    }
    for (size_t path = 0; path < shape->path_count; path++) {
        pk_role role = shape->paths[path].role;
        if (role != PK_ROLE_HOLE)
            put_type(out, type_of_role(role));
        if (role == PK_ROLE_SHELL) {
            size_t end = path + 1;
            while (end < shape->path_count && shape->paths[end].role == PK_ROLE_HOLE)
                end++;
            put_count(out, end - path);
        }
        put_path(out, path);
    }
    return (pk_bytes){out->start, (size_t)(out->next - out->start)};
}

static encoder begin(pk_arena *arena, const pk_stored_shape *shape) {
    size_t vertex_bytes = sizeof(double) * (2U + (shape->z != NULL) + (shape->m != NULL));
    size_t most = BLOB_HEADER_BYTES + PART_HEADER_BYTES;
    for (size_t i = 0; i < shape->path_count; i++)
        most += PART_HEADER_BYTES + shape->paths[i].line.count * vertex_bytes;
    unsigned char *start = PK_NEW(arena, unsigned char, most);
    return (encoder){shape, start, start};
}

void *pk_shape_geometry(pk_arena *arena, pk_stored_shape shape) {
    PK_SCRATCH_SCOPE(arena);
    encoder out = begin(arena, &shape);
    pk_bytes wkb = put_shape(&out);
    OGRGeometryH geometry = NULL;
    OGR_G_CreateFromWkbEx(wkb.start, NULL, &geometry, wkb.count);
    return geometry;
}

pk_bytes pk_shape_blob(pk_arena *arena, pk_stored_shape shape, int32_t srs_id) {
    encoder out = begin(arena, &shape);
    pk_box box = pk_shape_box(shape);
    put(&out, (unsigned char[]){'G', 'P', 0, FLAG_XY_ENVELOPE | IS_LITTLE_ENDIAN}, 4);
    put(&out, &srs_id, sizeof srs_id);
    put(&out, (double[]){box.west, box.east, box.south, box.north}, 4 * sizeof(double));
    return put_shape(&out);
}
