/* What a layer must be to serve as a coverage. */
#pragma once

#include "workflows/run/run.h"

/* Refuses a coverage that is no classed partition, and warns of gaps in one. */
pk_status pk_run_check_coverages(pk_run *run);
