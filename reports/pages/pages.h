/* The pages of stored results. Each must run under a try of its arena. */
#pragma once

#include <stdio.h>

#include "reports/pages/drawing.h"
#include "store/monitor.h"

/* For a run or an audit. Allocates in the monitor's arena, and warns if the map is thinned. */
pk_status pk_run_page_write(pk_database *database, const char *path, const pk_drawing *drawing,
                            pk_monitor *monitor, FILE *out, pk_error *error);
/* `database` is open on the study at `path`. */
pk_status pk_study_page_write(pk_database *database, const char *path, pk_arena *arena, FILE *out,
                              pk_error *error);
