/* Runs tasks that cannot see each other side by side, and lands their changes in a fixed order, so
 * that the result is the same on any number of threads. */
#ifndef PK_AGENTS_CORE_BATCHES_H
#define PK_AGENTS_CORE_BATCHES_H

#include "agents/core/scheduler.h"

typedef void pk_result_handler(pk_scheduler *scheduler, void *context, size_t task_index,
                               const pk_search_result *report);

/* Accepted changes land in the world, and every search that tried something in the history.
 * `handle`, if not NULL, then sees each report, which does not outlive the call. */
void pk_run_tasks(pk_scheduler *scheduler, pk_task_list tasks, pk_result_handler *handle,
                  void *context);

#endif
