/* A finished search, put into words and numbers for the history. */
#pragma once

#include "agents/core/loop.h"

typedef struct pk_area_gain {
    uint32_t ring;
    double found, gain;
} pk_area_gain;

typedef struct pk_search_result {
    /* The first is the one that the agent found. A parent_id counts within them. */
    PK_LIST(pk_state_record) states;
    pk_finding *findings; /* of the state that it ends on, one for each constraint */
    double satisfaction;  /* of that state */
    bool changed;
    pk_box_list boxes; /* all that an agent on the graph looked at */
    PK_LIST(pk_area_gain) gains;
} pk_search_result;

/* It lives in `arena`, and outlasts the search if that was on the graph. The states on the way to
 * the search's end are the accepted ones. */
pk_search_result pk_search_result_of(pk_arena *arena, const pk_search *search);

/* A copy of a change with its own track and list of paths. */
pk_change pk_change_copy(pk_arena *arena, pk_change change);
