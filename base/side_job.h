/* A task of another kind that runs beside a pool's jobs, on a thread that would otherwise idle. */
#pragma once

#include "base/thread_pool.h"

typedef struct pk_side_job {
    pk_status (*run)(void *context); /* can fail only for want of memory */
    void *context;
} pk_side_job;

/* Call it from a job. The side job may use the two arenas, which the other jobs must leave alone.
 * It gets a try of its own, since a failure must not jump out of pk_pool_run. */
static inline void pk_side_job_run(pk_side_job side_job, pk_arena *arena, pk_arena *scratch,
                                   pk_worker *worker) {
    if (pk_arena_try(arena, scratch, side_job.run, side_job.context, NULL))
        pk_arena_fail(&worker->scratch);
}
