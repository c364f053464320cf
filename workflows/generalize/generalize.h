/* The two halves of making a map from a run that is loaded. */
#pragma once

#include "workflows/generalize/engine.h"
#include "workflows/run/run.h"

typedef struct pk_generalization {
    const char *command; /* for perkal_run */
    const pk_rules *rules;
    double reading_seconds;
    bool will_be_stored; /* writing may then begin during the assessment */
    const struct pk_previous_sheet *previous_sheet; /* the sheet before it in a series, or NULL */

    pk_outcome outcome; /* lives in the run's arena */
    double working_seconds;
    bool drawing_is_stored;
} pk_generalization;

/* Lets the agents work, and fills the last three members. */
pk_status pk_run_generalize(pk_run *run, pk_generalization *made);
/* Writes the map with its history, quality and styles to the run's output. */
pk_status pk_run_store(pk_run *run, pk_generalization *made);
