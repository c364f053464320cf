#include "operators/buildings/outline.h"

#include "model/clearance.h"

/* Walls within some 12° of parallel would meet far away. */
static const double LEAST_MEETING_SINE = 0.2;
enum { MOST_ROUNDS = 3 };

pk_wall pk_wall_at(pk_line ring, size_t index) {
    const pk_point *ends = ring.points + index % (ring.count - 1);
    return (pk_wall){pk_lerp(ends[0], ends[1], 0.5), pk_unit(pk_sub(ends[1], ends[0])),
                     pk_distance(ends[0], ends[1])};
}

pk_wall pk_walls_joined(pk_wall one, pk_wall other) {
    double share = other.length / (one.length + other.length);
    return (pk_wall){pk_lerp(one.middle, other.middle, share),
                     pk_unit(pk_lerp(one.direction, other.direction, share)),
                     one.length + other.length};
}

pk_point pk_walls_meet(pk_wall one, pk_wall other, pk_point corner) {
    double sine = pk_cross(other.direction, one.direction);
    return pk_add_scaled(other.middle, other.direction,
                         fabs(sine) < LEAST_MEETING_SINE
                             ? pk_dot(pk_sub(corner, other.middle), other.direction)
                             : pk_cross(pk_sub(one.middle, other.middle), one.direction) / sine);
}

pk_feature pk_stretched(pk_arena *arena, const pk_feature *walls, pk_point axis, double along,
                        double across, double radians) {
    pk_feature result = pk_walls_of(arena, walls);
    pk_point centre = pk_centre_of(walls),
             turned = pk_turned(axis, (pk_point){cos(radians), sin(radians)});
    for (const pk_path *path = result.paths; path < result.paths + result.path_count; path++)
        for (pk_point *p = path->line.points; p < path->line.points + path->line.count; p++) {
            pk_point from = pk_sub(*p, centre);
            *p = pk_add(centre, pk_turned((pk_point){along * pk_dot(axis, from),
                                                     across * pk_cross(axis, from)},
                                          turned));
        }
    return result;
}

static bool is_legible(const pk_feature *walls, const pk_limits *limits) {
    const double share = 1 - PK_BUILDING_SLACK;
    return pk_polygon_area(walls) >= pk_least_building_area(limits) &&
           pk_shortest_wall(walls).value >= share * limits->min_edge &&
           pk_most_crooked_corner(walls).value == 0 &&
           pk_least_width(walls, limits->min_width).value >= share * limits->min_width &&
           pk_narrowest(walls, false).width.value >= share * pk_gap_between(limits, limits);
}

/* Empty unless the result is a valid polygon. */
static pk_feature reshaped(pk_arena *arena, const pk_feature *walls, const pk_limits *limits,
                           pk_reshaping *reshape) {
    pk_feature result = reshape(arena, walls, limits);
    if (result.path_count)
        result = pk_walls_of(arena, &result);
    return result.path_count && pk_is_sound(&result) ? result : (pk_feature){0};
}

pk_feature pk_make_legible(pk_arena *arena, const pk_feature *walls, const pk_limits *limits) {
    pk_reshaping *const steps[] = {pk_simplify_walls, pk_square_walls, pk_widen_wings,
                                   pk_enlarge_building};
    pk_feature now = *walls;
    for (size_t i = 0; i < MOST_ROUNDS * PK_COUNT(steps); i++) {
        pk_feature next = reshaped(arena, &now, limits, steps[i % PK_COUNT(steps)]);
        now = next.path_count ? next : now;
        if ((next.path_count || !i) && is_legible(&now, limits))
            return now;
    }
    return pk_rectangle_for(arena, walls, limits);
}

const char *pk_reshape_building(pk_view *trial, pk_reshaping *reshape) {
    pk_working_map *working = trial->working;
    uint32_t feature = *trial->features.items;
    const pk_feature *before = pk_view_feature(trial, feature);
    pk_feature walls = pk_walls_of(working->scratch, before),
               after = reshaped(working->scratch, &walls, trial->limits, reshape);
    bool is_reversed = pk_line_area(before->paths->line) < 0;
    for (pk_path *path = after.paths; path && path < after.paths + after.path_count; path++) {
        path->line = pk_line_copy(working->arena, path->line);
        if (is_reversed)
            pk_points_reverse(path->line.points, path->line.count);
    }
    if (after.path_count)
        pk_change_redraw(trial, feature, after.paths, after.path_count);
    return NULL;
}
