/* The `limits` of a family of constraints: a map from measures to bounds. Unlike other values it
 * cascades name by name. */
#pragma once

#include "rules/level.h"
#include "rules/yaml/document.h"

pk_status pk_bounds_read(pk_arena *arena, const pk_vocabulary *known, const pk_yaml *node,
                         pk_setting *value, pk_error *error);
/* Either may be NULL. */
const pk_setting *pk_bounds_merged(pk_arena *arena, const pk_setting *wider,
                                   const pk_setting *narrower);
/* What holds at `level` after the cascade, or NULL. */
const pk_setting *pk_bounds_at(pk_arena *arena, const pk_level *level, const pk_key *key);
