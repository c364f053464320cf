#include "timings.h"

#include <string.h>
#include <sys/resource.h>

static const double KIB_PER_MIB = 1024;

double pk_cli_seconds_on(clockid_t clock) {
    struct timespec now = {0};
    clock_gettime(clock, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static void charge_current_stage(pk_cli_timings *timings) {
    double seconds = pk_cli_seconds_on(CLOCK_MONOTONIC);
    double cpu_seconds = pk_cli_seconds_on(CLOCK_PROCESS_CPUTIME_ID);
    struct rusage usage = {0};
    getrusage(RUSAGE_SELF, &usage);
    if (timings->count) {
        pk_cli_stage *stage = &timings->stages[timings->current];
        stage->seconds += seconds - timings->since_seconds;
        stage->cpu_seconds += cpu_seconds - timings->since_cpu_seconds;
        stage->peak_mib = (double)usage.ru_maxrss / KIB_PER_MIB;
    }
    timings->since_seconds = seconds;
    timings->since_cpu_seconds = cpu_seconds;
}

void pk_cli_timings_enter(pk_cli_timings *timings, const char *stage) {
    const char *after_sheet = strstr(stage, ": ");
    const char *name = after_sheet ? after_sheet + 2 : stage;
    size_t at = 0;
    while (at < timings->count &&
           strncmp(timings->stages[at].name, name, PK_CLI_STAGE_BYTES - 1) != 0)
        at++;
    if (at == PK_CLI_MOST_STAGES || (timings->count && at == timings->current))
        return;
    charge_current_stage(timings);
    if (at == timings->count)
        (void)snprintf(timings->stages[timings->count++].name, PK_CLI_STAGE_BYTES, "%s", name);
    timings->current = at;
}

static void write_row(const pk_cli_stage *stage, double all_seconds, FILE *out) {
    (void)fprintf(out, "%-28s %9.3f %5.0f%% %9.3f %10.0f\n", stage->name, stage->seconds,
                  all_seconds > 0 ? 100 * stage->seconds / all_seconds : 0, stage->cpu_seconds,
                  stage->peak_mib);
}

void pk_cli_timings_write_text(pk_cli_timings *timings, FILE *out) {
    charge_current_stage(timings);
    pk_cli_stage all = {.name = "all", .peak_mib = timings->stages[timings->current].peak_mib};
    for (size_t i = 0; i < timings->count; i++) {
        all.seconds += timings->stages[i].seconds;
        all.cpu_seconds += timings->stages[i].cpu_seconds;
    }
    (void)fprintf(out, "%-28s %9s %6s %9s %10s\n", "Stage", "Time, s", "Share", "CPU, s",
                  "Peak, MiB");
    for (size_t i = 0; i < timings->count; i++)
        write_row(&timings->stages[i], all.seconds, out);
    write_row(&all, all.seconds, out);
}

/* Stages are named by the library, in plain words that need no escaping. */
void pk_cli_timings_write_json(pk_cli_timings *timings, FILE *out) {
    charge_current_stage(timings);
    (void)fputc('[', out);
    for (size_t i = 0; i < timings->count; i++) {
        const pk_cli_stage *stage = &timings->stages[i];
        (void)fprintf(out,
                      "%s{\"stage\":\"%s\",\"seconds\":%.6f,\"cpu_seconds\":%.6f,"
                      "\"peak_mib\":%.1f}",
                      i ? "," : "", stage->name, stage->seconds, stage->cpu_seconds,
                      stage->peak_mib);
    }
    (void)fputc(']', out);
}
