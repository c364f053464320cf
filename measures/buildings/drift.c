#include "measures/buildings/drift.h"

/* A building this near a line goes all the way with it, and at twice the distance not at all. */
static const double CLOSE_MM = 0.6;
/* A lesser move of the line is its smoothing. */
static const double LEAST_STEP_MM = 0.05;
static const double LEAST_TURN = 1.5 * PK_PI / 180, MOST_SKEW = 15 * PK_PI / 180;

pk_street_plan pk_street_plan_of(pk_arena *arena, const pk_spec *spec, const pk_dataset *source,
                                 const pk_dataset *map, const uint32_t *successors,
                                 uint32_t layer) {
    bool *is_gone = PK_NEW(arena, bool, source->feature_count);
    for (size_t f = 0; f < source->feature_count; f++)
        is_gone[f] = successors[f] == UINT32_MAX;
    return (pk_street_plan){pk_barriers_of(arena, spec, source, source, layer, is_gone),
                            pk_barriers_of(arena, spec, map, source, layer, NULL), successors};
}

pk_drift pk_drift_of(const pk_street_plan *plan, pk_placed before, const pk_frontages *lines) {
    const pk_spec *spec = plan->map.spec;
    double close = CLOSE_MM * spec->ground_per_mm, weights = 0;
    pk_drift drift = {0};
    for (const pk_frontage *was = lines->items; was < lines->items + lines->count; was++) {
        uint32_t line = plan->successors[was->feature];
        double farthest = pk_farthest_shift(&spec->limits[plan->map.map->features[line].rule]);
        pk_frontage now;
        /* Where the line now ends short of the place, that stretch has been dropped. */
        if (!pk_frontage_on(&plan->map, line, was->foot, 1.01 * farthest, was->direction, &now) ||
            (now.is_at_end && !was->is_at_end))
            continue;
        double gap = fabs(was->offset) - pk_half_extent(before.solid, pk_left_of(was->direction)),
               weight = 1 / (was->offset * was->offset + close * close / 100);
        drift.step = pk_add_scaled(drift.step, pk_sub(now.foot, was->foot),
                                   weight * pk_clamp(2 - gap / close, 0, 1));
        double skew = pk_turn_between_axes(before.solid->box.axis, was->course),
               turn = pk_turn_between_axes(was->course, now.course);
        if (weights == 0 && gap < close && fabs(skew) < MOST_SKEW && !was->is_at_end) {
            drift.radians = fabs(turn) > LEAST_TURN ? turn : 0;
            drift.course = now.course;
        }
        weights += weight;
    }
    bool has_moved = pk_norm(drift.step) > LEAST_STEP_MM * spec->ground_per_mm * weights;
    drift.step = pk_scale(drift.step, has_moved ? 1 / weights : 0);
    return drift;
}

uint32_t pk_line_crossed(const pk_street_plan *plan, const pk_frontages *lines, pk_point place) {
    for (const pk_frontage *was = lines->items; was < lines->items + lines->count; was++)
        if (pk_has_changed_side(&plan->map, plan->successors[was->feature], was, place))
            return plan->successors[was->feature];
    return UINT32_MAX;
}
