/* Blana's selection as a feature agent's action: one simplifier at rising tolerances gives the
 * candidates, and the first of their ranking that no constraint vetoes lands on the map. */
#ifndef PK_AGENTS_LINE_CANDIDATE_SWEEP_H
#define PK_AGENTS_LINE_CANDIDATE_SWEEP_H

#include "agents/core/task.h"
#include "agents/line/world.h"

/* Like pk_search. The task has one reach. Every candidate is a state of the report. */
pk_search_result pk_sweep(pk_arena *scratch, pk_arena *outbox, const pk_world *world,
                          const pk_task *task);

static inline bool pk_same_sweep(const pk_sweep_rules *a, const pk_sweep_rules *b) {
    return a->simplifier == b->simplifier && a->step == b->step &&
           a->max_tolerance == b->max_tolerance && a->resolution == b->resolution;
}

#endif
