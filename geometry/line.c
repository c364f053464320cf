#include "geometry/line.h"

#include <stdlib.h>

double pk_line_length(pk_line line) {
    double length = 0;
    for (size_t i = 1; i < line.count; i++)
        length += pk_distance(line.points[i - 1], line.points[i]);
    return length;
}

double pk_line_area(pk_line line) {
    double twice = 0;
    for (size_t i = 2; i < line.count; i++)
        twice += pk_cross(pk_sub(line.points[i - 1], line.points[0]),
                          pk_sub(line.points[i], line.points[0]));
    return twice / 2;
}

double pk_line_area_from(pk_line line, pk_point first, pk_point last) {
    pk_point own_last = line.points[line.count - 1];
    if (line.closed)
        return pk_line_area(line);
    return pk_line_area(line) +
           pk_line_area((pk_line){(pk_point[]){first, line.points[0], own_last, last}, 4, false});
}

pk_box pk_line_box(pk_line line) {
    pk_box box = pk_box_empty();
    for (size_t i = 0; i < line.count; i++)
        box = pk_box_with(box, line.points[i]);
    return box;
}

pk_line pk_line_copy(pk_arena *arena, pk_line line) {
    line.points = PK_COPY(arena, pk_point, line.points, line.count);
    return line;
}

void pk_points_reverse(pk_point *points, size_t count) {
    for (size_t i = 0; i < count / 2; i++) {
        pk_point swapped = points[i];
        points[i] = points[count - 1 - i];
        points[count - 1 - i] = swapped;
    }
}

void pk_points_append(pk_arena *arena, pk_point_list *list, const pk_point *points, size_t count) {
    for (size_t i = 0; i < count; i++)
        PK_PUSH(arena, *list, points[i]);
}

double *pk_line_along(pk_arena *arena, pk_line line) {
    double *along = PK_NEW(arena, double, line.count);
    for (size_t i = 0; i < line.count; i++)
        along[i] = i ? along[i - 1] + pk_distance(line.points[i - 1], line.points[i]) : 0;
    return along;
}

pk_line pk_line_resample(pk_arena *arena, pk_line line, double step) {
    if (line.count < 2)
        return pk_line_copy(arena, line);
    const double *along = pk_line_along(arena, line);
    double length = along[line.count - 1];
    size_t edges = (size_t)pk_max(round(length / step), line.closed ? 3 : 1);
    pk_line even = {PK_NEW(arena, pk_point, edges + 1), edges + 1, line.closed};
    for (size_t i = 0, j = 1; i < edges; i++) {
        double at = length * (double)i / (double)edges;
        while (j + 1 < line.count && along[j] <= at)
            j++;
        double span = along[j] - along[j - 1];
        even.points[i] =
            pk_lerp(line.points[j - 1], line.points[j], span > 0 ? (at - along[j - 1]) / span : 0);
    }
    even.points[edges] = line.points[line.count - 1];
    return even;
}

pk_line pk_line_densify(pk_arena *arena, pk_line line, double step) {
    size_t most = line.count + (size_t)(pk_line_length(line) / step) + 1;
    pk_line dense = {PK_NEW(arena, pk_point, most), 0, line.closed};
    for (size_t i = 0; i < line.count; i++) {
        size_t parts = i ? (size_t)ceil(pk_distance(line.points[i - 1], line.points[i]) / step) : 0;
        for (size_t k = 1; k < parts; k++)
            dense.points[dense.count++] =
                pk_lerp(line.points[i - 1], line.points[i], (double)k / (double)parts);
        dense.points[dense.count++] = line.points[i];
    }
    return dense;
}

double pk_line_distance_squared(pk_line line, pk_point place) {
    double least = INFINITY;
    for (size_t i = 1; i < line.count; i++)
        least = pk_min(least, pk_edge_distance_squared(place, line.points[i - 1], line.points[i]));
    return least;
}

bool pk_same_line(pk_line one, pk_line other) {
    for (size_t i = 0; i < one.count && one.count == other.count; i++)
        if (!pk_same(one.points[i], other.points[i]))
            return false;
    return one.count == other.count;
}

size_t pk_nearest_vertex(pk_line line, pk_point place) {
    size_t best = 0;
    for (size_t i = 1; i < line.count; i++)
        if (pk_distance_squared(line.points[i], place) <
            pk_distance_squared(line.points[best], place))
            best = i;
    return best;
}

int pk_line_crossings(pk_line line, pk_point p) {
    int crossings = 0;
    for (size_t i = 1; i < line.count; i++) {
        pk_point a = line.points[i - 1];
        pk_point b = line.points[i];
        if ((a.y <= p.y) == (b.y <= p.y))
            continue;
        double side = pk_cross(pk_sub(b, a), pk_sub(p, a));
        crossings += a.y <= p.y ? side > 0 : -(side < 0);
    }
    return crossings;
}

void pk_line_cuts(pk_arena *arena, pk_line line, double y, pk_double_list *xs) {
    for (size_t i = 1; i < line.count; i++) {
        pk_point a = line.points[i - 1];
        pk_point b = line.points[i];
        if ((a.y <= y) != (b.y <= y))
            PK_PUSH(arena, *xs, pk_lerp(a, b, (y - a.y) / (b.y - a.y)).x);
    }
}

pk_line pk_line_with_an_edge(pk_arena *arena, pk_line line) {
    if (line.count != 1)
        return line;
    return (pk_line){PK_COPY(arena, pk_point, ((pk_point[]){*line.points, *line.points}), 2), 2,
                     false};
}

pk_line pk_line_offset(pk_arena *arena, pk_line line, const double *distances) {
    pk_line moved = pk_line_copy(arena, line);
    const pk_point *p = line.points;
    for (size_t i = !line.closed; i + 1 < line.count; i++) {
        pk_point ahead = pk_add(pk_unit(pk_sub(p[i], p[i ? i - 1 : line.count - 2])),
                                pk_unit(pk_sub(p[i + 1], p[i])));
        moved.points[i] = pk_add_scaled(p[i], pk_left_of(pk_unit(ahead)), distances[i]);
    }
    if (line.closed && line.count)
        moved.points[line.count - 1] = moved.points[0];
    return moved;
}

/* The monotone chain of Andrew (1979). */
pk_line pk_convex_hull(pk_arena *arena, pk_point_list points) {
    qsort(points.items, points.count, sizeof(pk_point), pk_compare_by_point);
    pk_point *hull = PK_NEW(arena, pk_point, 2 * points.count);
    size_t count = 0;
    for (size_t i = 0, kept = 1; i + 1 < 2 * points.count; i++) {
        pk_point next = points.items[i < points.count ? i : 2 * points.count - 2 - i];
        kept = i == points.count ? count : kept;
        while (count > kept && pk_cross(pk_sub(hull[count - 1], hull[count - 2]),
                                        pk_sub(next, hull[count - 1])) <= 0)
            count--;
        hull[count++] = next;
    }
    return (pk_line){hull, count, true};
}

pk_point pk_outermost(pk_line ring, pk_point direction) {
    pk_point found = *ring.points;
    for (size_t i = 1; i < ring.count; i++)
        found = pk_dot(pk_sub(ring.points[i], found), direction) > 0 ? ring.points[i] : found;
    return found;
}

void pk_points_lead_to(pk_arena *arena, pk_point_list *list, pk_point point) {
    if (!list->count || !pk_same(list->items[list->count - 1], point))
        PK_PUSH(arena, *list, point);
}
