/* The loop that every agent runs: evaluate, select an operator, apply, reassess. */
#pragma once

#include "agents/core/scheduler.h"
#include "agents/core/state.h"

struct pk_search {
    pk_arena *arena;
    const pk_scheduler *scheduler;
    const pk_agent *agent;
    pk_state_list states; /* the first is the one that the agent found */
    pk_state *end;        /* the one that it ends on */
};

/* Searches for a better state, in `arena`. It changes nothing, so agents on the graph may search
 * side by side. */
pk_search pk_run_loop(pk_arena *arena, const pk_scheduler *scheduler, const pk_agent *agent);

/* Runs the loop for an agent of whole features, and records and lands its result. Returns the state
 * that landed, or NULL. That state is in the scheduler's scratch, which is otherwise rewound. */
const pk_state *pk_wake(pk_scheduler *scheduler, pk_agent agent);

/* The steps that strategies are made of. */

/* A state below `parent` that has no changes yet. */
pk_state *pk_state_below(const pk_search *search, pk_state *parent, pk_proposal proposal);
/* Completes and judges a state that has its changes. */
void pk_reassess(const pk_search *search, pk_state *state);
/* Numbers a state that is judged. */
void pk_enter_state(pk_search *search, pk_state *state);
/* All three, with the operator applied in between; NULL if it changes nothing. */
pk_state *pk_try(pk_search *search, pk_state *parent, pk_proposal proposal);
/* Has the violated constraints of a state propose operators. */
void pk_gather_proposals(const pk_search *search, pk_state *state);

/* A tree search for the state that scores best. */
pk_strategy pk_best_first;
/* Follows the rules' order of operators, and backtracks, until nothing is left to mend. Of one
 * operator's variants it follows the best. The last of the list is the fallback: a state is saved
 * for it. It ends on the state that scores best. */
pk_strategy pk_depth_first;
/* Tries the agent's order, or else every proposal, and ends on the state that scores best. */
pk_strategy pk_best_allowed;
/* The agent's order, or else the first proposal, that no hard constraint vetoes. */
pk_strategy pk_first_allowed;
