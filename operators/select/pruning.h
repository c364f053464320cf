/* A network from which links are taken away: its sides as they are now, and what a removal would
 * cut off. */
#pragma once

#include "measures/network/network.h"

typedef struct pk_pruning {
    pk_arena *arena;
    const pk_network *network;
    bool *gone;              /* for each link */
    uint32_t *degrees;       /* for each node, its ways that are left */
    pk_network_list *served; /* for each link, the places within its reach */
    uint32_t *approaches;    /* for each place, the links that still reach it */

    size_t *visits, search; /* for each link, the last search that came by */
    pk_network_list fronts[2];
} pk_pruning;

pk_pruning pk_pruning_open(pk_arena *arena, const pk_network *network, size_t place_count);
/* Notes that a link reaches a place. Saying it again has no effect. */
void pk_pruning_serve(pk_pruning *pruning, uint32_t link, uint32_t place);
void pk_prune(pk_pruning *pruning, pk_network_list ways);

/* A side of what is left. It runs on over bridges. */
typedef struct pk_live_side {
    pk_network_list ways; /* in order */
    uint32_t ends[2];     /* nodes; the same twice for a loop */
    double length;
} pk_live_side;

pk_live_side pk_side_through(pk_arena *arena, const pk_pruning *pruning, uint32_t link);
pk_line pk_side_line(pk_arena *arena, const pk_network *network, const pk_live_side *side);
/* One of the ways that are left at a node, or PK_NO_WAY. */
uint32_t pk_live_way_at(const pk_pruning *pruning, uint32_t node);

bool pk_serves_any(const pk_pruning *pruning, pk_network_list ways);
/* Whether some place would be reached no more without the links of these ways. */
bool pk_is_only_access(pk_pruning *pruning, pk_network_list ways);
/* Whether lines that these links join would come apart without them. The search runs from both
 * sides in step, so it costs no more than the way round, or the smaller piece. */
bool pk_is_only_connection(pk_pruning *pruning, pk_network_list ways);
