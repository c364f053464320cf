/* Junctions that move with their lines. Were the crossing of a road and a town's outline fixed, it
 * would pin the road where the coast crowds it. */
#ifndef PK_OPERATORS_SITE_MOVABLE_NODES_H
#define PK_OPERATORS_SITE_MOVABLE_NODES_H

#include "operators/relax/forces.h"

/* Makes a knot of each junction where lines of different priority meet, and all are strands, unless
 * it is `pinned`. */
void pk_tie_knots(pk_arena *arena, pk_site *site, const bool *pinned);
pk_point pk_knot_place(const pk_site *site, pk_knot_end end);
/* Whether an end of a strand is free to move. */
bool pk_is_knotted(const pk_site *site, pk_knot_end end);
/* Whether the strands of each knot still meet, in the same order; if not, `astray` is one of them
 * that has changed. */
bool pk_knots_hold(const pk_site *site, const pk_site *before, size_t *astray);

/* Draws each knot after the beads beside it, once `forces->moved` has their next places. */
void pk_draw_knots(pk_forces *forces);

#endif
