/* The lines of one layer of a working map as a network, while agents take sides and features from
 * it. */
#ifndef PK_AGENTS_NETWORK_NETWORK_LAYER_H
#define PK_AGENTS_NETWORK_NETWORK_LAYER_H

#include "agents/core/turn.h"
#include "model/attributes/fields.h"
#include "operators/select/pruning.h"

#define PK_ONLY_ACCESS "a place that it serves would be left without a line"
#define PK_ONLY_CONNECTION "the network would be cut in two"

typedef struct pk_network_layer {
    pk_working_map *working;
    pk_arena *arena; /* the working map's scratch */
    uint32_t layer;
    const pk_layer_spec *rules;
    pk_dataset lines; /* the map as it was found, with nothing else drawn */
    pk_graph graph;
    pk_network network;
    pk_pruning pruning;

    /* For each feature. */
    double *ranks;
    pk_network_list *ways; /* one for each link that it runs along */
    uint32_t *links_left;
    pk_complaint *trimmed_for; /* why it last lost a link; no rule if it has lost none */
} pk_network_layer;

/* The greatest value that a double of pk_limits, at this offset, has for a line of the layer. */
double pk_greatest_line_limit(const pk_working_map *working, uint32_t layer, size_t offset);
/* As pk_rank_of. A feature that came from another layer has no rank. */
double pk_feature_rank(const pk_working_map *working, uint32_t feature);

/* Lives in the working map's scratch. */
pk_network_layer *pk_network_layer_open(pk_working_map *working, uint32_t layer);
/* Trims the features that have lost some of their links. */
void pk_network_layer_close(pk_network_layer *net);

/* As pk_share_key, for features of the working map. */
bool pk_features_share_key(const pk_working_map *working, const pk_group_key *key, uint32_t one,
                           uint32_t other);
/* The least value of a limit among the features along some ways. */
double pk_least_limit_along(const pk_network_layer *net, pk_network_list ways, size_t offset);
double pk_rank_of_link(const pk_network_layer *net, uint32_t link);

/* Wakes the agent of the features along some ways: a group's, or that of the only one. */
pk_agent_turn pk_wake_along(pk_network_layer *net, pk_network_list ways, pk_complaint complaint);
/* Takes the links away in the state last accepted, and retires the features that have no other. */
void pk_drop_ways(pk_network_layer *net, pk_agent_turn *turn, pk_network_list ways);

#endif
