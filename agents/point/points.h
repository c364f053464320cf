/* The steps by which point features are generalized. Unless the rules give a `symbol_size`, a
 * cluster to aggregate or a relation to repair by moving, points stay as they are. */
#ifndef PK_AGENTS_POINT_POINTS_H
#define PK_AGENTS_POINT_POINTS_H

#include "agents/core/turn.h"

bool pk_rules_draw_symbols(const pk_spec *spec);

/* Clusters become areas of another layer. */
void pk_aggregate_points(pk_working_map *working);
/* Of a layer's symbols that collide, the most important stays, or stands for the rest. */
void pk_thin_points(pk_working_map *working);
/* Symbols move clear of lines and of each other, and off forbidden ground. Done before the graph,
 * this leaves the lines room to move while the guard still keeps each point on its side. Done
 * again once they have settled, it also carries the points along with them. */
void pk_place_points(pk_working_map *working);

/* The graph without the pins of points that will follow their line; `graph` itself if there is no
 * such point. */
const pk_graph *pk_unpin_points(pk_working_map *working, const pk_graph *graph);

#endif
