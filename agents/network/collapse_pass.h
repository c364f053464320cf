/* One look at a layer's network, in which meshes that do not touch each other collapse. */
#ifndef PK_AGENTS_NETWORK_COLLAPSE_PASS_H
#define PK_AGENTS_NETWORK_COLLAPSE_PASS_H

#include "agents/core/turn.h"
#include "geometry/graph/piece_index.h"
#include "measures/network/network.h"
#include "operators/collapse/skeleton.h"

/* Lines are connected where they have a vertex in common, so a bridge is no junction. */
typedef struct pk_collapse_pass {
    pk_working_map *working;
    uint32_t layer;
    pk_network network;
    /* For each link. A feature's links follow each other, in its order. */
    uint32_t *owners; /* the feature that draws it, or PK_NO_INDEX once it is gone */
    bool *continues;  /* the link before it, in the same path */
    bool *busy;       /* it touches or crosses what has changed in this pass */
} pk_collapse_pass;

typedef struct pk_narrow_mesh {
    pk_network_list ways; /* anticlockwise from its lowest node */
    pk_outline outline;
    uint32_t *arms; /* for each port, the most important link that leaves it */
    double area;
    double max_width, max_shift; /* the least that its sides allow */
} pk_narrow_mesh;

typedef PK_LIST(pk_narrow_mesh) pk_narrow_meshes;

/* All of it lives in the working map's scratch. */
pk_collapse_pass pk_collapse_pass_open(pk_working_map *working, uint32_t layer);
/* The meshes whose mean width is under their limit, the smallest first. */
pk_narrow_meshes pk_find_narrow_meshes(const pk_collapse_pass *pass);
/* By rank, then by length, then by place. */
bool pk_link_outranks(const pk_collapse_pass *pass, uint32_t one, uint32_t other);
/* The features of a mesh's sides, in rising order. */
pk_index_list pk_mesh_members(const pk_collapse_pass *pass, const pk_narrow_mesh *mesh);

/* Carries out the turn's last state: adds the bones, and takes the mesh's sides from their
 * features. `shifts` tells how far each bone lies from the source. */
void pk_replace_mesh(pk_collapse_pass *pass, pk_agent_turn *turn, const pk_narrow_mesh *mesh,
                     const pk_skeleton *skeleton, const double *shifts);

#endif
