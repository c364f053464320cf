#pragma once

#include "agents/core/scheduler.h"

/* Gives each segment and feature agent its outcome, and each feature the satisfaction of its
 * segments. The segments must have been reassessed, and the violations listed. */
void pk_settle_outcomes(pk_scheduler *scheduler);
