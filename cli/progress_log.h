/* Progress as plain lines, for a log. */
#pragma once

#include "timings.h"

/* Starts as zero. */
typedef struct pk_cli_progress_log {
    char stage[2 * PK_CLI_STAGE_BYTES]; /* of the last line; empty before the first */
    double started_seconds, written_seconds;
} pk_cli_progress_log;

/* Writes a line to standard error if a stage begins, or if the last line is some seconds old. */
void pk_cli_progress_log_note(pk_cli_progress_log *log, const char *stage, int percent);
