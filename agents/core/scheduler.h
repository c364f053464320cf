/* The agents of one run, and what they share. */
#ifndef PK_AGENTS_CORE_SCHEDULER_H
#define PK_AGENTS_CORE_SCHEDULER_H

#include "agents/core/options.h"
#include "agents/core/task.h"
#include "agents/line/world.h"
#include "base/thread_pool.h"
#include "geometry/graph/graph.h"
#include "model/spec.h"

typedef struct pk_segment_agent {
    uint32_t id;
    pk_class class_key;
    pk_stretch stretch;

    pk_finding *before, *after; /* one for each constraint */
} pk_segment_agent;

typedef struct pk_society {
    pk_arena *arena;
    pk_arena *scratch;
    pk_crew *crew;
    const pk_engine_options *options;
    pk_world world;
    pk_history *history;
    PK_LIST(pk_segment_agent) segments; /* by arc, then by station */
    size_t *first_segment;              /* of each arc, and one past the last */
    uint32_t surveyed_at; /* the edit count at the last survey that looked for every fault */
    const char *stage;
    bool cancelled;
} pk_society;

/* Tells the caller how far the present stage has come, and notes if it wants to stop. */
static inline void pk_society_progress(pk_society *society, double share) {
    const pk_engine_options *options = society->options;
    if (options->progress && !society->cancelled)
        society->cancelled = !options->progress(options->progress_context, society->stage, share);
}

#endif
