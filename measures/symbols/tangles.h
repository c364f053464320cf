/* Where the beams of a truss have come to cross. */
#pragma once

#include "measures/symbols/truss.h"

/* Those of the beams that cross another of them at the joints' `trial` places, and do not on the
 * map. */
pk_index_list pk_find_tangled_beams(pk_arena *arena, const pk_truss *truss, pk_index_list beams);
