/* The audit of one map, against its source if there is one. */
#pragma once

#include "perkal/audit.h"
#include "workflows/run/run.h"

/* The run's inputs are the source and the map, or the map alone. It leaves the findings in the
 * run's `tables`: those of its output, or else in memory. */
pk_status pk_audit_one(pk_run *run, const pk_rules *rules, const pk_audit_options *options,
                       bool *met);
