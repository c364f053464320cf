/* One continuous field of shifts, from the lines that have moved and those that have stayed. */
#include "operators/spread/cluster.h"

/* A shift fades over this many times its length, gently enough that nothing folds. */
static const double FADING_SHIFTS = 5;
static const double ON_LINE_MM = 1e-6;

typedef struct sum {
    pk_point shift;
    double weight;
} sum;

/* Weights fall with the square of the distance, so between two lines the field is linear. */
static bool add_beam(const pk_truss *truss, uint32_t beam, pk_point place, double range, sum *all) {
    const pk_joint *from = pk_joint_at(truss, beam), *to = pk_joint_at(truss, beam + 1);
    double share = pk_edge_share(place, from->home, to->home);
    double squared = pk_distance_squared(place, pk_lerp(from->home, to->home, share));
    if (squared >= range * range)
        return false;
    pk_point shift = pk_lerp(pk_sub(from->trial, from->home), pk_sub(to->trial, to->home), share);
    double hair = ON_LINE_MM * truss->ground_per_mm;
    if (squared <= hair * hair) {
        *all = (sum){shift, 1};
        return true;
    }
    double taper = 1 - squared / (range * range);
    double weight = taper * taper * pk_distance(from->home, to->home) / squared;
    double reach = pk_fading_range(truss, pk_norm(shift));
    double fade = pk_max(1 - squared / (reach * reach), 0);
    all->shift = pk_add_scaled(all->shift, shift, weight * fade * fade);
    all->weight += weight;
    return false;
}

double pk_field_range(const pk_truss *truss) {
    return FADING_SHIFTS * truss->greatest_reach;
}

double pk_fading_range(const pk_truss *truss, double shift) {
    return pk_min(FADING_SHIFTS * shift + truss->widest_gap / 2, pk_field_range(truss));
}

pk_point pk_shift_field_at(const pk_moving_plate *const *plates, size_t count, pk_point place,
                           int priority) {
    sum all = {0};
    for (size_t p = 0; p < count; p++) {
        const pk_truss *truss = &plates[p]->truss;
        double range = pk_field_range(truss);
        PK_GRID_EACH (slot, &truss->beams, pk_box_around(place, range + truss->longest_beam)) {
            uint32_t beam = truss->beams.items[slot];
            if (!pk_ends_arc(truss, beam) &&
                truss->posts.items[beam].limits->priority >= priority &&
                add_beam(truss, beam, place, range, &all))
                return all.shift;
        }
    }
    return all.weight > 0 ? pk_scale(all.shift, 1 / all.weight) : all.shift;
}

/* A point on a vertex of a line that moves stays on that vertex, to the last bit. */
static bool joint_under(const pk_truss *truss, pk_point home, pk_point *place) {
    PK_GRID_EACH (slot, &truss->beams, pk_box_around(home, 0)) {
        const pk_joint *joint = pk_joint_at(truss, truss->beams.items[slot]);
        if (pk_same(joint->home, home)) {
            *place = joint->trial;
            return true;
        }
    }
    return false;
}

static pk_point carried_point(const pk_moving_plate *const *plates, size_t count, pk_point home,
                              const pk_limits *limits) {
    pk_point shift = pk_shift_field_at(plates, count, home, limits->priority);
    double length = pk_norm(shift), reach = 0.99 * limits->max_displacement;
    pk_point place = home;
    for (size_t p = 0; p < count && length > 0 && length <= reach; p++)
        if (joint_under(&plates[p]->truss, home, &place))
            return place;
    if (length < PK_LEAST_STEP_MM * plates[0]->truss.ground_per_mm)
        return home;
    return pk_add_scaled(home, shift, pk_min(reach / length, 1));
}

double pk_lag_of_points(const pk_working_map *working, const pk_moving_plate *plate,
                        uint32_t feature, const pk_feature *now) {
    double lag = 0;
    for (size_t p = 0; p < now->path_count; p++)
        if (now->paths[p].role == PK_ROLE_POINT)
            lag = pk_max(
                lag,
                pk_distance(*now->paths[p].line.points,
                            carried_point(plate->leaders, plate->leader_count,
                                          *plate->dataset.features[feature].paths[p].line.points,
                                          pk_feature_limits(working, feature))));
    return lag;
}

void pk_carry_points(pk_view *trial, const pk_moving_plate *plate, uint32_t feature,
                     const pk_moving_plate *const *leaders, size_t count) {
    const pk_feature *now = pk_view_feature(trial, feature),
                     *first = &plate->dataset.features[feature];
    pk_path *paths = PK_COPY(trial->working->scratch, pk_path, now->paths, now->path_count);
    bool moves = false;
    for (size_t p = 0; p < now->path_count; p++) {
        if (paths[p].role != PK_ROLE_POINT)
            continue;
        pk_point place = carried_point(leaders, count, *first->paths[p].line.points,
                                       pk_feature_limits(trial->working, feature));
        if (pk_same(place, *paths[p].line.points))
            continue;
        paths[p].line.points = PK_COPY(trial->working->arena, pk_point, &place, 1);
        moves = true;
    }
    if (moves)
        pk_change_redraw(trial, feature, paths, now->path_count);
}
