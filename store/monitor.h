/* What a run reports to its caller: progress, cancelling and warnings. */
#pragma once

#include "base/arena.h"
#include "perkal/run.h"

typedef struct pk_monitor {
    pk_arena *arena;
    const pk_job *job;
    PK_LIST(const char *) warnings; /* kept, because they are stored with the result */
} pk_monitor;

__attribute__((format(printf, 2, 3))) void pk_warn(pk_monitor *monitor, const char *format, ...);

/* For loops: now and then tells the caller that `done` of `total` are done. PK_CANCELLED if the
 * caller wants to stop. */
pk_status pk_progress(pk_monitor *monitor, const char *stage, size_t done, size_t total,
                      pk_error *error);

/* Seconds on a clock that never steps back. */
double pk_clock_seconds(void);
