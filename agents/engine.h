/* The agents' work as one call: a data set and a specification in, a map and its history out. */
#ifndef PK_AGENTS_ENGINE_H
#define PK_AGENTS_ENGINE_H

#include "agents/errand.h"
#include "geometry/graph.h"
#include "rules/spec.h"
#include "store/history.h"

typedef struct pk_engine_options {
    unsigned threads; /* 0 for one on each core */
    pk_history_detail history;
    /* Called on the caller's thread with a share from 0 to 1; false cancels. May be NULL. */
    bool (*progress)(void *context, const char *stage, double share);
    void *progress_context;
    const struct pk_attributes *attributes; /* of the features, for the checks; may be NULL */
    /* For each layer, to add features to it: its limits where no override holds, and the greatest
     * id in its input. NULL for the first limits, and the greatest id in the data set. */
    const uint32_t *layer_rules;
    const int64_t *last_fids;
    const struct pk_predecessor *predecessor; /* the sheet before it in a series, or NULL */
    /* Done on the caller's thread during the assessment, unless its `run` is NULL. The outcome's
     * map, graph, states and lineage are final by then. It may use the run's arena. */
    pk_errand once_drawn;
} pk_engine_options;

typedef struct pk_outcome {
    pk_dataset map; /* the source's features in the same order, then those that were added */
    pk_graph graph; /* of the contents that were decided on; the history's arcs are its arcs */
    pk_history history;
    pk_dataset contents;  /* the map before its lines were shaped */
    const double *strays; /* for each feature, how far it may lie from the source in `contents` */
} pk_outcome;

/* Refuses more line than one run can survey, as a slip in the scale would give. */
pk_status pk_check_workload(const pk_dataset *source, const pk_spec *spec, pk_error *error);

/* The outcome lives in `arena`, which must be under a pk_arena_try. `source` is not changed. */
pk_status pk_engine_run(pk_arena *arena, const pk_dataset *source, const pk_spec *spec,
                        const pk_engine_options *options, pk_outcome *outcome, pk_error *error);

#endif
