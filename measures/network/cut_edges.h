/* Which lines hold a network together. Lines of one layer are connected at shared vertices. */
#pragma once

#include "base/arena.h"
#include "geometry/dataset.h"

#define PK_NO_COMPONENT UINT32_MAX

/* For each feature, a number that it shares with all the lines that are connected to it. */
const uint32_t *pk_line_components(pk_arena *arena, const pk_dataset *dataset);

/* For each feature, whether it is `doomed` but must stay to connect lines that have the same number
 * in `pieces`. Among several routes, the one through shorter lines is kept. */
const bool *pk_find_cut_edges(pk_arena *arena, const pk_dataset *dataset, const bool *doomed,
                              const uint32_t *pieces);
