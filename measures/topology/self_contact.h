/* Where a line crosses itself or doubles back on itself (Blana 2022). Lines must be tidy. */
#pragma once

#include "geometry/line.h"

/* The number of pairs of edges that meet and are not neighbours. */
size_t pk_count_self_intersections(pk_arena *arena, pk_line line);
/* The number of edges that pass within `hairline` of a vertex other than their own two. */
size_t pk_count_self_overlaps(pk_arena *arena, pk_line line, double hairline);
