/* The values of the keys under `symbol`: colours and dashes. */
#pragma once

#include "rules/level.h"

enum { PK_MOST_DASH_LENGTHS = 8 };

/* Sets the text of `value` to "#rrggbb" or "none". */
pk_status pk_color_read(pk_arena *arena, const pk_key *key, const pk_yaml *node, pk_setting *value,
                        pk_error *error);

/* Fills `lengths_mm` with the dashes and gaps of a list, in turn. One on the ground is NAN while
 * `scale_denominator` is 0. */
pk_status pk_dash_read(pk_arena *arena, const pk_yaml *node, double scale_denominator,
                       double lengths_mm[PK_MOST_DASH_LENGTHS], pk_error *error);
