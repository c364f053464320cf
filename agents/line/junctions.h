/* Brings into an agent all lines of the junctions that may move (operators/site/movable_nodes.h).
 */
#pragma once

#include "agents/core/agent.h"
#include "agents/line/world.h"

/* Where a reach ends on a junction of lines that differ in priority, adds a reach on each. */
void pk_enlist_at_junctions(pk_arena *arena, const pk_world *world, pk_agent *agent);
