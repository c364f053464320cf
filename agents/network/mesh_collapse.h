/* In each layer with density.min_mesh, a mesh narrower than the eye's limit gets a group agent. A
 * loop becomes one junction, and two parallels become their median. */
#ifndef PK_AGENTS_NETWORK_MESH_COLLAPSE_H
#define PK_AGENTS_NETWORK_MESH_COLLAPSE_H

#include "agents/core/turn.h"

void pk_collapse_meshes(pk_working_map *working);

#endif
