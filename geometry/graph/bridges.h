/* Lines that only cross, as at a bridge, have a node in the graph but no vertex in common. Assembly
 * leaves such a node out of a line that is straight there, and slides it aside along one that has
 * been bent. Neither moves a line visibly, or over any vertex. */
#pragma once

#include "geometry/graph/graph.h"

/* The most that a line is moved. */
#define PK_BRIDGE_SLACK_MM 0.005

/* Sets the `bridges` of the arcs, which are to be drawn as in `tracks`; NULL if that is yet to be
 * decided. `scratch` is rewound. */
void pk_mark_bridges(pk_arena *scratch, pk_graph *graph, const pk_dataset *dataset,
                     const pk_track *tracks, double ground_per_mm);

/* Frees an assembled line of its bridges, in place. `bridges` has one for each vertex. */
void pk_release_bridges(pk_arena *scratch, pk_line *line, pk_bridge *bridges);

/* Takes out of the paths the inner vertices that noding has put on the edges of `before`. */
void pk_drop_nodes(pk_arena *scratch, pk_feature *feature, const pk_feature *before);
