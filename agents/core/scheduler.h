/* The agents of one run, and what they share. */
#pragma once

#include "agents/core/agent.h"
#include "agents/core/options.h"
#include "agents/line/world.h"
#include "geometry/graph/graph.h"
#include "model/working_map.h"

typedef struct pk_segment_agent {
    uint32_t id;
    pk_class class_key;
    pk_stretch stretch;
    pk_finding *before, *after; /* one for each constraint */
} pk_segment_agent;

struct pk_scheduler {
    pk_arena *arena;
    pk_arena *scratch;
    pk_thread_pool *pool;
    const pk_run_options *options;
    pk_working_map *working;
    pk_world world;
    pk_history *history;
    PK_LIST(pk_segment_agent) segments; /* by arc, then by station */
    size_t *first_segment;              /* of each arc, and one past the last */
    uint32_t surveyed_at; /* the edit count at the last survey that looked for every fault */
    size_t round, woken;  /* on the graph: the present round, and the agents that it has woken */
    const pk_agent_kind *kind;      /* of whole features, that was last woken, */
    pk_constraint_list constraints; /* and what it evaluates */
    const char *stage;
    bool cancelled;
};

/* Tells the caller how far the present stage has come, and notes if it wants to stop. */
static inline void pk_scheduler_progress(pk_scheduler *scheduler, double share) {
    const pk_run_options *options = scheduler->options;
    if (options->progress && !scheduler->cancelled)
        scheduler->cancelled =
            !options->progress(options->progress_context, scheduler->stage, share);
}
