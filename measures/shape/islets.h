/* Polygons too small to show, and the fields in which they lie. */
#pragma once

#include "geometry/graph/piece_index.h"
#include "geometry/index/box_tree.h"
#include "model/spec.h"

typedef struct pk_islet {
    pk_point centre;
    double area;
    uint32_t feature;
    pk_line shell;
    uint32_t field; /* the first islet of it */
    size_t field_size;
} pk_islet;

typedef struct pk_islets {
    PK_LIST(pk_islet) list; /* from west to east */
    pk_box_tree tree;       /* of their shells' boxes */
} pk_islets;

/* Fewer islets together are no field. */
enum { PK_FEWEST_IN_FIELD = 3 };

/* From the middle of one islet of the least size to that of the next. */
static inline double pk_islet_spacing(const pk_limits *limits) {
    return 2 * sqrt(limits->min_area / PK_PI) + pk_epsilon(limits);
}

/* Islets this close are of one field, and a polygon this close to one shows it. */
static inline double pk_field_reach(const pk_limits *limits) {
    return 2 * pk_islet_spacing(limits);
}

/* The small parts of a layer's polygons that have `too_small: typify`. */
pk_islets pk_find_islets(pk_arena *arena, const pk_spec *spec, const pk_dataset *dataset,
                         uint32_t layer);

/* A typified islet has at most twice the least area. */
#define PK_LARGEST_ISLET_AREAS 2.0
/* Whether a polygon has a part that may be one. */
bool pk_may_be_typified(const pk_limits *limits, const pk_feature *feature);
