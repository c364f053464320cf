/* The terminal's side of a job: progress, warnings and Ctrl-C. */
#pragma once

#include <stdio.h>

#include "arguments.h"
#include "perkal/measure.h"
#include "perkal/report.h"
#include "progress_log.h"

enum { PK_CLI_LINE_BYTES = 80 };

typedef struct pk_cli_console {
    bool quiet, has_bar, has_log, is_timed, in_json;
    pk_cli_timings timings;
    pk_cli_progress_log log;
    char shown[PK_CLI_LINE_BYTES]; /* the bar on the screen; empty if there is none */
    FILE *results;                 /* standard error, if the map goes to standard output */
    char *summary;           /* of an output that keeps no tables; pk_cli_print_summary frees it */
    const char *left_behind; /* after a signal; NULL if the job then writes nothing */
} pk_cli_console;

/* The job that the arguments describe, without callbacks. */
pk_job pk_cli_job(const pk_cli_arguments *arguments);

/* The same, reporting to `console`. From here until pk_cli_end_job, a
 * signal to stop cancels the job, so that it can remove what it has half written. */
pk_job pk_cli_begin_job(const pk_cli_arguments *arguments, pk_cli_console *console);

/* Takes the bar away. If a signal came, the process now ends by it, as its shell expects. */
void pk_cli_end_job(pk_cli_console *console, pk_status status);

/* Prints the result of a job that is done, which may be NULL, and the timings if they were asked
 * for: as a member of a JSON result, or else on standard error. */
void pk_cli_print_result(pk_cli_console *console, const char *text);

static inline pk_table_format pk_cli_table_format(const pk_cli_arguments *arguments) {
    if (arguments->json)
        return PK_TABLE_JSON;
    return arguments->csv ? PK_TABLE_CSV : PK_TABLE_TEXT;
}

/* Prints what `summarize` says of the output's tables, unless the command is to be quiet. */
pk_status pk_cli_print_summary(const pk_cli_arguments *arguments, pk_cli_console *console,
                               pk_status (*summarize)(const char *, pk_summary_format, char **,
                                                      pk_error *),
                               pk_error *error);
