/* Variants of rules, made without changing the original. */
#pragma once

#include "perkal/rules.h"
#include "rules/yaml/document.h"

/* The caller frees `*copy` with pk_rules_free, before `rules` are changed or freed. */
pk_status pk_rules_borrow(const pk_rules *rules, pk_rules **copy, pk_error *error);

/* As pk_rules_set, but messages cite `origin` in place of --set. */
pk_status pk_rules_set_from(pk_rules *rules, const char *origin, const char *assignment,
                            pk_error *error);

/* Puts a preset or a file in the place of the defaults and presets that the rules start from. What
 * their own files and flags say still wins. */
pk_status pk_rules_rebase(pk_rules *rules, const char *source, pk_error *error);

/* Reads `tree`, a map of rules from the file `path`, under all that the rules say already. The tree
 * must outlast them. */
pk_status pk_rules_underlay(pk_rules *rules, const pk_yaml *tree, const char *path,
                            pk_error *error);

/* A node on one line, as a value of --set. */
const char *pk_yaml_flow(pk_arena *arena, const pk_yaml *node);
