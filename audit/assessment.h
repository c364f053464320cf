/* The quality of a map, measured afresh: a row for each check and layer, and what is violated. */
#pragma once

#include "agents/core/scheduler.h"
#include "audit/baseline.h"

/* `source` is the data before anything was eliminated, and `result` the finished map. Fills the
 * history's quality, violations and verdict. The segments must have been reassessed. */
void pk_assess(pk_scheduler *scheduler, const pk_baseline *baseline, const pk_dataset *result);

/* The segments that may fall short of a constraint, going by the assessment of the whole map. One
 * for each segment, in the scheduler's scratch. The history must have its violations.
 * NULL stands for all. */
const bool *pk_suspect_segments(pk_scheduler *scheduler);

/* Gives each segment and feature agent its outcome, and each feature the satisfaction of its
 * segments. The segments must have been reassessed, and the violations listed. */
void pk_settle_outcomes(pk_scheduler *scheduler);
