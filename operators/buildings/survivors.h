/* Which house tells of one that is gone. */
#pragma once

#include "operators/buildings/layout.h"

/* How far from its place something must still stand for a building. */
static inline double pk_shown_within(const pk_limits *limits) {
    return pk_max(limits->reach, pk_farthest_loss(limits));
}

/* One house that finds no room is only reported. So many are shown as an area. */
enum { PK_FEWEST_FORGOTTEN = 2 };

/* The houses that are eliminated, and have none that stands near. */
pk_index_list pk_find_forgotten(pk_arena *arena, const pk_block *block);

/* The nearest in the layout within that distance, or PK_NO_INDEX. To be its heir, it must be of the
 * same block and have the same rules. */
uint32_t pk_nearest_survivor(pk_house_layout *layout, uint32_t house, bool as_heir);
