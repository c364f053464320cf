/* The segments that may fall short of a constraint, going by the assessment of the whole map. */
#pragma once

#include "agents/core/scheduler.h"

/* One for each segment, in the scheduler's scratch. The history must have its violations. */
const bool *pk_suspect_segments(pk_scheduler *scheduler);
