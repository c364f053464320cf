/* The buildings of a layer, and the blocks that they make. */
#pragma once

#include "agents/core/kinds.h"
#include "operators/buildings/block.h"

typedef PK_LIST(pk_plot) pk_plots;

/* In the working map's scratch. Rows, and the importance that follows from them, are left to the
 * blocks. */
pk_plots pk_survey_plots(const pk_working_map *working, const pk_street_plan *plan, uint32_t layer);

/* False if no line had to move, or none could. Otherwise the plan and the plots are out of date. */
bool pk_make_room_for_protected(pk_scheduler *scheduler, const pk_street_plan *plan,
                                pk_plots plots);

/* Plots belong to one block if they lie near each other with no line between: so a block is a face
 * of the network, or a cluster in open country. Returns a list for each plot; most are empty. */
pk_index_list *pk_group_plots(pk_arena *arena, const pk_street_plan *plan, pk_plots plots);
