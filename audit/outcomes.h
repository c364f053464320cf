#ifndef PK_AUDIT_OUTCOMES_H
#define PK_AUDIT_OUTCOMES_H

#include "agents/core/scheduler.h"

/* Gives each segment and feature agent its outcome, and each feature the satisfaction of its
 * segments. The segments must have been reassessed, and the violations listed. */
void pk_settle_outcomes(pk_scheduler *scheduler);

#endif
