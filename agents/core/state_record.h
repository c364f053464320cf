/* A finished search, put into words and numbers for the history. */
#ifndef PK_AGENTS_CORE_STATE_RECORD_H
#define PK_AGENTS_CORE_STATE_RECORD_H

#include "agents/core/state.h"
#include "agents/line/site_builder.h"

typedef PK_LIST(pk_state *) pk_state_list;

/* The states on the way to `best` are the accepted ones. */
pk_search_result pk_search_result_of(pk_arena *arena, const pk_task *task,
                                     const pk_placed_site *placed, pk_state_list states,
                                     const pk_state *best);

/* Copies a report's states to the end of the history, as far as its detail asks. */
void pk_history_add_states(pk_arena *arena, pk_history *history, const pk_search_result *report);

#endif
