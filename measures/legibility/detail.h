/* Detail within one line that is too fine to resolve. */
#pragma once

#include "geometry/line.h"

/* Edges that run beside another of the same line (Blana 2022). Marks both edges of each pair, not
 * neighbours, of which one runs within `least_gap` of the side of the other for more than half of
 * that other's length. The line must be tidy. */
bool *pk_find_bottlenecks(pk_arena *arena, pk_line line, double least_gap);

/* Corners so acute that their legs merge (Blana 2022). Marks both edges of each acute corner at
 * which one lies wholly within `least_gap` of the side of the other. The line must be tidy. */
bool *pk_find_sharp_corners(pk_arena *arena, pk_line line, double least_gap);
