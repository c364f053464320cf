/* Perkal's (1966) length of order epsilon: a line's length at a given coarseness. */
#pragma once

#include "geometry/line.h"

/* The area within `radius` of the line, less its two caps, over that band's width. NAN for a ring
 * that fits in a disc of that radius. The line must be tidy. */
double pk_epsilon_length(pk_arena *arena, pk_line line, double radius);
