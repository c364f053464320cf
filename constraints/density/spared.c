#include "constraints/density/spared.h"

static const double ROUNDING_MM = 1e-6;

bool pk_is_spared(const pk_case *subject, uint32_t feature, pk_point place) {
    const pk_proximity *spared = subject->lineage.spared;
    if (!spared)
        return false;
    double rounding = ROUNDING_MM * subject->spec->ground_per_mm;
    PK_TREE_EACH (search, &spared->tree, pk_box_around(place, rounding)) {
        const pk_feature_edge *edge = &spared->edges.items[search.item];
        if (edge->feature == feature &&
            pk_edge_distance_squared(place, edge->from, edge->to) <= rounding * rounding)
            return true;
    }
    return false;
}

static bool has_any_in(const pk_proximity *spared, uint32_t feature, pk_box box) {
    PK_TREE_EACH (search, &spared->tree, box)
        if (spared->edges.items[search.item].feature == feature)
            return true;
    return false;
}

pk_line_list pk_stretches_not_spared(pk_arena *arena, const pk_case *subject, uint32_t feature,
                                     pk_line line) {
    pk_line_list left = {0};
    const pk_proximity *spared = subject->lineage.spared;
    if (!spared || line.count < 2 || !has_any_in(spared, feature, pk_line_box(line))) {
        PK_PUSH(arena, left, line);
        return left;
    }
    line = pk_line_densify(arena, line,
                           pk_epsilon(pk_limits_of(subject, subject->source, feature)) / 4);
    for (size_t from = 0, to = 0; from + 1 < line.count; from = ++to) {
        while (to + 1 < line.count &&
               !pk_is_spared(subject, feature, pk_lerp(line.points[to], line.points[to + 1], 0.5)))
            to++;
        if (to > from)
            PK_PUSH(arena, left,
                    (pk_line){line.points + from, to - from + 1,
                              line.closed && to - from + 1 == line.count});
    }
    return left;
}
