/* The arcs of a graph, in short runs of edges, indexed by place. */
#pragma once

#include "geometry/graph/graph.h"
#include "geometry/index/box_tree.h"

typedef struct pk_edge_run {
    pk_line line;
    const pk_span *span;
    uint32_t arc;
} pk_edge_run;

typedef struct pk_arc_index {
    pk_edge_run *runs; /* indexed by the tree's items */
    pk_box_tree tree;
} pk_arc_index;

/* The features whose entry in `labels` is `label`. */
typedef struct pk_labelled {
    const uint32_t *labels;
    uint32_t label;
} pk_labelled;

pk_arc_index pk_arc_index_build(pk_arena *arena, const pk_graph *graph);

/* The side of the first arc to the west of `p` that faces it: twice the arc's index for its left,
 * and one more for its right. UINT32_MAX if there is none. */
uint32_t pk_bank_west_of(const pk_arc_index *index, pk_point p);

/* The distance to the nearest line of the features, or `reach` if none is nearer; only in the first
 * case is `place` set. */
double pk_nearest_line(const pk_arc_index *index, pk_labelled features, pk_point p, double reach,
                       pk_point *place);

/* Whether the way from `from` to `to` crosses the features' lines an odd number of times. */
bool pk_crosses_oddly(const pk_arc_index *index, pk_labelled features, pk_point from, pk_point to);
/* A point on the other edge's line counts as right of it, so that counts along paths add up. */
bool pk_edges_cross(pk_point a, pk_point b, pk_point c, pk_point d);
