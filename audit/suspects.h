/* The segments that may fall short of a constraint, going by the assessment of the whole map. */
#ifndef PK_AUDIT_SUSPECTS_H
#define PK_AUDIT_SUSPECTS_H

#include "agents/core/scheduler.h"

/* One for each segment, in the scheduler's scratch. The history must have its violations. */
const bool *pk_suspect_segments(pk_scheduler *scheduler);

#endif
