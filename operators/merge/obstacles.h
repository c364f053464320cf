/* What the fill between polygons of one layer must keep off. */
#pragma once

#include "geometry/geos/overlay.h"
#include "measures/distance/polygon_gaps.h"
#include "model/attributes/fields.h"
#include "operators/merge/rights.h"
#include "operators/registry.h"

typedef struct pk_merge_obstacles {
    const pk_working_map *working;
    uint32_t layer;
    pk_group_key key;
    const pk_merge_right *rights;
    pk_proximity others;   /* of what does not pass through, apart from the layer's polygons */
    pk_polygons *polygons; /* of each layer; none of one that passes through */
    bool *invalid;         /* for each feature of the layer: it cannot be merged */
    pk_point *homes;       /* a point in each part of the layer; NULL if no other has polygons */
} pk_merge_obstacles;

/* It lives in the working map's scratch. The caller fills `invalid` and `homes`. */
pk_merge_obstacles pk_merge_obstacles_of(const pk_working_map *working, uint32_t layer);

/* NULL if the rules bar merging. */
static inline const pk_choice *pk_merge_choice(const pk_limits *limits) {
    return pk_listed(limits->operators[PK_CLASS_AREA], &pk_merge_operator);
}

/* Whether two features may become one. */
bool pk_may_merge(const pk_merge_obstacles *self, uint32_t one, uint32_t other);

/* The points and edges within `reach` of a polygon that would join `feature`. If there are any,
 * `culprit` is set to the owner of one. */
pk_shapes pk_obstacles_near(pk_geos *geos, const pk_merge_obstacles *self, uint32_t feature,
                            pk_shape fill, double reach, uint32_t *culprit);

/* For a fill that crosses no outline, between the parts `one` and `other` of the layer: whether it
 * lies on ground that is not theirs, such as a lake or the sea. */
bool pk_is_foreign_ground(pk_geos *geos, const pk_merge_obstacles *self, uint32_t one,
                          uint32_t other, pk_shape fill);
