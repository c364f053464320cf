/* From rules to the plain numbers of model/spec.h. Strings are borrowed from the rules; functions
 * that take an arena must run under its pk_arena_try. Warnings are in perkal/rules.h. */
#pragma once

#include "base/message.h"
#include "model/spec.h"
#include "perkal/rules.h"

/* Checks the rules, demands a scale, and fills all of `spec` but its limits.
 * `metres_per_unit` is the plane's unit: 1, or 0.3048 for feet. */
pk_status pk_rules_resolve(const pk_rules *rules, double metres_per_unit, pk_spec *spec,
                           pk_error *error);

/* The layers that the rules name, in the order written. */
size_t pk_rules_layer_count(const pk_rules *rules);
pk_rule_text pk_rules_layer_at(const pk_rules *rules, size_t index);

/* Below, `layer` is the name of any layer of the input, whether the rules name it or not. */
bool pk_rules_layer_reaches_map(const pk_rules *rules, const char *layer);
bool pk_rules_layer_is_optional(const pk_rules *rules, const char *layer);
pk_rule_text pk_rules_keep(const pk_rules *rules, const char *layer);
pk_rule_text pk_rules_protect(const pk_rules *rules, const char *layer);
pk_rule_text pk_rules_built_up(const pk_rules *rules, const char *layer);
/* The first layer whose `blocks.built_up` names this one, or NULL. */
const char *pk_rules_source_of_blocks(const pk_rules *rules, const char *layer);
/* Whether they say `dropped: absorb`. */
bool pk_rules_absorb(const pk_rules *rules, const char *layer);
bool pk_rules_derive_from_previous(const pk_rules *rules, const char *layer);
size_t pk_rules_override_count(const pk_rules *rules, const char *layer);
pk_rule_text pk_rules_override_where(const pk_rules *rules, const char *layer, size_t index);

/* What holds for a feature of `layer`. `matches` has a flag for each of the layer's overrides, or
 * is NULL if none matches; of several, the later wins. `ground_per_mm` is the spec's.
 * The operator lists are allocated in `arena`. Fails if the matching overrides do not fit together.
 */
pk_status pk_rules_limits(pk_arena *arena, const pk_rules *rules, const char *layer,
                          const bool *matches, double ground_per_mm, pk_limits *limits,
                          pk_error *error);

/* The same before it is resolved. */
const struct pk_level *pk_rules_level(pk_arena *arena, const pk_rules *rules, const char *layer,
                                      const bool *matches);

/* Fills the spec's check rules for a data set with these layers. */
void pk_rules_checks(pk_arena *arena, const pk_rules *rules, const char *const *layers,
                     size_t layer_count, pk_spec *spec);

/* The index among the map's `layers` of one that a key names, or PK_NO_INDEX if it is optional and
 * absent. Refuses any other that is not there. */
pk_status pk_rules_find_layer(pk_arena *arena, const pk_rules *rules, pk_names layers,
                              pk_rule_text name, uint32_t *layer, pk_error *error);

/* Fills the layers and relations of a resolved `spec`, for a data set with these layers. Fails if
 * the rules refer to another. */
pk_status pk_rules_statements(pk_arena *arena, const pk_rules *rules, const char **layer_names,
                              size_t layer_count, pk_spec *spec, pk_error *error);

/* The resolved rules as YAML that loads again to the same rules, for perkal_run. */
const char *pk_rules_yaml(pk_arena *arena, const pk_rules *rules);
/* The same without the new keys that are at their defaults, so that rules have one digest in every
 * release, and an older study can be resumed. */
const char *pk_rules_digest_text(pk_arena *arena, const pk_rules *rules);
