#include "measures/buildings/solid.h"

#include "measures/distance/polygon_gaps.h"

static void move(const pk_feature *walls, pk_point step) {
    for (const pk_path *path = walls->paths; path < walls->paths + walls->path_count; path++)
        for (pk_point *p = path->line.points; p < path->line.points + path->line.count; p++)
            *p = pk_add(*p, step);
}

pk_placed pk_placed_of(pk_arena *arena, const pk_feature *building) {
    pk_solid *own = PK_NEW(arena, pk_solid, 1);
    own->walls = pk_walls_of(arena, building);
    pk_point centre = pk_centre_of(&own->walls);
    move(&own->walls, pk_scale(centre, -1));
    own->box = pk_wall_box_of(own->walls.paths->line);
    own->extent = pk_feature_box(&own->walls);
    own->area = pk_polygon_area(&own->walls);
    return (pk_placed){own, centre};
}

pk_feature pk_solid_drawn(pk_arena *arena, const pk_solid *solid, pk_point place) {
    pk_feature drawn = solid->walls;
    drawn.paths = PK_COPY(arena, pk_path, drawn.paths, drawn.path_count);
    for (size_t p = 0; p < drawn.path_count; p++)
        drawn.paths[p].line = pk_line_copy(arena, drawn.paths[p].line);
    move(&drawn, place);
    return drawn;
}

/* The shortest way from some edges to a solid at the origin. */
typedef struct nearest {
    double squared;
    pk_point way;
    bool crosses;
} nearest;

static void note_way(nearest *best, pk_point p, pk_point a, pk_point b, double sign) {
    pk_point way = pk_sub(p, pk_lerp(a, b, pk_edge_share(p, a, b)));
    if (pk_dot(way, way) < best->squared)
        *best = (nearest){pk_dot(way, way), pk_scale(way, sign), best->crosses};
}

static void approach(nearest *best, const pk_feature *walls, pk_point a, pk_point b) {
    pk_point edge = pk_sub(b, a);
    pk_box box = pk_box_grown(pk_box_of_edge(a, b), sqrt(best->squared));
    for (const pk_path *path = walls->paths; path < walls->paths + walls->path_count; path++)
        for (const pk_point *p = path->line.points; p + 1 < path->line.points + path->line.count;
             p++) {
            if (!pk_boxes_meet(box, pk_box_of_edge(p[0], p[1])))
                continue;
            pk_point wall = pk_sub(p[1], p[0]);
            best->crosses |=
                pk_cross(edge, pk_sub(p[0], a)) * pk_cross(edge, pk_sub(p[1], a)) < 0 &&
                pk_cross(wall, pk_sub(a, p[0])) * pk_cross(wall, pk_sub(b, p[0])) < 0;
            if (best->crosses)
                return;
            note_way(best, p[0], a, b, 1);
            note_way(best, a, p[0], p[1], -1);
            note_way(best, b, p[0], p[1], -1);
        }
}

/* Boxes are as far apart at least as they are along any of their sides. */
static void try_axis(pk_parting *best, const pk_solid *own, pk_point axis, pk_point offset,
                     double other_half) {
    double along = pk_dot(offset, axis), gap = fabs(along) - pk_half_extent(own, axis) - other_half;
    if (gap > best->gap)
        *best = (pk_parting){gap, along < 0 ? pk_scale(axis, -1) : axis};
}

pk_parting pk_parting_of(pk_placed own, pk_placed other, double reach) {
    const pk_solid *a = own.solid, *b = other.solid;
    pk_point step = pk_sub(other.place, own.place),
             offset = pk_sub(a->box.middle, pk_add(b->box.middle, step));
    pk_point axes[] = {a->box.axis, pk_left_of(a->box.axis), b->box.axis, pk_left_of(b->box.axis)};
    pk_parting boxes = {.gap = -INFINITY};
    for (size_t i = 0; i < PK_COUNT(axes) && boxes.gap < reach; i++)
        try_axis(&boxes, a, axes[i], offset, pk_half_extent(b, axes[i]));
    nearest best = {.squared = reach * reach};
    for (size_t p = 0; p < b->walls.path_count && boxes.gap < reach; p++) {
        pk_line ring = b->walls.paths[p].line;
        for (size_t i = 1; i < ring.count && !best.crosses; i++)
            approach(&best, &a->walls, pk_add(ring.points[i - 1], step),
                     pk_add(ring.points[i], step));
    }
    if (boxes.gap < 0 &&
        (best.crosses || pk_polygon_covers(&a->walls, pk_add(*b->walls.paths->line.points, step)) ||
         pk_polygon_covers(&b->walls, pk_sub(*a->walls.paths->line.points, step))))
        return boxes;
    return (pk_parting){best.squared < reach * reach ? sqrt(best.squared) : reach,
                        best.squared > 0 ? pk_unit(best.way) : boxes.away};
}

pk_parting pk_parting_from_edge(pk_placed own, pk_point from, pk_point to, double reach) {
    const pk_solid *solid = own.solid;
    from = pk_sub(from, own.place);
    to = pk_sub(to, own.place);
    pk_point normal =
        pk_same(from, to) ? pk_left_of(solid->box.axis) : pk_left_of(pk_unit(pk_sub(to, from)));
    normal = pk_dot(normal, from) > 0 ? pk_scale(normal, -1) : normal;
    double depth = pk_dot(pk_sub(solid->box.middle, from), normal) - pk_half_extent(solid, normal);
    nearest best = {.squared = reach * reach};
    if (depth < reach)
        approach(&best, &solid->walls, from, to);
    if (depth < 0 && (best.crosses || pk_polygon_covers(&solid->walls, from)))
        return (pk_parting){depth, normal};
    return (pk_parting){best.squared < reach * reach ? sqrt(best.squared) : reach,
                        best.squared > 0 ? pk_unit(best.way) : normal};
}
