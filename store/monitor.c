#include "store/monitor.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

enum { STEPS_BETWEEN_CALLS = 256 };

void pk_warn(pk_monitor *monitor, const char *format, ...) {
    char text[PK_ERROR_MESSAGE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    pk_error one_line;
    pk_fail(&one_line, PK_OK, "%s", text);
    for (size_t i = 0; i < monitor->warnings.count; i++)
        if (strcmp(monitor->warnings.items[i], one_line.message) == 0)
            return;
    PK_PUSH(monitor->arena, monitor->warnings,
            pk_arena_printf(monitor->arena, "%s", one_line.message));
    if (monitor->job->warning)
        monitor->job->warning(monitor->job->context, one_line.message);
}

pk_status pk_progress(pk_monitor *monitor, const char *stage, size_t done, size_t total,
                      pk_error *error) {
    const pk_job *job = monitor->job;
    bool is_due = total < STEPS_BETWEEN_CALLS || done % STEPS_BETWEEN_CALLS == 0 || done == total;
    if (!job->progress || !is_due)
        return PK_OK;
    double share = done < total ? (double)done / (double)total : 1;
    return job->progress(job->context, stage, share) ? PK_OK
                                                     : pk_fail(error, PK_CANCELLED, "cancelled");
}

double pk_clock_seconds(void) {
    struct timespec now = {0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}
