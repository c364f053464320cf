/* A pool of threads for independent jobs. Results never depend on which thread runs a job. */
#pragma once

#include "base/arena.h"

enum { PK_MOST_WORKERS = 64 };

typedef struct pk_worker {
    pk_arena scratch;
    pk_arena outbox; /* for what a job hands back; emptied when the next pk_pool_run starts */
} pk_worker;

typedef struct pk_thread_pool {
    pk_worker workers[PK_MOST_WORKERS];
    size_t count;
} pk_thread_pool;

/* `threads` is 0 for one on each core. */
void pk_pool_start(pk_thread_pool *pool, unsigned threads);
void pk_pool_free(pk_thread_pool *pool);
/* Gives back the memory that the workers keep for reuse. */
void pk_pool_trim(pk_thread_pool *pool);

/* Calls `job` once for each index below `count`. If a worker runs out of memory, `owner` fails once
 * all have stopped. With no thread pool, the jobs run here and have no worker. */
void pk_pool_run(pk_thread_pool *pool, pk_arena *owner, size_t count,
                 void (*job)(void *context, pk_worker *worker, size_t index), void *context);

/* The same, but the outboxes are not emptied first. */
void pk_pool_run_on(pk_thread_pool *pool, pk_arena *owner, size_t count,
                    void (*job)(void *context, pk_worker *worker, size_t index), void *context);
