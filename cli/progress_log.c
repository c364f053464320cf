#include "progress_log.h"

#include <stdbool.h>
#include <string.h>

static const double SECONDS_BETWEEN_LINES = 5;

/* Such as "3 of 20 trials", which is one stage however it counts. A sheet's scale is no count. */
static bool is_count(const char *stage) {
    size_t digits = strspn(stage, "0123456789");
    return digits && stage[digits] == ' ';
}

void pk_cli_progress_log_note(pk_cli_progress_log *log, const char *stage, int percent) {
    double seconds = pk_cli_seconds_on(CLOCK_MONOTONIC);
    if (!log->stage[0])
        log->started_seconds = seconds;
    bool continues = strncmp(log->stage, stage, sizeof log->stage - 1) == 0 ||
                     (is_count(stage) && is_count(log->stage));
    if (continues && seconds - log->written_seconds < SECONDS_BETWEEN_LINES)
        return;
    (void)snprintf(log->stage, sizeof log->stage, "%s", stage);
    log->written_seconds = seconds;
    (void)fprintf(stderr, "perkal: %6.1f s %3d%% %s\n", seconds - log->started_seconds, percent,
                  stage);
}
