/* Thinning of networks under `density`: the tests T1 to T5 of Blana (2022). */
#pragma once

#include "agents/core/kinds.h"
#include "operators/select/network_layer.h"

/* Whether the rules ask these of any line of the layer. */
bool pk_is_thinned(const pk_working_map *working, uint32_t layer);
bool pk_collapses_parallels(const pk_working_map *working, uint32_t layer);
bool pk_drops_coincident(const pk_working_map *working, uint32_t layer);

/* Wakes the agent of the features along `ways`, and returns the ways that it dropped. */
pk_network_list pk_wake_network_part(pk_scheduler *scheduler, pk_network_part *part,
                                     pk_network_list ways);
/* Redraws the features that have lost some of their sides. */
void pk_trim_dropped_sides(pk_scheduler *scheduler, pk_network_layer *net);

void pk_open_meshes(pk_scheduler *scheduler, pk_network_layer *net);
