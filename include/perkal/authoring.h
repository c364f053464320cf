/* Help with writing rules: a first draft, a trial on the data, and a schema for editors. */
#ifndef PERKAL_AUTHORING_H
#define PERKAL_AUTHORING_H

#include "perkal/run.h"

/* A commented rule file for the job's inputs at `scale`, such as "1:250000", which runs as it is.
 * If the job has an output, the text is written there too. The caller frees `*text` with free(); on
 * failure it is NULL. */
pk_status pk_rules_draft(const pk_job *job, const char *scale, char **text, pk_error *error);

/* Checks the rules against the job's inputs as a run would, for missing layers or fields and bad
 * SQL, in every sheet of a series too. Warnings go to the job's callback. It needs no output. */
pk_status pk_rules_try(const pk_job *job, const pk_rules *rules, pk_error *error);

/* The rule language as a JSON Schema. The caller frees `*text` with free(). */
pk_status pk_rules_json_schema(char **text, pk_error *error);

#endif
