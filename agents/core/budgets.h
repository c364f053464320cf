/* Line agents measure from the lines that they are given, and the audit from the source. What the
 * changes of whole features have used of a limit is therefore withheld from them. */
#pragma once

#include "agents/line/world.h"
#include "model/working_map.h"

/* The working map's map and specification, with tighter limits for those features. The limits of
 * the working map's own specification keep their places. */
typedef struct pk_shift_budget {
    const pk_dataset *map;
    const pk_spec *spec;
} pk_shift_budget;

pk_shift_budget pk_shift_budget_left(const pk_working_map *working);

/* Where max_area_change is hard, shares what a feature has left of it among its rings. */
void pk_budget_areas(pk_world *world, pk_working_map *working);
