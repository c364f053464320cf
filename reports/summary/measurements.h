/* What `perkal measure` found, and its three forms. */
#pragma once

#include "measures/registry.h"
#include "measures/shape/centroid.h"
#include "perkal/measure.h"
#include "reports/summary/sheet.h"

typedef enum pk_side { PK_SIDE_A, PK_SIDE_B, PK_SIDE_BOTH } pk_side;

typedef struct pk_measured_column {
    const char *name, *unit;
    const pk_measure *measure;
    pk_side side;
    double factor; /* from the plane's units to the column's */
} pk_measured_column;

typedef struct pk_measured_feature {
    pk_cell id;
    pk_side found_in;
    size_t parts_lost, parts_added;
    double *values; /* one for each column */
} pk_measured_feature;

typedef struct pk_measured_layer {
    const char *name;
    PK_LIST(pk_measured_feature) features;
    pk_spread spreads[2]; /* of the features' centroids, in A and in B; the distance in metres */
} pk_measured_layer;

typedef struct pk_measurements {
    const char *a, *b;    /* the inputs; `b` may be NULL */
    const char *id_field; /* NULL for the feature id */
    double scale;         /* its denominator, or 0 */
    PK_LIST(pk_measured_column) columns;
    PK_LIST(pk_measured_layer) layers;
} pk_measurements;

const char *pk_measurements_text(pk_arena *arena, const pk_measurements *found,
                                 pk_table_format format, bool summary_only);

/* "3 (7, 9, 12)": how many features are found on that side, and the first ids. NULL for none. */
const char *pk_measured_ids(pk_arena *arena, const pk_measured_layer *layer, pk_side side);
/* "feature id" or "field 'name'" */
const char *pk_measured_by(pk_arena *arena, const pk_measurements *found);
