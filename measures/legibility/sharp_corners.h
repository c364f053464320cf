/* Corners so acute that their legs merge (Blana 2022). */
#pragma once

#include "geometry/line.h"

/* Marks both edges of each acute corner at which one lies wholly within `least_gap` of the side of
 * the other. The line must be tidy. */
bool *pk_find_sharp_corners(pk_arena *arena, pk_line line, double least_gap);
