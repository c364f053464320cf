/* Work of another kind, done beside a crew's jobs by a thread that would otherwise idle. */
#ifndef PK_BASE_SIDE_JOB_H
#define PK_BASE_SIDE_JOB_H

#include "base/thread_pool.h"

typedef struct pk_errand {
    pk_status (*run)(void *context); /* can fail only for want of memory */
    void *context;
} pk_errand;

/* Within a job. The errand may use the two arenas, which the other jobs must leave alone. It gets a
 * try of its own, since a failure must not jump out of the crew's run. */
static inline void pk_errand_run(pk_errand errand, pk_arena *arena, pk_arena *scratch,
                                 pk_worker *worker) {
    if (pk_arena_try(arena, scratch, errand.run, errand.context, NULL))
        pk_arena_fail(&worker->scratch);
}

#endif
