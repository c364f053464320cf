/* Judges a generalized map, whoever made it, against rules. docs/audit.md describes how. */
#ifndef PERKAL_AUDIT_H
#define PERKAL_AUDIT_H

#include "perkal/measure.h"

/* Later releases add members at the end, and zero is always the default. */
typedef struct pk_audit_options {
    size_t size;          /* sizeof(pk_audit_options) as the caller was compiled */
    const char *id_field; /* matches features; NULL for a stored lineage, or else geometry */
    /* Each is "A=B": layer A of the source is layer B of the result. "A=" leaves A out. */
    const char *const *layer_pairs;
    size_t layer_pair_count;
    pk_table_format format;
    const char *phase; /* the last to run: "semantic", or "geometric", which NULL stands for */
} pk_audit_options;

/* The job's inputs are a source and its generalization, or a map alone; its output may be NULL.
 * Further inputs are further deliveries, and the output is then a page or a folder.
 * A map that falls short is still PK_OK: `*met` tells which it was. `options`, `met` and `text` may
 * be NULL. The caller frees `*text`, the findings, with free(); on failure it is NULL. */
pk_status pk_audit(const pk_job *job, const pk_rules *rules, const pk_audit_options *options,
                   bool *met, char **text, pk_error *error);

#endif
