#include "measures/topology/contacts.h"

#include "geometry/index/line_tree.h"
#include "geometry/predicates.h"

typedef struct tally {
    pk_line line;
    size_t count;
} tally;

static void count_if_meeting(void *context, uint32_t one, uint32_t other) {
    tally *t = context;
    const pk_point *p = t->line.points;
    t->count += !pk_edges_adjoin(t->line, one, other) &&
                pk_edges_meet(p[one], p[one + 1], p[other], p[other + 1]);
}

size_t pk_count_self_intersections(pk_arena *arena, pk_line line) {
    /* An open line that ends where it began does not cross itself there. */
    line.closed = line.count > 1 && pk_same(line.points[0], line.points[line.count - 1]);
    tally t = {line, 0};
    pk_line_tree tree = pk_tree_of_edges(arena, line);
    pk_box_tree_pairs(&tree.boxes, count_if_meeting, &t);
    return t.count;
}

static bool holds_a_third(const pk_line_tree *vertices, pk_point from, pk_point to,
                          double hairline) {
    pk_strip strip = pk_strip_along(from, to, hairline, hairline);
    size_t held = 0;
    for (pk_box_search search = pk_box_tree_search(&vertices->boxes, pk_box_empty());
         held <= 2 && pk_strip_next(&search, &strip);)
        held += pk_edge_distance_squared(vertices->line.points[search.item], from, to) <=
                hairline * hairline;
    return held > 2;
}

size_t pk_count_self_overlaps(pk_arena *arena, pk_line line, double hairline) {
    bool loop = line.count > 1 && pk_same(line.points[0], line.points[line.count - 1]);
    pk_line_tree vertices =
        pk_tree_of_vertices(arena, (pk_line){line.points, line.count - loop, false});
    size_t count = 0;
    for (size_t i = 1; i < line.count; i++)
        count += holds_a_third(&vertices, line.points[i - 1], line.points[i], hairline);
    return count;
}
