/* Bendsimplify (Wang and Müller 1998), without its exaggeration and combination of bends. */
#pragma once

#include "geometry/line.h"

/* The area of a bend closed by its base, times 0.75, over its compactness. */
double pk_bend_adjusted_size(pk_line bend);

/* Which vertices stay when every bend smaller than a half disc of diameter `tolerance` has given
 * way to its base, the smaller before its neighbours. The ends stay, and a ring keeps at least a
 * triangle. */
bool *pk_bendsimplify_marks(pk_arena *arena, pk_line line, double tolerance);
