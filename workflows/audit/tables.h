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

/* Starts the output with the map, and opens the run's `tables` on it. `result` is as above. */
pk_status pk_audit_write_map(pk_run *run, const pk_counterpart *result);
/* Writes all tables but perkal_run. Without an output they are opened in memory, with no map. */
void pk_audit_write_tables(pk_run *run, pk_audit_tables *findings);
