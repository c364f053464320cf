/* A polygon is the signed sum of the strips under its edges, so the area that two share is that of
 * the strips' overlaps. That needs no overlay, which would cost more than the search that asks. */
#include "measures/buildings/likeness.h"

#include "measures/buildings/footprint.h"

/* With its centre at the origin, and an area of 1. */
static pk_feature normalized(pk_arena *arena, const pk_feature *polygon) {
    pk_feature walls = pk_walls_of(arena, polygon);
    pk_point centre = pk_centre_of(&walls);
    double factor = 1 / sqrt(pk_polygon_area(&walls));
    for (const pk_path *path = walls.paths; path < walls.paths + walls.path_count; path++)
        for (pk_point *p = path->line.points; p < path->line.points + path->line.count; p++)
            *p = pk_scale(pk_sub(*p, centre), factor);
    return walls;
}

static double height_at(const pk_point *edge, double x) {
    return edge[0].y + (edge[1].y - edge[0].y) * (x - edge[0].x) / (edge[1].x - edge[0].x);
}

/* The signed area under the lower of two edges. */
static double shared_strip(const pk_point *a, const pk_point *b) {
    double from = pk_max(pk_min(a[0].x, a[1].x), pk_min(b[0].x, b[1].x)),
           to = pk_min(pk_max(a[0].x, a[1].x), pk_max(b[0].x, b[1].x));
    if (!(from < to))
        return 0;
    double a0 = height_at(a, from), a1 = height_at(a, to), b0 = height_at(b, from),
           b1 = height_at(b, to), d0 = fabs(a0 - b0), d1 = fabs(a1 - b1);
    double apart = (a0 - b0) * (a1 - b1) < 0 ? (d0 * d0 + d1 * d1) / (d0 + d1) : d0 + d1;
    double area = (to - from) * (a0 + a1 + b0 + b1 - apart) / 4;
    return (a[0].x < a[1].x) == (b[0].x < b[1].x) ? area : -area;
}

double pk_likeness(pk_arena *scratch, const pk_feature *one, const pk_feature *other) {
    if (!(pk_polygon_area(one) > 0 && pk_polygon_area(other) > 0))
        return 0;
    PK_SCRATCH_SCOPE(scratch);
    pk_feature a = normalized(scratch, one), b = normalized(scratch, other);
    double shared = 0;
    for (const pk_path *p = a.paths; p < a.paths + a.path_count; p++)
        for (const pk_path *q = b.paths; q < b.paths + b.path_count; q++)
            for (size_t i = 0; i + 1 < p->line.count; i++)
                for (size_t k = 0; k + 1 < q->line.count; k++)
                    shared += shared_strip(p->line.points + i, q->line.points + k);
    shared = pk_clamp(shared, 0, 1);
    return shared / (2 - shared);
}
