/* The agents of one run, and what they share. */
#pragma once

#include "agents/core/agent.h"
#include "agents/core/options.h"
#include "agents/line/world.h"
#include "geometry/graph/graph.h"
#include "model/working_map.h"

struct pk_scheduler {
    pk_arena *arena;
    pk_arena *scratch;
    pk_thread_pool *pool;
    const pk_run_options *options;
    pk_working_map *working;
    pk_world *worlds; /* of each plate, once the graph is built */
    size_t world_count;
    pk_world *world; /* the one whose agents are awake */
    pk_history *history;
    size_t round, woken; /* on the graph: the present round, and the agents that it has woken */
    const pk_agent_kind *kind;      /* of whole features, that was last woken, */
    pk_constraint_list constraints; /* and what it evaluates */
    const char *stage;
    bool cancelled;
};

/* Makes each plate's world the present one in turn. */
#define PK_EACH_WORLD(scheduler)                                                                   \
    for ((scheduler)->world = (scheduler)->worlds;                                                 \
         (scheduler)->world < (scheduler)->worlds + (scheduler)->world_count;                      \
         (scheduler)->world++)

static inline pk_world *pk_world_of(const pk_scheduler *scheduler, uint32_t feature) {
    return &scheduler->worlds[pk_plate_of(&scheduler->working->map, feature)];
}

/* Tells the caller how far the present stage has come, and notes if it wants to stop. */
static inline void pk_scheduler_progress(pk_scheduler *scheduler, double share) {
    const pk_run_options *options = scheduler->options;
    if (options->progress && !scheduler->cancelled)
        scheduler->cancelled =
            !options->progress(options->progress_context, scheduler->stage, share);
}
