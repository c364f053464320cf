/* From checks and violations to the verdict: of each row, of each phase and of the map. */
#pragma once

#include "constraints/case.h"
#include "model/history.h"

/* The history's violations come in binding if they would bind on their own, and name features of
 * `map` or, if they are `of_source`, of `source`. Waivers and `max_rate` are applied here. */
void pk_reach_verdict(pk_arena *arena, const pk_spec *spec, const pk_dataset *map,
                      const pk_dataset *source, pk_history *history);
