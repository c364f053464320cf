/* Cuts a finished history down to the detail that was asked for. */
#ifndef PK_AGENTS_CORE_ABRIDGEMENT_H
#define PK_AGENTS_CORE_ABRIDGEMENT_H

#include "model/history.h"

static inline bool pk_history_keeps(const pk_history *history, const pk_state_record *state) {
    return history->detail == PK_HISTORY_FULL ||
           (history->detail == PK_HISTORY_ACCEPTED && (state->accepted || !state->operation));
}

/* The lines' states are dropped as they land. Those of whole features, and the agents, are needed
 * until the run ends, and are dropped here. Ids are renumbered. */
void pk_history_abridge(pk_arena *arena, pk_history *history);

#endif
