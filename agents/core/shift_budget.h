/* The line engine measures shift from the lines that it is given, and the checks from the source.
 * What a decision has used of max_shift is therefore withheld from the engine. */
#ifndef PK_AGENTS_CORE_SHIFT_BUDGET_H
#define PK_AGENTS_CORE_SHIFT_BUDGET_H

#include "agents/core/turn.h"

/* The feature has come to lie up to `distance` further from the source. */
void pk_spend_shift(pk_working_map *working, uint32_t feature, double distance);
/* `feature` is cut from `parent`, and has spent as much. */
void pk_inherit_spent_shift(pk_working_map *working, uint32_t feature, uint32_t parent);

double pk_spent_shift(const pk_working_map *working, uint32_t feature);
/* The working map's map and specification, with tighter limits for those features. The limits of
 * the working map's own specification keep their places. */
typedef struct pk_shift_budget {
    const pk_dataset *map;
    const pk_spec *spec;
} pk_shift_budget;

pk_shift_budget pk_shift_budget_left(const pk_working_map *working);

#endif
