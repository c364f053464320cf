/* Where lines run together beyond what agents could mend, and every look would cost much: on ground
 * that they blacken, or along metres of paper. No agent wakes there, and the audit reports it. */
#pragma once

#include "agents/core/agent.h"
#include "agents/line/world.h"

/* Notes in the world, once it is segmented, what lies on or beside such ground. */
void pk_find_solid_ink(pk_world *world, pk_arena *scratch);

bool pk_lies_in_solid_ink(const pk_world *world, pk_point place);

static inline bool pk_is_in_solid_ink(const pk_world *world, uint32_t arc, double station) {
    return world->in_solid_ink && world->in_solid_ink[pk_map_piece_at(&world->map, arc, station)];
}

bool pk_reaches_solid_ink(pk_arena *scratch, const pk_world *world, const pk_reach *reaches,
                          size_t count);
