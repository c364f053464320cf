/* Junctions that move with their lines. Were the crossing of a road and a town's outline fixed, it
 * would pin the road where the coast crowds it. */
#pragma once

#include "operators/relax/forces.h"

/* Makes a movable node of each junction where lines of different priority meet, and all are
 * strands, unless it is `pinned`. */
void pk_find_movable_nodes(pk_arena *arena, pk_site *site, const bool *pinned);
pk_point pk_end_place(const pk_site *site, pk_strand_end end);
/* Whether an end of a strand is free to move. */
bool pk_end_is_movable(const pk_site *site, pk_strand_end end);
/* Whether the strands of each movable node still meet, in the same order; if not, `astray` is one
 * of them that has changed. */
bool pk_nodes_hold(const pk_site *site, const pk_site *before, size_t *astray);

/* Draws each movable node after the beads beside it, once `forces->moved` has their next places. */
void pk_move_nodes(pk_forces *forces);
