/* Runs agents that cannot see each other side by side, and lands their changes in a fixed order, so
 * that the result is the same on any number of threads. */
#pragma once

#include "agents/core/kinds.h"
#include "agents/core/recorder.h"
#include "agents/line/site_builder.h"

typedef void pk_result_handler(pk_scheduler *scheduler, const pk_agent *agent,
                               const pk_search_result *result);

/* Accepted changes land in the world, and every search that tried something in the history.
 * `handle`, if not NULL, then sees each result, which does not outlive the call. */
void pk_wake_side_by_side(pk_scheduler *scheduler, pk_agent_list agents, pk_result_handler *handle);
