/* The line engine measures shift from the lines that it is given, and the checks from the source.
 * What a decision has used of max_shift is therefore withheld from the engine. */
#ifndef PK_AGENTS_CORE_SHIFT_BUDGET_H
#define PK_AGENTS_CORE_SHIFT_BUDGET_H

#include "model/working_map.h"

/* The working map's map and specification, with tighter limits for those features. The limits of
 * the working map's own specification keep their places. */
typedef struct pk_shift_budget {
    const pk_dataset *map;
    const pk_spec *spec;
} pk_shift_budget;

pk_shift_budget pk_shift_budget_left(const pk_working_map *working);

#endif
