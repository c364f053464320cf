/* Which features of a result stem from which of its source. */
#pragma once

#include "base/side_job.h"
#include "constraints/case.h"
#include "model/history.h"

typedef struct pk_link {
    uint32_t source, result; /* features of the two data sets */
    const char *matched_by;  /* id, lineage or geometry */
} pk_link;

typedef PK_LIST(pk_link) pk_links;

/* The `matched_by` of the links that are found here. */
extern const char pk_by_geometry[];

/* Two data sets in memory with the same layers, and what is known of their lineage. */
typedef struct pk_comparison {
    const pk_spec *spec;
    const uint32_t *layer_rules; /* for each layer, its limits where no override applies */
    const pk_dataset *source;
    pk_dataset *result;  /* its features take the rules of their ancestors */
    const bool *excused; /* for each source feature, as in pk_lineage */
    pk_links links;      /* those that ids or a lineage give, if any */
    const pk_attributes *source_attributes, *result_attributes; /* may be NULL */
    pk_side_job meanwhile;                                      /* as in pk_head_start */
} pk_comparison;

/* The whole audit of a comparison, for a workflow that holds both data sets: settles the lineage,
 * and appends quality and violations to `history`. `lineage` may be NULL. */
pk_status pk_audit_comparison(pk_arena *arena, pk_comparison *comparison, unsigned threads,
                              pk_lineage *lineage, pk_history *history, pk_error *error);
