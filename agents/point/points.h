/* What the kinds of agent for points share. */
#pragma once

#include "agents/core/kinds.h"
#include "geometry/graph/graph.h"
#include "model/working_map.h"
#include "operators/displace/setting.h"

/* Wakes a symbol's agent, and brings the symbol up to date. */
void pk_wake_symbol(pk_scheduler *scheduler, pk_agent agent, pk_symbol *symbol);

/* Wakes a symbol to give way to a more important one that it collides with. */
void pk_wake_outranked(pk_scheduler *scheduler, const pk_agent_kind *kind, pk_symbol *symbol,
                       const pk_symbol *winner);

/* Which points hold the lines that they lie on. */

/* The graph without the pins of points that will follow their line; `graph` itself if there is no
 * such point. */
const pk_graph *pk_unpin_points(pk_working_map *working, const pk_graph *graph);
