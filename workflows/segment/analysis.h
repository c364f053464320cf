/* What `perkal segment` finds on a map, as records. */
#pragma once

#include "store/tables/segmentation.h"
#include "workflows/run/run.h"

/* Fills `found` for a run that is loaded; the bends only if `found->has_tree`. */
pk_status pk_analyse(pk_run *run, pk_segmentation *found);
