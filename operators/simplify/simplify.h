#pragma once

#include "operators/site/site.h"

/* Thins `lines`, one for each strand, of invisible detail, with no chord that passes another vertex
 * or a point feature. For operators that leave a smooth, dense curve. False if all the lines are
 * still the strands' own. */
bool pk_thin_curves(pk_arena *arena, const pk_site *site, pk_line *lines);
