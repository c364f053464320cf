/* Measures of one data set, or between two, feature by feature. docs/measures.md describes them. */
#ifndef PERKAL_MEASURE_H
#define PERKAL_MEASURE_H

#include "perkal/run.h"

typedef enum pk_table_format { PK_TABLE_TEXT, PK_TABLE_CSV, PK_TABLE_JSON } pk_table_format;

/* Later releases add members at the end, and zero is always the default. */
typedef struct pk_measure_options {
    size_t size;          /* sizeof(pk_measure_options) as the caller was compiled */
    const char *measures; /* names with commas between; NULL for all that the job allows */
    const char *id_field; /* names and matches features; NULL for the feature id */
    pk_table_format format;
    bool summary_only; /* the statistics of each layer, without its features */
} pk_measure_options;

/* The job has one input, or a source and then its generalization; its output is not used. `rules`
 * may be NULL, and count only if they have a scale. `options` may be NULL. The caller frees `*text`
 * with free(); on failure it is NULL. */
pk_status pk_measure_files(const pk_job *job, const pk_rules *rules,
                           const pk_measure_options *options, char **text, pk_error *error);

/* Every measure with its meaning and unit. The caller frees `*text` as above. */
pk_status pk_measure_list(pk_table_format format, char **text, pk_error *error);

#endif
