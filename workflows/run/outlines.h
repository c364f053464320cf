/* What the outlines of a layer tell about how it was made. */
#pragma once

#include "workflows/run/run.h"

/* Gives the data set its neatline, and each of the limits the size of its layer's pixels. */
void pk_run_study_outlines(pk_run *run, pk_limits *limits);
