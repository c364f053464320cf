#include "geometry/index/line_tree.h"

#include "geometry/line.h"

static pk_line_tree build(pk_arena *arena, pk_line line, size_t span) {
    size_t count = line.count - span;
    pk_box *boxes = PK_NEW(arena, pk_box, count);
    for (size_t i = 0; i < count; i++)
        boxes[i] = pk_box_of_edge(line.points[i], line.points[i + span]);
    return (pk_line_tree){line, pk_box_tree_build(arena, boxes, count), span};
}

pk_line_tree pk_tree_of_vertices(pk_arena *arena, pk_line line) {
    return build(arena, line, 0);
}

pk_line_tree pk_tree_of_edges(pk_arena *arena, pk_line line) {
    return build(arena, line, line.count > 1);
}

pk_box_tree pk_tree_of_runs(pk_arena *arena, pk_line line) {
    size_t count = (line.count + PK_RUN_EDGES - 2) / PK_RUN_EDGES;
    pk_box *boxes = PK_NEW(arena, pk_box, count);
    for (size_t i = 0; i < count; i++)
        boxes[i] = pk_line_box(pk_line_run(line, i));
    return pk_box_tree_build(arena, boxes, count);
}

int pk_run_crossings(const pk_box_tree *runs, pk_line line, pk_point place) {
    int crossings = 0;
    pk_box ray = {place.x, place.y, INFINITY, place.y};
    PK_TREE_EACH (search, runs, ray)
        crossings += pk_line_crossings(pk_line_run(line, search.item), place);
    return crossings;
}

static double item_distance_squared(const pk_line_tree *tree, uint32_t item, pk_point place) {
    return pk_edge_distance_squared(place, tree->line.points[item],
                                    tree->line.points[item + tree->span]);
}

double pk_line_tree_nearest(const pk_line_tree *tree, pk_point place, uint32_t *item) {
    double least = item_distance_squared(tree, *item, place);
    for (pk_box_search search = pk_box_tree_search(&tree->boxes, pk_box_empty());
         pk_box_tree_next_nearer(&search, place, least);) {
        double squared = item_distance_squared(tree, search.item, place);
        if (squared < least) {
            least = squared;
            *item = search.item;
        }
    }
    return sqrt(least);
}

pk_strip pk_strip_along(pk_point from, pk_point to, double aside, double beyond) {
    pk_point direction = pk_same(from, to) ? (pk_point){1, 0} : pk_unit(pk_sub(to, from));
    return (pk_strip){from, direction, pk_distance(from, to), aside, beyond};
}

/* Along the strip and across it. */
static pk_point in_strip(const pk_strip *strip, pk_point place) {
    pk_point offset = pk_sub(place, strip->origin);
    return (pk_point){pk_dot(strip->direction, offset), pk_cross(strip->direction, offset)};
}

static pk_portion clip_to_range(pk_portion part, double from, double to, double low, double high) {
    if (from == to)
        return from < low || from > high ? (pk_portion){0, 0} : part;
    double at_low = (low - from) / (to - from);
    double at_high = (high - from) / (to - from);
    return (pk_portion){pk_max(part.from, pk_min(at_low, at_high)),
                        pk_min(part.to, pk_max(at_low, at_high))};
}

pk_portion pk_strip_clip(const pk_strip *strip, pk_point from, pk_point to) {
    pk_point a = in_strip(strip, from);
    pk_point b = in_strip(strip, to);
    pk_portion part =
        clip_to_range((pk_portion){0, 1}, a.x, b.x, -strip->beyond, strip->length + strip->beyond);
    return clip_to_range(part, a.y, b.y, -strip->aside, strip->aside);
}

/* Two rectangles meet unless an axis of one separates them. */
static bool strip_meets(const void *shape, pk_box box) {
    const pk_strip *strip = shape;
    pk_point half = {(box.east - box.west) / 2, (box.north - box.south) / 2};
    pk_point corner = pk_sub((pk_point){box.west, box.south}, strip->origin);
    pk_point apart = pk_add_scaled(pk_add(corner, half), strip->direction, -strip->length / 2);
    double slack = 1e-12 * (strip->length + half.x + half.y); /* for rounding, where they touch */
    double reach = strip->length / 2 + strip->beyond + slack;
    double aside = strip->aside + slack;
    double cosine = fabs(strip->direction.x);
    double sine = fabs(strip->direction.y);
    return fabs(pk_dot(strip->direction, apart)) <= reach + half.x * cosine + half.y * sine &&
           fabs(pk_cross(strip->direction, apart)) <= aside + half.x * sine + half.y * cosine &&
           fabs(apart.x) <= half.x + reach * cosine + aside * sine &&
           fabs(apart.y) <= half.y + reach * sine + aside * cosine;
}

bool pk_strip_next(pk_box_search *search, const pk_strip *strip) {
    return pk_box_tree_next_meeting(search, strip_meets, strip);
}
