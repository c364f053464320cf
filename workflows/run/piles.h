/* Lines and outlines that meet too often for one run: see docs/limits.md. */
#pragma once

#include "workflows/run/run.h"

/* Of the run's data set, as it will be once its knots are untangled. */
pk_status pk_run_check_own_piles(pk_run *run);
/* Follows that, in a workflow that takes the knots as they are. */
pk_status pk_run_check_knots(pk_run *run);
/* Of another data set, with the layers of `source` and the limits of the run. */
pk_status pk_run_check_piles(pk_run *run, const pk_source *source, const pk_dataset *dataset);
/* Of each feature by itself, for a workflow that may have no scale and builds no graph. */
pk_status pk_run_check_features(pk_run *run, const pk_source *source);
