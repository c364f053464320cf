/* Where a job's time and memory went, stage by stage. */
#pragma once

#include <stdio.h>
#include <time.h>

enum { PK_CLI_MOST_STAGES = 48, PK_CLI_STAGE_BYTES = 48 };

typedef struct pk_cli_stage {
    char name[PK_CLI_STAGE_BYTES];
    double seconds, cpu_seconds;
    double peak_mib; /* the process's peak memory when the stage last ended */
} pk_cli_stage;

/* Starts as zero. */
typedef struct pk_cli_timings {
    pk_cli_stage stages[PK_CLI_MOST_STAGES];
    size_t count, current;
    double since_seconds, since_cpu_seconds;
} pk_cli_timings;

double pk_cli_seconds_on(clockid_t clock);

/* A stage lasts until the next starts. A repeated stage, in any sheet, adds to the same row. */
void pk_cli_timings_enter(pk_cli_timings *timings, const char *stage);

/* Both end the current stage. The JSON is an array. */
void pk_cli_timings_write_text(pk_cli_timings *timings, FILE *out);
void pk_cli_timings_write_json(pk_cli_timings *timings, FILE *out);
