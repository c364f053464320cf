/* The quality of a map, measured afresh: a row for each check and layer, and what is violated. */
#pragma once

#include "agents/core/scheduler.h"
#include "audit/baseline.h"

/* `source` is the data before anything was eliminated, and `result` the finished map. Fills the
 * history's quality, violations and verdict. The segments must have been reassessed. */
void pk_assess(pk_scheduler *scheduler, const pk_baseline *baseline, const pk_dataset *result);
