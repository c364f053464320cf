/* One key's value, from YAML, checked against its row of the schema. */
#pragma once

#include "rules/level.h"
#include "rules/yaml/document.h"

/* Fills all of `value` but `forced` and `built_in`. */
pk_status pk_setting_read(pk_arena *arena, const pk_vocabulary *known, const pk_key *key,
                          const pk_yaml *node, pk_setting *value, pk_error *error);

/* An amount on the ground passes while `scale_denominator` is 0. */
pk_status pk_setting_check_range(pk_arena *arena, const pk_key *key, const pk_setting *value,
                                 double scale_denominator, pk_error *error);

/* An operator's parameter as a row of the schema. */
pk_key pk_parameter_key(const pk_parameter *parameter);

/* The last word of its path. */
const char *pk_key_name(const pk_key *key);
