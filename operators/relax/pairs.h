/* Which beads must keep apart in `relax`, and how far. */
#pragma once

#include "operators/relax/forces.h"

/* Fills the pairs, and each bead's `end_pair`. */
void pk_pair_beads(pk_arena *arena, pk_forces *forces);
