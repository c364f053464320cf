/* Strokes: chains of links that read as one line (Thomson and Richardson 1999). */
#pragma once

#include "measures/network/network.h"

/* Its links have one rank. A *route* is a chain of strokes that run straight on into each other. */
typedef struct pk_network_stroke {
    pk_network_list ways; /* in order */
    double rank, length, route_length;
} pk_network_stroke;

typedef PK_LIST(pk_network_stroke) pk_network_strokes;

/* The greatest first: by rank, by the length of the route, then by length; but one that
 * ends in a switch is followed by the one that it joins. `ranks` has one for each
 * link. Headings are taken over `sight`, so a kink beside a junction does not count. */
pk_network_strokes pk_find_strokes(pk_arena *arena, const pk_network *network, const double *ranks,
                                   double sight);
