/* The geometry of all layers, without attributes: those stay in the input until it is written. */
#pragma once

#include <stdint.h>

#include "geometry/neatline.h"

typedef enum pk_role { PK_ROLE_POINT, PK_ROLE_LINE, PK_ROLE_SHELL, PK_ROLE_HOLE } pk_role;

/* A point, a line or a ring, as the source has it but with no point repeated in a row.
 * Holes follow their shell. `line.closed` is set on rings and on lines that end where they start.
 */
typedef struct pk_path {
    pk_line line;
    pk_role role;
} pk_path;

typedef PK_LIST(pk_path) pk_path_list;

typedef struct pk_feature {
    int64_t fid;
    uint32_t layer;
    uint32_t rule; /* index into the specification's limits */
    pk_path *paths;
    size_t path_count; /* 0 for a feature with no geometry, or one that was eliminated */
    bool is_masked;    /* a stretch of contour that is in the data, but is not drawn */
    bool is_index;     /* an index contour */
    bool is_solid;     /* a building, or a built-up block: it is no part of any planar graph */
    bool keeps_start;  /* its closed paths keep their starts, where Z or M begins and ends */
} pk_feature;

typedef struct pk_dataset {
    const char **layer_names;
    size_t layer_count;
    pk_feature *features; /* by layer; never reordered */
    size_t feature_count;
    /* Vertices of edges that are no coast, such as the cut along 180°; NULL if there are none. */
    const struct pk_point_table *frame;
    /* The plate of each layer, numbered from 0; NULL if there is one, and no solid. Layers on
     * different plates overprint, and are not noded together. */
    const uint32_t *plates;
    const pk_neatline *neatline; /* where its source was clipped; NULL if it was not */
} pk_dataset;

static inline uint32_t pk_plate_of(const pk_dataset *dataset, uint32_t feature) {
    return dataset->plates ? dataset->plates[dataset->features[feature].layer] : 0;
}
size_t pk_count_plates(const pk_dataset *dataset);
/* The same features, of which only those on the plate have paths. Solids are on none. */
pk_dataset pk_dataset_of_plate(pk_arena *arena, const pk_dataset *dataset, size_t plate);

/* A copy with its own features. Their paths are shared. */
pk_dataset pk_dataset_copy(pk_arena *arena, const pk_dataset *dataset);
/* A copy with its own features and paths. The points are shared. */
pk_dataset pk_dataset_fork(pk_arena *arena, const pk_dataset *dataset);

/* One past a path and, if it is a shell, its holes. */
static inline size_t pk_part_end(const pk_feature *feature, size_t path) {
    size_t end = path + 1;
    while (feature->paths[path].role == PK_ROLE_SHELL && end < feature->path_count &&
           feature->paths[end].role == PK_ROLE_HOLE)
        end++;
    return end;
}

/* Those paths as a feature of their own. They are borrowed. */
pk_feature pk_part_at(const pk_feature *feature, size_t path);
/* The part with the largest shell, likewise. */
pk_feature pk_largest_part(const pk_feature *feature);

static inline size_t pk_count_vertices(const pk_path *paths, size_t path_count) {
    size_t count = 0;
    for (size_t i = 0; i < path_count; i++)
        count += paths[i].line.count;
    return count;
}

/* Of a feature that has paths. */
static inline bool pk_is_multipart(const pk_feature *feature) {
    return pk_part_end(feature, 0) < feature->path_count;
}

/* Whether it has rings, and nothing else. */
bool pk_has_only_rings(const pk_feature *feature);

pk_box pk_feature_box(const pk_feature *feature);
/* Of all its lines and rings. */
double pk_feature_length(const pk_feature *feature);
/* Shells less holes. */
double pk_polygon_area(const pk_feature *feature);
bool pk_polygon_covers(const pk_feature *feature, pk_point place);
/* Vertex for vertex, and in the same roles. */
bool pk_same_paths(const pk_feature *one, const pk_feature *other);
