/* Where lines that should meet only at their ends cross or touch. */
#pragma once

#include "geometry/index/edge_index.h"

/* Whether any edge of `lines[line]`, from vertex `from` to vertex `to`, meets an edge of `lines`
 * other than its neighbours, or than an end at its own end. `edges` indexes `lines`. */
bool pk_find_contact(const pk_edge_index *edges, const pk_line *lines, uint32_t line, size_t from,
                     size_t to, pk_point *place);

/* Where a line crosses itself or doubles back on itself (Blana 2022). Lines must be tidy. */

/* The number of pairs of edges that meet and are not neighbours. */
size_t pk_count_self_intersections(pk_arena *arena, pk_line line);
/* The number of edges that pass within `hairline` of a vertex other than their own two. */
size_t pk_count_self_overlaps(pk_arena *arena, pk_line line, double hairline);
