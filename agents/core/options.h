/* What a caller tells the agents, beside the data and the specification. */
#pragma once

#include "base/side_job.h"
#include "model/history.h"

typedef struct pk_run_options {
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
    const struct pk_previous_sheet *previous_sheet; /* the sheet before it in a series, or NULL */
    /* Done on the caller's thread during the assessment, unless its `run` is NULL. The outcome's
     * map, graph, states and lineage are final by then. It may use the run's arena. */
    pk_side_job once_drawn;
} pk_run_options;
