/* The lines of one layer of a working map as a network, while agents take sides and features from
 * it. */
#pragma once

#include "model/attributes/fields.h"
#include "operators/registry.h"
#include "operators/select/pruning.h"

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
    const char **trimmed_for; /* the rule by which it last lost a link, or NULL */
} pk_network_layer;

static inline bool pk_asks_for_thinning(const pk_limits *limits) {
    return limits->min_mesh > 0 || limits->min_dangle > 0 || limits->loop_cover > 0 ||
           limits->drop_orphans;
}

/* The greatest value that a double of pk_limits, at this offset, has for a line of the layer. */
double pk_greatest_line_limit(const pk_working_map *working, uint32_t layer, size_t offset);
/* As pk_rank_of. A feature that came from another layer has no rank. */
double pk_feature_rank(const pk_working_map *working, uint32_t feature);

/* Lives in the working map's scratch. */
pk_network_layer *pk_network_layer_open(pk_working_map *working, uint32_t layer);
/* As pk_share_key, for features of the working map. */
bool pk_features_share_key(const pk_working_map *working, const pk_group_key *key, uint32_t one,
                           uint32_t other);
/* The least value of a limit among the features along some ways. */
double pk_least_limit_along(const pk_network_layer *net, pk_network_list ways, size_t offset);
double pk_rank_of_link(const pk_network_layer *net, uint32_t link);

/* The features along some ways, in rising order. */
pk_index_list pk_features_along(const pk_network_layer *net, pk_network_list ways);

/* A side that may go. */
typedef struct pk_spare_side {
    pk_live_side side;
    double least_area;            /* of the mesh, as the side's features have it */
    const char *refusal, *remark; /* why it may not go, or else why it is the one to */
} pk_spare_side;

/* A mesh, a dead end, or a side that another layer hides. The figures that do not apply are 0. */
typedef struct pk_network_part {
    pk_network_layer *net;
    PK_LIST(pk_spare_side) sides; /* the first to go first */
    double area;
    double cover, most_cover; /* the share of its first side that runs close beside another */
    double least_length;      /* of a dead end */
    double coincident_share;  /* of its side, on greater lines of other layers */
    bool is_orphan;           /* it joins and serves nothing, and the rules let such lines go */
} pk_network_part;

/* Cuts stretches out of a line feature. The feature without the edges that one of `lost` has too,
 * in either direction. What is left lives in `arena`, and runs the way it did. */
pk_feature pk_trim(pk_arena *arena, pk_arena *scratch, const pk_feature *feature,
                   const pk_line *lost, size_t lost_count);
