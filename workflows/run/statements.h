/* Ties what the rules state about layers and fields to the data. */
#pragma once

#include "workflows/audit/counterpart.h"

/* Fills the run's `attributes`, and the layers and relations of its `spec`. Refuses rules that name
 * a layer or field that is not there. */
pk_status pk_run_bind_statements(pk_run *run, const pk_rules *rules);

/* The attributes of a result, with `keep` tried on its own values. Marks the layers that
 * either side lacks. */
pk_attributes pk_counterpart_attributes(const pk_counterpart *result, pk_run *run,
                                        const pk_rules *rules);
