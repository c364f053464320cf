/* The steps of pk_graph_build, and the numbered vertices and edges that they pass on. */
#pragma once

#include "geometry/graph/graph.h"

#define PK_NODING_NONE UINT32_MAX

/* An edge from a vertex to itself stands for a path that is a single point. */
typedef struct pk_noding_edge {
    uint32_t from, to;
    uint32_t next; /* the next edge with the same higher vertex */
} pk_noding_edge;

typedef struct pk_noding {
    const pk_dataset *dataset;
    pk_point *points;
    size_t point_count, point_capacity;
    uint32_t *steps;      /* the vertices of all paths, one path after another */
    uint32_t *first_step; /* of each path, and one past the last */
    size_t path_count;
    pk_noding_edge *edges; /* each once, in the order in which paths first take them */
    size_t edge_count;
    uint32_t *first_edge; /* of each vertex, among the edges whose higher vertex it is */
} pk_noding;

/* Numbers the vertices, but lists no edges yet. `scratch` is rewound. */
pk_noding pk_noding_of(pk_arena *arena, pk_arena *scratch, const pk_dataset *dataset);
void pk_noding_list_edges(pk_arena *arena, pk_noding *noding);
/* The edge between two vertices, in either direction, or PK_NODING_NONE. */
uint32_t pk_noding_edge_between(const pk_noding *noding, uint32_t a, uint32_t b);

/* An edge must be led through `vertex`. */
typedef struct pk_noding_split {
    uint32_t low, high; /* the edge's vertices */
    uint32_t vertex;
    bool near_miss; /* the vertex is within rounding of the edge, but nothing touches */
    double order;   /* rises from `low` to `high` */
} pk_noding_split;

typedef struct pk_noding_twins {
    uint32_t one, other;
} pk_noding_twins;

typedef struct pk_noding_clashes {
    PK_LIST(pk_noding_twins) twins; /* vertices within rounding of each other */
    PK_LIST(pk_noding_split) splits;
    pk_point_list crossings; /* new vertices, numbered on from the noding's own */
    size_t crossed_pairs;    /* of edges; several may share one crossing */
} pk_noding_clashes;

/* How near a vertex must be to an edge to lie on it. */
double pk_noding_tolerance(const pk_noding *noding);
/* Where edges meet other than at a common vertex, of the pairs with a vertex that is `suspect`
 * (NULL: all). The search is given up soon after it has found more than `most_splits`. */
pk_noding_clashes pk_noding_find_clashes(pk_arena *arena, const pk_noding *noding,
                                         const bool *suspect, double tolerance, size_t most_splits);

/* Nodes the paths, so that edges meet only at their ends. `scratch` is rewound. */
pk_noding pk_node_dataset(pk_arena *arena, pk_arena *scratch, const pk_dataset *dataset);

typedef struct pk_edge_place {
    uint32_t arc;
    uint32_t index; /* of the edge's first vertex in the arc */
} pk_edge_place;

/* Sets the graph's arcs and junctions. Returns, in `scratch`, where each edge went. */
pk_edge_place *pk_noding_chain(pk_arena *arena, pk_arena *scratch, const pk_noding *noding,
                               pk_graph *graph);
/* Sets the graph's routes, pins and obstacles. */
void pk_noding_route(pk_arena *arena, pk_arena *scratch, const pk_noding *noding,
                     const pk_edge_place *places, pk_graph *graph);
