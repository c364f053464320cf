/* Which limits hold where on a graph: on each span, the strictest of its owners'. */
#pragma once

#include "geometry/graph/graph.h"
#include "model/clearance.h"

/* What one survey looks at: the lines with one size of disc, among a range of arcs. */
typedef struct pk_beat {
    double epsilon;
    uint32_t first_arc, end_arc;
} pk_beat;

static inline bool pk_is_in_beat(pk_beat beat, uint32_t arc) {
    return arc >= beat.first_arc && arc < beat.end_arc;
}

typedef struct pk_effective_limits {
    const pk_graph *graph;
    const pk_limits ***limits; /* [arc][span] */
    PK_LIST(double) epsilons;  /* those that occur */
    PK_LIST(pk_beat) beats;    /* which cover the graph */
    double widest_gap;         /* the greatest pk_widest_gap */
    bool pairs_differ;         /* in the gap that they need */
    const int *priorities;     /* the highest of each arc; NULL if they are all the same */
    bool has_loners;           /* no two arcs keep clear of each other */
} pk_effective_limits;

pk_effective_limits pk_effective_limits_of(pk_arena *arena, const pk_graph *graph,
                                           const pk_dataset *dataset, const pk_spec *spec);

/* Tightens `limits` to meet `other` too. Importances and operators follow the higher priority. */
void pk_limits_tighten(pk_limits *limits, const pk_limits *other);

static inline const pk_limits *pk_limits_at(const pk_effective_limits *effective, uint32_t arc,
                                            double station) {
    return effective->limits[arc][pk_span_at(&effective->graph->arcs[arc], station)];
}

/* The smallest pocket that can be seen is as large as a dot of the pen. With a fine pen that is
 * less than a right angle leaves, 0.054 ε²; but the faces of a coverage keep those. */
static inline double pk_least_pocket(const pk_limits *limits) {
    double least = limits->is_face ? 0.075 : 0.01;
    return pk_max(limits->line_width * limits->line_width, least * pow(pk_epsilon(limits), 2));
}
