/* Runs every check on a case, and gives the verdict. It trusts nothing but the two data sets. */
#pragma once

#include "audit/baseline.h"
#include "model/history.h"

/* What lets a run's own audit end sooner. */
typedef struct pk_head_start {
    const pk_baseline *baseline; /* the source's, or NULL */
    /* Done on the caller's thread while the others inspect, unless its `run` is NULL. */
    pk_side_job meanwhile;
} pk_head_start;

/* Appends to the history's quality and violations, in `arena`, for pk_reach_verdict. A data set
 * whose graph is NULL gets one. Both arenas must be under a try. */
void pk_audit_case(pk_arena *arena, pk_arena *scratch, pk_thread_pool *pool, pk_case subject,
                   pk_head_start start, pk_history *history);

/* The same and the verdict, with a thread pool of its own; `threads` is 0 for one on each core. */
pk_status pk_audit_run(pk_arena *arena, const pk_case *subject, unsigned threads,
                       pk_side_job meanwhile, pk_history *history, pk_error *error);
