/* What the outlines of a layer tell about how it was made. */
#pragma once

#include "workflows/run/run.h"

/* Gives each of the limits its layer's frame, and the size of the cells that it was traced from. */
void pk_run_study_outlines(pk_run *run, pk_limits *limits);

/* Refuses a coverage that is no classed partition, and warns of gaps in one. */
pk_status pk_run_check_coverages(pk_run *run);
