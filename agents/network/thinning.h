/* Thinning of networks under `density`: the tests T1 to T5 of Blana (2022). */
#pragma once

#include "agents/core/kinds.h"
#include "operators/select/network_layer.h"

/* Whether the rules ask for it of any line of the layer. */
bool pk_is_thinned(const pk_working_map *working, uint32_t layer);
/* Wakes the agent of the features along `ways`, and returns the ways that it dropped. */
pk_network_list pk_wake_network_part(pk_scheduler *scheduler, pk_network_part *part,
                                     pk_network_list ways);

void pk_open_meshes(pk_scheduler *scheduler, pk_network_layer *net);
