/* Preprocessing runs through the loop too. Its operator is given, and its states are not scored,
 * but the hard constraints hold. */
#pragma once

#include "agents/core/kinds.h"
#include "operators/repair/drawing.h"

/* As pk_agent_kind's `with`. */
static inline const char *pk_with_plan(pk_arena *arena, pk_view *trial) {
    (void)arena;
    trial->needs_no_audit = ((const pk_drawing_plan *)trial->subject)->needs_no_audit;
    return ((const pk_drawing_plan *)trial->subject)->refusal;
}

#define PK_PREPROCESSING .bit = PK_FOR_DRAWING, .with = pk_with_plan, .strategy = pk_first_allowed

/* Wakes an agent to carry out a plan; its features are by default those of the plan. Returns
 * whether it did. */
static inline bool pk_prescribe(pk_scheduler *scheduler, pk_agent agent, pk_choice order,
                                pk_drawing_plan plan) {
    static const pk_agent_kind any = {PK_PREPROCESSING};
    PK_SCRATCH_SCOPE(scheduler->scratch);
    agent.kind = agent.kind ? agent.kind : &any;
    bool lists_features = !agent.features.count;
    for (size_t i = 0; lists_features && i < plan.drawings.count; i++)
        PK_PUSH(scheduler->scratch, agent.features, plan.drawings.items[i].feature);
    if (lists_features)
        pk_index_list_settle(&agent.features);
    agent.order = &order;
    agent.subject = &plan;
    return pk_wake(scheduler, agent);
}
