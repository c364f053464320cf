/* A run whose output may be an export instead of a GeoPackage. */
#pragma once

#include "workflows/run/run.h"

/* As pk_run_perform. For an export the steps still write a GeoPackage, which stays beside it if
 * it `has_history`. */
pk_status pk_run_deliver(const pk_job *job, pk_run_steps *steps, void *context, bool has_history,
                         pk_error *error);
