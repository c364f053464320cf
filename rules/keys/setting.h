/* One key's value, from YAML, checked against its row of the schema. */
#pragma once

#include "model/layer_spec.h"
#include "rules/reader.h"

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

/* What `binding` takes beside true and false. */
#define PK_BINDING_WORD "introduced"

/* The key `checks`: a map from checks to their `max_rate` and `binding`. It cascades value by
 * value. */
pk_names pk_check_names(pk_arena *arena, const pk_vocabulary *known);

/* Replaces `*held`, which may be NULL, by itself with what `node` says. */
pk_status pk_check_rules_read(const pk_rules_reader *reader, const pk_yaml *node,
                              const pk_setting **held);
/* What holds at `level` after the cascade, or NULL; if `own_only`, just what is written there. */
const pk_setting *pk_check_rules_at(pk_arena *arena, const pk_level *level, bool own_only);

/* The `limits` of a family of constraints: a map from measures to bounds. Unlike other values it
 * cascades name by name. */
pk_status pk_bounds_read(pk_arena *arena, const pk_vocabulary *known, const pk_yaml *node,
                         pk_setting *value, pk_error *error);
/* Either may be NULL. */
const pk_setting *pk_bounds_merged(pk_arena *arena, const pk_setting *wider,
                                   const pk_setting *narrower);
/* What holds at `level` after the cascade, or NULL. */
const pk_setting *pk_bounds_at(pk_arena *arena, const pk_level *level, const pk_key *key);

#define PK_CONTOURS_NEED_HEIGHT "contours needs 'height', the field that holds their heights"

/* The keys of `select`, for one layer. */

/* Refuses keys that lack another, and a rank that the layer does not have. */
pk_status pk_quota_check(pk_arena *arena, const pk_level *level, pk_error *error);
pk_quota pk_quota_of(pk_arena *arena, const pk_level *level, double scale_denominator);
