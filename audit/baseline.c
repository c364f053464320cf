#include "audit/baseline.h"

#include <stdatomic.h>

typedef struct shared_work {
    pk_baseline *baseline;
    pk_arena *arena, *scratch;
    pk_side_job side_job;
    atomic_bool is_done; /* the side job */
} shared_work;

/* What one stage has used of an arena would only add to the next stage's peak. */
static void share_out(shared_work *work, size_t count,
                      void (*job)(void *context, pk_worker *worker, size_t index)) {
    pk_thread_pool *pool = work->baseline->pool;
    pk_pool_run_on(pool, work->arena, count, job, work);
    pk_pool_trim(pool);
    pk_arena_trim(work->arena);
    pk_arena_trim(work->scratch);
}

static void inspect(pk_baseline *baseline, pk_worker *worker, size_t index) {
    pk_constraint_list shared = baseline->inspections.items[index];
    if (!shared.items[0]->compares)
        baseline->findings[index] =
            pk_inspect(&worker->outbox, &worker->scratch, shared, &baseline->subject);
}

static void begin(void *context, pk_worker *worker, size_t index) {
    shared_work *work = context;
    pk_baseline *baseline = work->baseline;
    if (index == 0) {
        pk_side_job_run(work->side_job, work->arena, work->scratch, worker);
        atomic_store(&work->is_done, true);
        return;
    }
    baseline->graph = pk_graph_build(&worker->outbox, &worker->scratch, baseline->source.dataset);
    baseline->source.graph = &baseline->graph;
    while (baseline->inspected < baseline->inspections.count && !atomic_load(&work->is_done))
        inspect(baseline, worker, baseline->inspected++);
}

void pk_baseline_begin(pk_baseline *baseline, pk_arena *arena, pk_arena *scratch,
                       const pk_spec *spec, pk_side_job meanwhile) {
    baseline->inspections = pk_inspections(arena);
    baseline->subject = (pk_case){.spec = spec, .map = &baseline->source};
    baseline->findings = PK_ZEROED(arena, pk_findings, baseline->inspections.count);
    share_out(&(shared_work){baseline, arena, scratch, meanwhile, false}, 2, begin);
}

/* The side job comes first, since it is long and cannot be shared. */
static void finish(void *context, pk_worker *worker, size_t index) {
    const shared_work *work = context;
    if (index == 0)
        pk_side_job_run(work->side_job, work->arena, work->scratch, worker);
    else
        inspect(work->baseline, worker, work->baseline->inspected + index - 1);
}

void pk_baseline_finish(pk_baseline *baseline, pk_arena *arena, pk_arena *scratch,
                        pk_side_job meanwhile) {
    share_out(&(shared_work){baseline, arena, scratch, meanwhile, false},
              baseline->inspections.count - baseline->inspected + 1, finish);
}
