/* Thinning of networks under `density`: the tests T1 to T5 of Blana (2022). */
#ifndef PK_AGENTS_NETWORK_THINNING_H
#define PK_AGENTS_NETWORK_THINNING_H

#include "agents/core/turn.h"

/* Whether the rules ask for it of any line of the layer. */
bool pk_is_thinned(const pk_working_map *working, uint32_t layer);
void pk_thin_networks(pk_working_map *working);

#endif
