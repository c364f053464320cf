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

/* `source` with other paths, which take Z and M from the nearest place on its own. */
pk_stored_shape pk_shape_redrawn(pk_arena *arena, pk_stored_shape source, pk_path *paths,
                                 size_t path_count);

/* As a new OGRGeometryH, or NULL if GDAL fails, and as a GeoPackage's blob. The shape must have a
 * path. */
void *pk_shape_geometry(pk_arena *arena, pk_stored_shape shape);
pk_bytes pk_shape_blob(pk_arena *arena, pk_stored_shape shape, int32_t srs_id);

/* Keeps vertices that repeat. False if the blob is not a sound GeoPackage geometry. */
bool pk_shape_of_blob(pk_arena *arena, pk_bytes blob, pk_stored_shape *shape);

pk_box pk_shape_box(pk_stored_shape shape);
/* Whether they have the same paths in the plane, vertex for vertex. */
bool pk_shapes_coincide(pk_stored_shape a, pk_stored_shape b);
