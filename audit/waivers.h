/* Which violations the waivers accept. */
#pragma once

#include "constraints/case.h"
#include "model/history.h"

/* Sets each violation's `waiver`, and lists the specification's waivers in the history. */
void pk_apply_waivers(pk_arena *arena, const pk_spec *spec, const pk_dataset *map,
                      const pk_dataset *source, pk_history *history);
