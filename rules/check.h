/* What can be judged only of the rules as a whole. */
#pragma once

#include "rules/level.h"

/* Whether the values that hold at one level fit together. */
pk_status pk_check_fit(pk_arena *arena, const pk_level *level, pk_error *error);

pk_names pk_find_warnings(pk_arena *arena, const pk_level *top);
