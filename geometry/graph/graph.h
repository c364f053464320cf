/* A planar graph of the layers of each plate.
 *
 * Paths are noded where they cross or touch, and a stretch that several paths share is one arc.
 * An arc runs between junctions (three or more edges) and free ends; it runs on through places
 * where one feature merely ends and the next begins. A cycle with no junction is a closed arc.
 * The direction, the start and the order of arcs depend on coordinates alone, so neither a ring's
 * start vertex nor its direction has any effect on the result. */
#pragma once

#include "geometry/dataset.h"
#include "geometry/track.h"

typedef struct pk_owner {
    uint32_t feature, path;
    int side; /* of the arc on which the feature's interior lies: 1 left, -1 right, 0 for a line */
} pk_owner;

/* A stretch of an arc with one set of owners. It starts where the span before it ends. */
typedef struct pk_span {
    double to_station;
    pk_owner *owners;
    size_t owner_count;
} pk_span;

/* The end of an arc at which its lines only cross others: see bridges.h. */
typedef struct pk_bridge {
    float slack; /* how far the lines may move to be rid of the node; 0 if this is no bridge */
    bool stays;  /* they may keep the node, since the others leave it */
} pk_bridge;

typedef struct pk_arc {
    pk_track source; /* stations start at 0 */
    pk_span *spans;  /* at least one */
    size_t span_count;
    double *pins; /* rising stations of the vertices, an open arc's ends aside, that must not move:
                     a point feature lies there, or a path turns back or keeps its start */
    size_t pin_count;
    pk_bridge bridges[2]; /* at its start and its end; zeroed until they are marked */
} pk_arc;

static inline double pk_arc_length(const pk_arc *arc) {
    return pk_track_last(arc->source);
}

/* One step of a path: an arc's stretch, with 0 <= from_station < to_station <= its length. */
typedef struct pk_arc_use {
    uint32_t arc;
    bool reversed;
    double from_station, to_station;
} pk_arc_use;

/* A closed path's first use starts at the end of an arc, or where the path turns back, so a ring
 * without spikes is a list of whole arcs. */
typedef struct pk_route {
    pk_arc_use *uses; /* none for a point, a solid, or a path with no length */
    size_t use_count;
    double start_station; /* where the source's first vertex lies, within the first use */
} pk_route;

typedef struct pk_graph {
    pk_arc *arcs;
    size_t arc_count;
    pk_point *junctions;
    size_t junction_count;
    size_t neatline_junction_count; /* the last so many, where a line only leaves the neatline */
    pk_point *obstacles;            /* point features that lie on no line */
    size_t obstacle_count;
    pk_route **routes; /* [feature][path] */
    /* With several plates, the graph of each. The arcs above are theirs, one plate after another,
     * and may cross; the junctions and obstacles are left to them. */
    const struct pk_graph *plates;
    uint32_t first_arc; /* of a plate's graph, in the whole */
} pk_graph;

static inline const pk_graph *pk_graph_of_plate(const pk_graph *graph, size_t plate) {
    return graph->plates ? &graph->plates[plate] : graph;
}

/* The graph lives in `arena`; `scratch` is rewound before the return. */
pk_graph pk_graph_build(pk_arena *arena, pk_arena *scratch, const pk_dataset *dataset);

/* The source of each arc. */
pk_track *pk_graph_tracks(pk_arena *arena, const pk_graph *graph);

/* The span that holds a station, which on a closed arc may lie in any turn. */
size_t pk_span_at(const pk_arc *arc, double station);

/* The features of `dataset`, redrawn along `tracks` (one for each arc), each path in its source's
 * direction. A path along arcs that are all unchanged comes back as it was, plus those of its
 * nodes that are not marked as bridges. */
pk_dataset pk_graph_assemble(pk_arena *arena, const pk_graph *graph, const pk_dataset *dataset,
                             const pk_track *tracks);
