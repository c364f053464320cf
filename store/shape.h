/* A feature's geometry on its way between a file and the paths of a data set. */
#pragma once

#include "geometry/dataset.h"

/* No plane of the Earth reaches this far, in any unit down to the millimetre. Formats without NaN
 * mark a missing coordinate with a huge one. */
#define PK_FARTHEST_COORDINATE 1e11

/* The codes of ISO 13249-3, which GDAL uses too. */
typedef enum pk_shape_type {
    PK_SHAPE_ANY,
    PK_SHAPE_POINT,
    PK_SHAPE_LINE,
    PK_SHAPE_POLYGON,
    PK_SHAPE_MULTIPOINT,
    PK_SHAPE_MULTILINE,
    PK_SHAPE_MULTIPOLYGON,
    PK_SHAPE_COLLECTION
} pk_shape_type;

typedef struct pk_stored_shape {
    pk_shape_type type;
    pk_path *paths;
    size_t path_count;
    double **z, **m; /* [path][vertex], or NULL */
} pk_stored_shape;

/* What reading had to change. */
typedef enum pk_repair {
    PK_REPAIR_NO_GEOMETRY,
    PK_REPAIR_UNREADABLE,
    PK_REPAIR_CURVE,
    PK_REPAIR_NOT_FINITE,
    PK_REPAIR_OPEN_RING,
    PK_REPAIR_COLLAPSED_PART,
    PK_REPAIR_COUNT
} pk_repair;

typedef struct pk_bytes {
    const unsigned char *start;
    size_t count;
} pk_bytes;

/* From an OGRGeometryH without curves. Sets bit `1 << repair` of `*repairs` for each repair. */
pk_stored_shape pk_shape_read(pk_arena *arena, void *geometry, unsigned *repairs);

/* The shape's own type if its paths still fit that, or else the nearest type that they do fit. */
pk_shape_type pk_shape_fitting_type(pk_stored_shape shape);

/* `source` with other paths, which take Z and M by their stations on its own. An end within
 * `end_reach` of one of the source's is taken to be that end, moved. */
pk_stored_shape pk_shape_redrawn(pk_arena *arena, pk_stored_shape source, pk_path *paths,
                                 size_t path_count, double end_reach);

/* Exactly `from` at a share of 0, and `to` at 1, even if the other is NAN. */
static inline double pk_value_between(double from, double to, double share) {
    if (share <= 0)
        return from;
    return share >= 1 ? to : from + (to - from) * share;
}

/* Whether values begin at the start of a path and end at its end, even if it is or becomes closed:
 * M differs between them, or Z does although they are one place. */
bool pk_shape_keeps_start(pk_stored_shape shape);

/* A feature for each, which borrows its paths. */
pk_feature *pk_features_of_shapes(pk_arena *arena, pk_stored_shape *const *shapes, size_t count);

/* As a new OGRGeometryH, or NULL if GDAL fails, and as a GeoPackage's blob. The shape must have a
 * path. */
void *pk_shape_geometry(pk_arena *arena, pk_stored_shape shape);
pk_bytes pk_shape_blob(pk_arena *arena, pk_stored_shape shape, int32_t srs_id);

/* Keeps vertices that repeat. False if the blob is not a sound GeoPackage geometry. */
bool pk_shape_of_blob(pk_arena *arena, pk_bytes blob, pk_stored_shape *shape);

pk_box pk_shape_box(pk_stored_shape shape);
/* Whether they have the same paths in the plane, vertex for vertex. */
bool pk_shapes_coincide(pk_stored_shape a, pk_stored_shape b);
