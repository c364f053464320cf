/* A result that is read to be compared with its source. */
#pragma once

#include "perkal/audit.h"
#include "store/tables/comparison.h"
#include "workflows/run/run.h"

/* Zeroed to start; its source must be closed however reading ends. */
typedef struct pk_counterpart {
    pk_source source;        /* its layers answer to those of the run's source, in order */
    pk_dataset dataset;      /* all of its features, without their rules */
    pk_layer_match *matches; /* for each layer; `result_layer` is filled */
} pk_counterpart;

/* Comes between pk_run_read and pk_run_select. Reads `path` into the plane of the run's source, and
 * gives each side an empty layer for one that only the other has. Refuses what cannot be compared.
 */
pk_status pk_counterpart_read(pk_counterpart *result, pk_run *run, const char *path,
                              const pk_rules *rules, const pk_audit_options *options);
