#include "audit/baseline.h"

typedef struct shared_work {
    pk_baseline *baseline;
    pk_arena *arena, *scratch;
    pk_side_job side_job;
} shared_work;

/* What one stage has used of an arena would only add to the next stage's peak. */
static void share_out(shared_work work, size_t count,
                      void (*job)(void *context, pk_worker *worker, size_t index)) {
    pk_thread_pool *pool = work.baseline->pool;
    pk_pool_run_on(pool, work.arena, count, job, &work);
    pk_pool_trim(pool);
    pk_arena_trim(work.arena);
    pk_arena_trim(work.scratch);
}

static void build_graph(void *context, pk_worker *worker, size_t index) {
    const shared_work *work = context;
    pk_baseline *baseline = work->baseline;
    if (index == 0) {
        pk_side_job_run(work->side_job, work->arena, work->scratch, worker);
        return;
    }
    baseline->graph = pk_graph_build(&worker->outbox, &worker->scratch, baseline->source.dataset);
    baseline->source.graph = &baseline->graph;
}

void pk_baseline_build_graph(pk_baseline *baseline, pk_arena *arena, pk_arena *scratch,
                             pk_side_job meanwhile) {
    share_out((shared_work){baseline, arena, scratch, meanwhile}, 2, build_graph);
}

/* The side job comes first, since it is long and cannot be shared. */
static void inspect(void *context, pk_worker *worker, size_t index) {
    const shared_work *work = context;
    if (index == 0)
        pk_side_job_run(work->side_job, work->arena, work->scratch, worker);
    else if (!work->baseline->inspections.items[index - 1].items[0]->compares)
        work->baseline->findings[index - 1] =
            pk_inspect(&worker->outbox, &worker->scratch,
                       work->baseline->inspections.items[index - 1], &work->baseline->subject);
}

void pk_baseline_inspect(pk_baseline *baseline, pk_arena *arena, pk_arena *scratch,
                         const pk_spec *spec, pk_side_job meanwhile) {
    baseline->inspections = pk_inspections(arena);
    size_t count = baseline->inspections.count;
    baseline->subject = (pk_case){.spec = spec, .map = &baseline->source};
    baseline->findings = PK_ZEROED(arena, pk_findings, count);
    share_out((shared_work){baseline, arena, scratch, meanwhile}, count + 1, inspect);
}
