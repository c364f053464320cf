/* The cheapest way through a network from some of its links to each other one (Dijkstra 1959). */
#pragma once

#include "measures/network/network.h"

/* For each link, the one before it on that way; PK_NO_WAY for the `starts`, and for links that
 * cannot be reached. `costs` holds one for each link. A way does not turn off at a bridge. */
uint32_t *pk_shortest_ways(pk_arena *arena, const pk_network *network, const double *costs,
                           const bool *starts);
