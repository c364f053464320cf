/* What an audit stores: the tables of a run, so that the same reports serve both. */
#pragma once

#include "audit/matching.h"
#include "workflows/audit/counterpart.h"

typedef struct pk_audit_tables {
    const pk_counterpart *result; /* NULL if the run's source is itself the map */
    pk_layer_match *matches;
    pk_links links;
    pk_lineage lineage;
    pk_history history;
} pk_audit_tables;

/* Opens the run's `tables`, and writes all but perkal_run. Without an output they are in memory,
 * and hold no map. */
pk_status pk_audit_write_tables(pk_run *run, pk_audit_tables *findings);
