/* The edges of some lines, indexed by place. */
#pragma once

#include "geometry/index/box_tree.h"
#include "geometry/index/grid.h"
#include "geometry/line.h"

typedef struct pk_edge {
    pk_point from, to;
    uint32_t line, vertex; /* `from` is this vertex of this line */
} pk_edge;

typedef struct pk_edge_index {
    pk_grid grid;
    pk_edge *edges; /* indexed by the grid's items; a long edge is listed once for each part */
    size_t edge_count;
    pk_box_tree runs; /* of edges in a row; empty unless it was built for far searches */
} pk_edge_index;

typedef struct pk_nearest {
    const pk_edge *edge; /* NULL if the index is empty */
    double distance;
} pk_nearest;

static inline pk_point pk_nearest_on(const pk_edge *edge, pk_point p) {
    return pk_lerp(edge->from, edge->to, pk_edge_share(p, edge->from, edge->to));
}

pk_edge_index pk_edge_index_build(pk_arena *arena, const pk_line *lines, size_t line_count,
                                  double cell_size);
/* The same with a tree as well, for places far from every line, where the grid alone is slow. */
pk_edge_index pk_edge_index_build_far(pk_arena *arena, const pk_line *lines, size_t line_count,
                                      double cell_size);
/* The nearest edge, or any within `near_enough`, which spares most searches along a line. `hint`,
 * if not NULL, is an edge that is probably close: the answer for the point before. */
pk_nearest pk_edge_index_near(const pk_edge_index *index, pk_point p, const pk_edge *hint,
                              double near_enough);

static inline pk_nearest pk_edge_index_nearest(const pk_edge_index *index, pk_point p,
                                               const pk_edge *hint) {
    return pk_edge_index_near(index, p, hint, 0);
}
