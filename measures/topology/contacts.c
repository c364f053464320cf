#include "measures/topology/contacts.h"

#include "geometry/predicates.h"

static bool is_end_at(pk_line line, size_t edge, pk_point p) {
    return !line.closed && ((edge == 0 && pk_same(line.points[0], p)) ||
                            (edge + 2 == line.count && pk_same(line.points[edge + 1], p)));
}

static bool may_share_an_end(const pk_line *lines, uint32_t line, size_t edge,
                             const pk_edge *other) {
    pk_line own = lines[line];
    size_t apart = edge > other->vertex ? edge - other->vertex : other->vertex - edge;
    if (other->line == line && (apart == 1 || (own.closed && apart + 2 == own.count)))
        return true;
    for (size_t i = edge; i <= edge + 1; i++)
        if (is_end_at(own, edge, own.points[i]) &&
            is_end_at(lines[other->line], other->vertex, own.points[i]))
            return true;
    return false;
}

bool pk_find_contact(const pk_edge_index *edges, const pk_line *lines, uint32_t line, size_t from,
                     size_t to, pk_point *place) {
    for (size_t i = from; i < to; i++) {
        pk_point a = *place = lines[line].points[i];
        pk_point b = lines[line].points[i + 1];
        if (pk_same(a, b))
            return true;
        pk_box box = pk_box_of_edge(a, b);
        PK_GRID_EACH (slot, &edges->grid, box) {
            const pk_edge *other = &edges->edges[edges->grid.items[slot]];
            if ((other->line == line && other->vertex == i) ||
                !pk_boxes_meet(box, pk_box_of_edge(other->from, other->to)))
                continue;
            if (may_share_an_end(lines, line, i, other)
                    ? pk_edges_clash(a, b, other->from, other->to)
                    : pk_edges_meet(a, b, other->from, other->to))
                return true;
        }
    }
    return false;
}
