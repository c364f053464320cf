/* What one sheet of a series hands to the next, once its own run is gone. */
#pragma once

#include "agents/preprocessing/succession.h"
#include "workflows/generalize/engine.h"
#include "workflows/run/run.h"

/* Sheets number their features differently, so a feature is found by its id in the input. */
typedef struct pk_input_key {
    uint32_t layer;
    pk_provenance origin;
    uint32_t previous; /* among the features of the handover */
} pk_input_key;

/* Zeroed, it is that of no sheet. Released by freeing its arena. */
typedef struct pk_handover {
    pk_arena arena;
    double scale_denominator;
    pk_names layer_names;
    PK_LIST(pk_previous_feature) features; /* with the layers of their own sheet */
    PK_LIST(pk_input_key) identities;      /* sorted; none for features that agents added */
} pk_handover;

pk_status pk_handover_record(pk_handover *handover, const pk_run *run, const pk_outcome *outcome);

/* The handover in the terms of a run that is loaded under `rules`, or NULL if there is none. It
 * lives in the run's arena, and borrows the paths. */
const pk_previous_sheet *pk_handover_bind(const pk_handover *handover, pk_run *run,
                                          const pk_rules *rules);
