/* Lines as a network: its nodes, its sides from junction to junction, its meshes and its connected
 * groups of features (Blana 2022). */
#pragma once

#include "geometry/graph/graph.h"

#define PK_NO_NODE UINT32_MAX
#define PK_NO_WAY UINT32_MAX

/* A line of two or more distinct points that joins others at its ends alone. */
typedef struct pk_network_link {
    pk_line line;
    const uint32_t *features; /* that run along it; at least one */
    size_t feature_count;
} pk_network_link;

typedef PK_LIST(uint32_t) pk_network_list;

/* Way 2i leaves the start of link i, and way 2i + 1 leaves its end. */
typedef struct pk_node {
    pk_point place;
    const uint32_t *ways; /* anticlockwise */
    size_t degree;
    bool ends_line; /* a feature's line ends here */
    bool is_bridge; /* lines cross here, and do not meet */
} pk_node;

/* Links joined through nodes of degree 2, and over bridges. */
typedef struct pk_network_side {
    pk_network_list links; /* in no order */
    uint32_t ends[2];      /* nodes; PK_NO_NODE for a loop with no junction */
    double length;
} pk_network_side;

typedef struct pk_network {
    const pk_network_link *links;
    size_t link_count;
    PK_LIST(pk_node) nodes;
    PK_LIST(pk_network_side) sides;
    uint32_t *node_of; /* for each way, the node that it leaves */
    uint32_t *side_of; /* for each link */
    double *lengths;   /* for each link */
} pk_network;

pk_network pk_network_build(pk_arena *arena, const pk_network_link *links, size_t count);
/* The lines of one layer. Where they cross with no common vertex, and none ends, is a bridge. */
pk_network pk_network_of_layer(pk_arena *arena, const pk_graph *graph, const pk_dataset *dataset,
                               uint32_t layer);

/* Feature i is link i. */
pk_dataset pk_links_as_features(pk_arena *arena, const pk_network *network, uint32_t layer);

/* Generalizing gives both lines of a bridge a vertex there. This marks a crossing where no line
 * ends as a bridge again, if `source` has a bridge within `reach` and no junction nearer. */
void pk_inherit_bridges(pk_arena *arena, pk_network *network, const pk_network *source,
                        double reach);
/* The other way of the same line, for a way that leaves a bridge. */
uint32_t pk_way_across(const pk_network *network, uint32_t way);

/* For each node, whether it is a free end that the border of the data made. */
bool *pk_find_clipped_ends(pk_arena *arena, const pk_network *network, double ground_per_mm);

static inline bool pk_is_free_end(const pk_network *network, uint32_t node) {
    return node != PK_NO_NODE && network->nodes.items[node].degree == 1;
}

/* A dead end that leaves its junction by `way` may be the tail of a greater line: one other way has
 * its rank, and the rest are lower. Returns that way, or PK_NO_WAY. `ranks` holds one for each
 * feature; `gone`, one for each link, may be NULL. */
uint32_t pk_stem_of(const pk_network *network, const bool *gone, const double *ranks, uint32_t way);

/* A face that links enclose. What stands free inside it is not taken off its area. */
typedef struct pk_network_mesh {
    pk_network_list ways; /* anticlockwise round it */
    double area;
    pk_box box;
} pk_network_mesh;

typedef PK_LIST(pk_network_mesh) pk_network_meshes;

/* Links must not cross. */
pk_network_meshes pk_find_meshes(pk_arena *arena, const pk_network *network);

/* The features that meet at a node, some perhaps twice; none at a bridge. `features` is emptied
 * first. */
void pk_features_at(pk_arena *arena, const pk_network *network, size_t node,
                    pk_network_list *features);

/* Whether a line of the feature ends at a place, and none starts there. */
bool pk_ends_at(const pk_feature *feature, pk_point place);
/* Whether the features of `set` drain the others that meet them at a place. Lines run downstream,
 * so all the others must end there. */
bool pk_is_outlet(const pk_dataset *dataset, pk_network_list met, pk_point place, uint32_t *sets,
                  uint32_t set);

typedef bool pk_belong_together(const void *context, uint32_t one, uint32_t other);

/* Sets (base/union_find.h) of the features that are connected through meetings of which
 * `together` approves; NULL approves of all. */
uint32_t *pk_connected_groups(pk_arena *arena, const pk_network *network, size_t feature_count,
                              pk_belong_together *together, const void *context);
