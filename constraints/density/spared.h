/* The stretches that the rules of density allow to be cut from features that stay. */
#pragma once

#include "constraints/case.h"
#include "measures/distance/proximity.h"

/* Whether a place on a source feature lies on such a stretch, to within rounding. */
static inline bool pk_is_spared(const pk_case *subject, uint32_t feature, pk_point place) {
    const pk_proximity *spared = subject->lineage.spared;
    if (!spared)
        return false;
    double rounding = 1e-6 * subject->spec->ground_per_mm;
    PK_TREE_EACH (search, &spared->tree, pk_box_around(place, rounding)) {
        const pk_feature_edge *edge = &spared->edges.items[search.item];
        if (edge->feature == feature &&
            pk_edge_distance_squared(place, edge->from, edge->to) <= rounding * rounding)
            return true;
    }
    return false;
}
