/* The agents' work as one call: a data set and a specification in, a map and its history out. */
#pragma once

#include "agents/core/options.h"
#include "geometry/graph/graph.h"
#include "model/working_map.h"

typedef struct pk_outcome {
    pk_dataset map; /* the source's features in the same order, then those that were added */
    pk_graph graph; /* of the contents that were decided on; the history's arcs are its arcs */
    pk_history history;
    pk_dataset unplaced; /* the contents before anything was displaced */
    pk_dataset contents; /* the map before its lines were shaped */
    pk_dataset unmasked; /* the map with its contours still whole */
} pk_outcome;

/* Refuses more line than one run can survey, as a slip in the scale would give. */
pk_status pk_check_workload(const pk_dataset *source, const pk_spec *spec, pk_error *error);

/* The outcome lives in `arena`, which must be under a pk_arena_try. `source` is not changed. */
pk_status pk_engine_run(pk_arena *arena, const pk_dataset *source, const pk_spec *spec,
                        const pk_run_options *options, pk_outcome *outcome, pk_error *error);
