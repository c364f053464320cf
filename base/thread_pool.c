#include "base/thread_pool.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <unistd.h>

typedef struct queue {
    atomic_size_t next;
    size_t count;
    void (*job)(void *context, pk_worker *worker, size_t index);
    void *context;
} queue;

typedef struct worker_run {
    queue *jobs;
    pk_worker *worker;
    pthread_t thread;
    pk_status status;
    bool on_own_thread;
} worker_run;

void pk_pool_start(pk_thread_pool *pool, unsigned threads) {
    long cores = sysconf(_SC_NPROCESSORS_ONLN);
    size_t wanted = cores > 0 ? (size_t)cores : 1;
    wanted = threads ? threads : wanted;
    *pool = (pk_thread_pool){.count = wanted < PK_MOST_WORKERS ? wanted : PK_MOST_WORKERS};
}

void pk_pool_free(pk_thread_pool *pool) {
    for (size_t i = 0; i < pool->count; i++) {
        pk_arena_free(&pool->workers[i].scratch);
        pk_arena_free(&pool->workers[i].outbox);
    }
}

void pk_pool_trim(pk_thread_pool *pool) {
    for (size_t i = 0; i < pool->count; i++) {
        pk_arena_trim(&pool->workers[i].scratch);
        pk_arena_trim(&pool->workers[i].outbox);
    }
}

static pk_status take_jobs(void *context) {
    worker_run *own = context;
    queue *jobs = own->jobs;
    for (size_t i = atomic_fetch_add(&jobs->next, 1); i < jobs->count;
         i = atomic_fetch_add(&jobs->next, 1))
        jobs->job(jobs->context, own->worker, i);
    return PK_OK;
}

static void *work(void *context) {
    worker_run *own = context;
    own->status = pk_arena_try(&own->worker->scratch, &own->worker->outbox, take_jobs, own, NULL);
    return NULL;
}

void pk_pool_run(pk_thread_pool *pool, pk_arena *owner, size_t count,
                 void (*job)(void *context, pk_worker *worker, size_t index), void *context) {
    for (size_t i = 0; pool && i < pool->count; i++)
        pk_arena_rewind(&pool->workers[i].outbox, (pk_arena_mark){0});
    pk_pool_run_on(pool, owner, count, job, context);
}

void pk_pool_run_on(pk_thread_pool *pool, pk_arena *owner, size_t count,
                    void (*job)(void *context, pk_worker *worker, size_t index), void *context) {
    for (size_t i = 0; !pool && i < count; i++)
        job(context, NULL, i);
    if (!pool)
        return;
    queue jobs = {.count = count, .job = job, .context = context};
    worker_run runs[PK_MOST_WORKERS] = {0};
    for (size_t i = 0; i < pool->count; i++) {
        runs[i] = (worker_run){.jobs = &jobs, .worker = &pool->workers[i]};
        /* If the system grants no thread, the others do its share. */
        if (i && i < count)
            runs[i].on_own_thread = pthread_create(&runs[i].thread, NULL, work, &runs[i]) == 0;
    }
    work(&runs[0]);
    bool failed = false;
    for (size_t i = 0; i < pool->count; i++) {
        if (runs[i].on_own_thread)
            pthread_join(runs[i].thread, NULL);
        failed |= runs[i].status != PK_OK;
    }
    if (failed)
        pk_arena_fail(owner);
}
