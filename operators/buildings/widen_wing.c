/* Two walls that are too near slide apart along their neighbours. The shorter goes further. */
#include "model/clearance.h"
#include "operators/buildings/outline.h"

enum { MOST_STEPS = 16 };

/* To the right, which is outwards. */
static void slide(pk_line ring, size_t index, double distance) {
    size_t count = ring.count - 1;
    pk_wall before = pk_wall_at(ring, index + count - 1), own = pk_wall_at(ring, index),
            after = pk_wall_at(ring, index + 1);
    own.middle = pk_add_scaled(own.middle, pk_left_of(own.direction), -distance);
    ring.points[index] = pk_walls_meet(before, own, ring.points[index]);
    ring.points[(index + 1) % count] = pk_walls_meet(after, own, ring.points[index + 1]);
    ring.points[count] = ring.points[0];
}

static bool widen_worst(const pk_feature *walls, bool is_inside, double goal) {
    pk_narrows worst = pk_narrowest(walls, is_inside);
    if (worst.width.value >= (1 - PK_BUILDING_SLACK) * goal)
        return false;
    double lack = (1 + 10 * PK_BUILDING_SLACK) * goal - worst.width.value, lengths[2];
    for (size_t i = 0; i < 2; i++)
        lengths[i] = pk_wall_at(walls->paths[worst.paths[i]].line, worst.walls[i]).length;
    for (size_t i = 0; i < 2; i++)
        slide(walls->paths[worst.paths[i]].line, worst.walls[i],
              (is_inside ? lack : -lack) * lengths[!i] / (lengths[0] + lengths[1]));
    return true;
}

pk_feature pk_widen_wings(pk_arena *arena, const pk_feature *walls, const pk_limits *limits) {
    /* What is too small, or narrow as a whole, has no wings to speak of. */
    if (pk_polygon_area(walls) < pk_least_building_area(limits) ||
        pk_wall_box_of(walls->paths->line).width < limits->min_width)
        return (pk_feature){0};
    pk_feature result = pk_walls_of(arena, walls);
    size_t steps = 0;
    while (steps < MOST_STEPS && (widen_worst(&result, true, limits->min_width) ||
                                  widen_worst(&result, false, pk_gap_between(limits, limits))))
        steps++;
    return steps ? result : (pk_feature){0};
}

static const char *apply(pk_view *trial, pk_arguments *arguments) {
    (void)arguments;
    return pk_reshape_building(trial, pk_widen_wings);
}

const pk_operator pk_widen_wing_operator = {
    .name = "widen_wing",
    .summary = "Widens the narrow wings of a building, and the slots between them",
    .action = "widen its narrow parts",
    .kinds = PK_FOR_OUTLINES,
    .apply = apply,
};
