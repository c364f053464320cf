/* A result that is read to be compared with its source. */
#pragma once

#include "perkal/audit.h"
#include "store/tables/comparison.h"
#include "workflows/run/run.h"

typedef struct pk_counterpart {
    pk_dataset dataset;      /* all of its features, without their rules */
    pk_layer_match *matches; /* for each layer; `result_layer` is filled */
} pk_counterpart;

/* Comes between pk_run_read and pk_run_select. Reads `path` into the run's `compared`, with a layer
 * for each of its source's, in order: each side gets an empty layer for one that only the other
 * has. Refuses what cannot be compared. */
pk_status pk_counterpart_read(pk_counterpart *result, pk_run *run, const char *path,
                              const pk_rules *rules, const pk_audit_options *options);

/* The attributes of a result, with `keep` tried on its own values. Marks the layers that either
 * side lacks. */
pk_attributes pk_counterpart_attributes(const pk_counterpart *result, pk_run *run,
                                        const pk_rules *rules);
