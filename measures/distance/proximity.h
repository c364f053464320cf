/* The points and edges of some features, indexed to tell what lies near a place or covers it. */
#pragma once

#include "geometry/dataset.h"
#include "geometry/index/box_tree.h"

typedef struct pk_feature_range {
    uint32_t from, to;
} pk_feature_range;

pk_feature_range pk_features_of_layer(const pk_dataset *dataset, uint32_t layer);
bool pk_range_has(const pk_dataset *dataset, pk_feature_range range, pk_role role);

/* An edge, or a point as an edge of no length. A polygon lies left of its edges. */
typedef struct pk_feature_edge {
    pk_point from, to;
    uint32_t feature;
    pk_role role;
} pk_feature_edge;

typedef struct pk_proximity {
    PK_LIST(pk_feature_edge) edges; /* the tree's items */
    pk_box_tree tree;
} pk_proximity;

pk_proximity pk_proximity_build(pk_arena *arena, const pk_dataset *dataset, pk_feature_range range);
static inline pk_proximity pk_proximity_of_all(pk_arena *arena, const pk_dataset *dataset) {
    return pk_proximity_build(arena, dataset,
                              (pk_feature_range){0, (uint32_t)dataset->feature_count});
}
/* The data set need not be sorted by layer. */
pk_proximity pk_proximity_of_layer(pk_arena *arena, const pk_dataset *dataset, uint32_t layer);

/* The shortest way between two things. */
typedef struct pk_approach {
    double distance;
    pk_point here, there;
    const pk_feature_edge *edge; /* that `there` lies on; NULL if nothing was near */
} pk_approach;

pk_approach pk_approach_edge(pk_point from, pk_point to, const pk_feature_edge *edge);
/* From a line or a single point to the nearest edge within `reach`. */
pk_approach pk_approach_nearest(const pk_proximity *index, pk_line line, double reach);

/* An edge of a polygon that covers the place, or NULL. */
const pk_feature_edge *pk_covering(const pk_proximity *index, pk_point place);

/* Whether a line comes within `reach` of a feature, or lies inside one. */
static inline bool pk_reaches(const pk_proximity *index, pk_line line, double reach) {
    return pk_approach_nearest(index, line, reach).edge || pk_covering(index, line.points[0]);
}
