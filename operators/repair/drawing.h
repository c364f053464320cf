/* Operators that take over a drawing which was worked out for many features at once. */
#pragma once

#include "operators/registry.h"

/* What becomes of one feature. */
typedef struct pk_redrawing {
    uint32_t feature;
    const pk_path *paths; /* none if it retires */
    size_t path_count;
    const char *added_to; /* the layer of a new feature that gets the paths in its place, or NULL */
    pk_fate fate;
    uint32_t heir;
    const char *rule; /* for its lineage, if it is not the agent's */
    double lost_length;
    const char *parameters; /* as in pk_change */
} pk_redrawing;

typedef struct pk_drawing_plan {
    PK_LIST(pk_redrawing) drawings;
    bool needs_no_audit; /* as in pk_view */
    const char *refusal; /* why it is not carried out, or NULL */
} pk_drawing_plan;
