/* The values of `fields` that are maps. As in rules/keys/trees.h, one reader both checks and
 * parses. */
#pragma once

#include "rules/keys/recipe.h"
#include "rules/schema.h"
#include "rules/yaml/document.h"

/* An entry whose value is null is passed over: it takes back what an earlier file said. */
pk_status pk_pairs_read(pk_arena *arena, const pk_key *key, const pk_yaml *node, pk_pairs *pairs,
                        pk_error *error);
/* Fills `reclassified` and its count. */
pk_status pk_classes_read(pk_arena *arena, const pk_yaml *node, pk_recipe *recipe, pk_error *error);
