/* The audits of several deliveries of one source. */
#pragma once

#include "workflows/audit/one_audit.h"

/* The run's inputs are the source and then the deliveries. Its output, if any, is a page or a
 * folder. Returns the summary in `*text`, in the run's arena. */
pk_status pk_audit_deliveries(pk_run *run, const pk_rules *rules, const pk_audit_options *options,
                              bool *met, const char **text);
