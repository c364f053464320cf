#include "measures/distance/line_distances.h"

#include "base/sort.h"

typedef struct buffer {
    pk_arena *arena;
    pk_line_tree tree;
    double width;
    uint32_t nearest;
    PK_LIST(pk_portion) covered; /* of the edge in hand */
} buffer;

static pk_portion clip_to_disc(pk_point centre, double radius, pk_point from, pk_point to) {
    pk_point edge = pk_sub(to, from);
    pk_point offset = pk_sub(centre, from);
    double length = pk_norm(edge);
    double across = pk_cross(edge, offset) / length;
    if (fabs(across) >= radius)
        return (pk_portion){0, 0};
    double along = pk_dot(edge, offset) / length;
    double half_chord = sqrt(radius * radius - across * across);
    return (pk_portion){pk_max((along - half_chord) / length, 0),
                        pk_min((along + half_chord) / length, 1)};
}

/* The buffer of one edge is convex, so its strip and its two caps cover one portion. */
static pk_portion clip_to_item(const buffer *b, uint32_t item, pk_point from, pk_point to) {
    pk_point start = b->tree.line.points[item];
    pk_point end = b->tree.line.points[item + b->tree.span];
    pk_strip strip = pk_strip_along(start, end, b->width, 0);
    pk_portion parts[] = {pk_strip_clip(&strip, from, to), clip_to_disc(start, b->width, from, to),
                          clip_to_disc(end, b->width, from, to)};
    pk_portion all = {1, 0};
    for (size_t i = 0; i < PK_COUNT(parts); i++)
        if (parts[i].from < parts[i].to)
            all = (pk_portion){pk_min(all.from, parts[i].from), pk_max(all.to, parts[i].to)};
    return all;
}

/* Summed from the gaps, so that an edge wholly inside gives exactly 0. */
static double share_uncovered(const pk_portion *portions, size_t count) {
    double gaps = 0;
    double reached = 0;
    for (size_t i = 0; i < count; i++) {
        gaps += pk_max(portions[i].from - reached, 0);
        reached = pk_max(reached, portions[i].to);
    }
    return gaps + (1 - reached);
}

static double share_outside(buffer *b, pk_point from, pk_point to) {
    pk_strip strip = pk_strip_along(from, to, b->width, b->width);
    double distance = pk_line_tree_nearest(&b->tree, pk_lerp(from, to, 0.5), &b->nearest);
    if (fabs(distance - b->width) > strip.length / 2)
        return distance > b->width;
    b->covered.count = 0;
    for (pk_box_search search = pk_box_tree_search(&b->tree.boxes, pk_box_empty());
         pk_strip_next(&search, &strip);) {
        pk_portion part = clip_to_item(b, search.item, from, to);
        if (part.from < part.to)
            PK_PUSH(b->arena, b->covered, part);
    }
    PK_SORT(b->covered, pk_compare_doubles); /* by their starts */
    return share_uncovered(b->covered.items, b->covered.count);
}

double pk_share_in_buffer(pk_arena *arena, pk_line line, pk_line other, double width) {
    buffer b = {.arena = arena, .tree = pk_tree_of_edges(arena, other), .width = width};
    double length = 0;
    double outside = 0;
    for (size_t i = 1; i < line.count; i++) {
        double edge = pk_distance(line.points[i - 1], line.points[i]);
        length += edge;
        if (edge > 0)
            outside += edge * share_outside(&b, line.points[i - 1], line.points[i]);
    }
    return length > 0 ? 1 - outside / length : NAN;
}
