/* What `perkal segment` finds on a map, as records. */
#pragma once

#include "model/spec.h"
#include "store/tables/segmentation.h"

/* Fills `found`, in the monitor's arena; the bends only if `found->has_tree`. */
pk_status pk_analyse(const pk_dataset *dataset, const pk_spec *spec, pk_arena *scratch,
                     pk_monitor *monitor, pk_segmentation *found, pk_error *error);
