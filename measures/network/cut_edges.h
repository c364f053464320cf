/* Which lines hold a network together. Lines are connected where they share a vertex and a layer.
 */
#ifndef PK_MEASURES_NETWORK_CUT_EDGES_H
#define PK_MEASURES_NETWORK_CUT_EDGES_H

#include "base/arena.h"
#include "geometry/dataset.h"

#define PK_NO_COMPONENT UINT32_MAX

/* For each feature, a number that it shares with all the lines that are connected to it. */
const uint32_t *pk_line_components(pk_arena *arena, const pk_dataset *dataset);

/* For each feature, whether it is `doomed` but must stay, since other lines that `pieces` numbers
 * alike would fall apart without it. Of several ways the one of the shorter lines is taken. */
const bool *pk_find_cut_edges(pk_arena *arena, const pk_dataset *dataset, const bool *doomed,
                              const uint32_t *pieces);

#endif
