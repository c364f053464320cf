#pragma once

#include "workflows/run/run.h"

/* Adds QGIS styles for the layers written so far. `map` is NULL if the output holds no map. */
void pk_run_write_styles(pk_run *run, const pk_dataset *map);
