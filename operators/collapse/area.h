/* Polygons that are too thin or too small give way to a line or a point. */
#pragma once

#include "geometry/index/box_tree.h"
#include "operators/registry.h"

/* The map as it was before any polygon collapsed. */
typedef struct pk_area_neighbours {
    pk_dataset before;
    pk_box_tree tree; /* of its features */
    pk_box *boxes;
} pk_area_neighbours;

static inline bool pk_is_polygon(const pk_feature *feature) {
    return feature->path_count && feature->paths->role == PK_ROLE_SHELL;
}

/* A shell with its holes. */
pk_feature pk_largest_part(const pk_feature *feature);
