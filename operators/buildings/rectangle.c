/* The least size of a building, and the rectangle that stands in when nothing else is legible. */
#include "operators/buildings/outline.h"

/* Just enough that rounding leaves it above the limits. */
static const double MARGIN = 1 + 1e-5;

/* It grows evenly. If it is then too narrow, the width is fixed and the length follows from the
 * area, or stays as far as the building had the least area. */
pk_feature pk_enlarge_building(pk_arena *arena, const pk_feature *walls, const pk_limits *limits) {
    pk_wall_box box = pk_wall_box_of(walls->paths->line);
    double growth = pk_least_building_area(limits) / pk_polygon_area(walls),
           side = pk_max(limits->min_width, pk_is_round(walls) ? 0 : limits->min_edge);
    if (growth <= 1 && box.width >= (1 - PK_BUILDING_SLACK) * side)
        return (pk_feature){0};
    double across = pk_max(sqrt(growth), side / box.width),
           along = pk_is_round(walls) ? across
                                      : pk_max(pk_max(growth / across, 1 / sqrt(pk_max(growth, 1))),
                                               side / box.length);
    return pk_stretched(arena, walls, box.axis, MARGIN * along, MARGIN * across, 0);
}

pk_feature pk_rectangle_for(pk_arena *arena, const pk_feature *walls, const pk_limits *limits) {
    static const pk_point corners[] = {{-1, -1}, {1, -1}, {1, 1}, {-1, 1}, {-1, -1}};
    pk_wall_box box = pk_wall_box_of(walls->paths->line);
    /* A long building keeps its length, and a compact one its proportions. */
    double fill = pk_line_area(walls->paths->line) / (box.length * box.width),
           length = box.length * pow(fill, box.width / (box.length + box.width)),
           width = fill * box.length * box.width / length;
    pk_point centre = pk_centre_of(walls);
    pk_feature result = *walls;
    result.paths = PK_NEW(arena, pk_path, result.path_count = 1);
    *result.paths = (pk_path){{PK_NEW(arena, pk_point, 5), 5, true}, PK_ROLE_SHELL};
    for (size_t i = 0; i < PK_COUNT(corners); i++)
        result.paths->line.points[i] = pk_add(
            centre,
            pk_turned((pk_point){corners[i].x * length / 2, corners[i].y * width / 2}, box.axis));
    pk_feature larger = pk_enlarge_building(arena, &result, limits);
    return larger.path_count ? larger : result;
}

static const char *apply(pk_view *trial, pk_arguments *arguments) {
    (void)arguments;
    return pk_reshape_building(trial, pk_rectangle_for);
}

const pk_operator pk_rectangle_operator = {
    .name = "rectangle",
    .summary = "Draws a building as a rectangle of its area and direction, and of legible size",
    .action = "draw it as a rectangle",
    .kinds = PK_FOR_OUTLINES,
    .apply = apply,
};
