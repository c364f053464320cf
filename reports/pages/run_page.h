/* The page of a stored run or audit. */
#pragma once

#include <stdio.h>

#include "reports/pages/drawing.h"
#include "store/monitor.h"

/* Allocates in the monitor's arena, and warns if the map is thinned. */
pk_status pk_run_page_write(pk_database *database, const char *path, const pk_drawing *drawing,
                            pk_monitor *monitor, FILE *out, pk_error *error);
