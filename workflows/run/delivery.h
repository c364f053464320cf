/* A run that makes a map, to any output: a GeoPackage, an export, a database or standard output. */
#pragma once

#include "reports/summary/summary.h"
#include "workflows/run/run.h"

/* Like pk_run_perform. The steps still write a GeoPackage, which stays beside an export.
 * `summarize` sums up its tables, and is NULL if the steps write none. */
pk_status pk_run_deliver(const pk_job *job, pk_run_steps *steps, void *context,
                         pk_summary_writer *summarize, pk_error *error);

/* Takes all but the map's layers out of a finished draft. */
pk_status pk_run_keep_map_only(pk_run *run, const pk_output *output);
