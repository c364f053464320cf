/* The agents of a network's meshes, which give up a side if they are too narrow (T1, T2) or too
 * small (T3). */
#ifndef PK_AGENTS_NETWORK_MESH_AGENTS_H
#define PK_AGENTS_NETWORK_MESH_AGENTS_H

#include "agents/network/network_layer.h"

void pk_open_meshes(pk_network_layer *net);

#endif
