/* How far a line of one data set lies from its layer in the other. Lines are compared layer by
 * layer, not feature by feature, so the figures hold however features were merged, split or
 * matched. */
#pragma once

#include "constraints/constraint.h"
#include "constraints/findings.h"
#include "constraints/layer_spans.h"
#include "measures/distance/deviation.h"

/* The layer's lines, and its points as lines of no length. */
pk_edge_index pk_index_layer(pk_arena *arena, const pk_case *subject, const pk_case_data *data,
                             uint32_t layer);

typedef struct pk_distance_audit {
    const pk_case *subject;
    pk_findings *findings;
    const pk_edge_index *others;
    uint32_t layer;
    bool of_source; /* the lines to be measured are */
    /* The greatest distance found in the layer so far. Stretches within it and within the limit
     * are passed over, and add nothing to the integral. NULL to measure all. */
    double *greatest;
    pk_distribution *distances; /* of the lines that are measured; may be NULL */
} pk_distance_audit;

/* Notes the line's length and limit, and a fault for each stretch beyond the limit. A point counts
 * as one millimetre of line. */
pk_deviation pk_note_distance(const pk_distance_audit *with, const pk_constraint *check,
                              pk_line line, uint32_t feature, double limit);

/* The audit of `loss` and `critical_points`. */
pk_inspection pk_inspect_loss;
