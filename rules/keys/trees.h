/* The keys whose values are kept as YAML: lists of names, `domains`, `relations` and `series`.
 * Each has one reader, which checks a value as it is written and parses it when it is resolved. */
#pragma once

#include "model/layer_spec.h"
#include "rules/yaml/document.h"
#include "rules/yaml/writer.h"

typedef struct pk_written_relation {
    pk_rule_text layer, other;
    bool inside;
    pk_remedy repair;
} pk_written_relation;

/* A list, or one name alone. `key` is for messages. */
pk_status pk_codes_read(pk_arena *arena, const char *key, const pk_yaml *node, pk_codes *codes,
                        pk_error *error);
/* Both give an item for each entry of `node`. */
pk_status pk_domains_read(pk_arena *arena, const pk_yaml *node, const pk_domain **domains,
                          pk_error *error);
pk_status pk_relations_read(pk_arena *arena, const pk_yaml *node,
                            const pk_written_relation **relations, pk_error *error);

/* The entries of the map `earlier`, in their order, with those of `later` replacing or following.
 */
const pk_yaml *pk_tree_merged(pk_arena *arena, const pk_yaml *earlier, const pk_yaml *later);
void pk_write_tree(pk_writer *writer, const char *name, const pk_yaml *node);
