/* Thinning the lines of a site without harm to their topology. */
#pragma once

#include "operators/site/site.h"

/* Thins `lines`, one for each strand, of invisible detail, with no chord that passes another vertex
 * or a point feature. For operators that leave a smooth, dense curve. False if all the lines are
 * still the strands' own. */
bool pk_thin_curves(pk_arena *arena, const pk_site *site, pk_line *lines);

/* Makes any choice of vertices safe, after Saalfeld (1999): a chord that would pass over another
 * line or a point feature, or stray beyond max_shift, gets back its farthest vertex, until none is
 * left that would. */

/* Thins each strand's line to the vertices marked in its `keeps`, and those that safety adds.
 * Returns whether any vertex went. */
bool pk_thin_to_marks(pk_arena *arena, const pk_site *site, pk_line *lines, bool *const *keeps);

typedef bool *pk_marker(pk_arena *arena, pk_line line, double threshold);
bool pk_thin_by(pk_arena *arena, const pk_site *site, pk_line *lines, pk_marker *marker,
                double threshold);

/* The tolerance of an agent that thins only what cannot be seen. */
static inline double pk_invisible_offset(const pk_site *site) {
    return PK_INVISIBLE_EPSILONS * site->epsilon;
}
