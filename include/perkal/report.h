/* Reports, made from a stored result and nothing else. */
#ifndef PERKAL_REPORT_H
#define PERKAL_REPORT_H

#include "perkal/run.h"

typedef enum pk_summary_format { PK_SUMMARY_TEXT, PK_SUMMARY_JSON } pk_summary_format;

/* Violations before and after, what was eliminated, what is unresolved, and the verdict of the run
 * stored at `path`. The caller frees `*text` with free(); on failure it is NULL. */
pk_status pk_summarize(const char *path, pk_summary_format format, char **text, pk_error *error);

/* Shows the job's one input, a stored run, audit or study. The output's name decides the form:
 * ".html" for a page that works offline, ".svg" for the map at true size, ".xml" for its quality
 * as ISO 19157 has it. docs/report.md describes them. */
pk_status pk_report(const pk_job *job, pk_error *error);

#endif
