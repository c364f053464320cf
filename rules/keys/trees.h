/* The keys whose values are kept as YAML, such as lists of names, `fields` and `relations`. Each
 * has one reader, which checks a value as it is written and parses it when it is resolved. */
#pragma once

#include "rules/keys/recipe.h"
#include "rules/level.h"
#include "rules/yaml/writer.h"

typedef struct pk_written_relation {
    pk_rule_text layer, other;
    bool inside;
    pk_remedy repair;
} pk_written_relation;

static inline pk_rule_text pk_text_of(pk_arena *arena, const pk_yaml *node) {
    return (pk_rule_text){node->text, pk_place_text(arena, node->place)};
}

/* A list, or one name alone. `key` is for messages. */
pk_status pk_codes_read(pk_arena *arena, const char *key, const pk_yaml *node, pk_codes *codes,
                        pk_error *error);
/* The same for the value that holds at a level, which was checked when it was read. */
pk_codes pk_codes_at(pk_arena *arena, const pk_level *level, const char *path);
typedef struct pk_written_gap {
    pk_rule_text layer;
    pk_amount gap; /* no unit: min_gap holds */
} pk_written_gap;

typedef PK_LIST(pk_written_gap) pk_written_gaps;

/* The value of `clear_of`. A length on the ground passes while `scale_denominator` is 0. */
pk_status pk_gaps_read(pk_arena *arena, const pk_yaml *node, double scale_denominator,
                       pk_written_gaps *gaps, pk_error *error);
/* Both give an item for each entry of `node`. */
pk_status pk_domains_read(pk_arena *arena, const pk_yaml *node, const pk_domain **domains,
                          pk_error *error);
pk_status pk_relations_read(pk_arena *arena, const pk_yaml *node,
                            const pk_written_relation **relations, pk_error *error);

/* The maps of `fields`. An entry whose value is null is skipped: it takes back what an earlier file
 * said. The second fills `reclassified` and its count. */
pk_status pk_pairs_read(pk_arena *arena, const pk_key *key, const pk_yaml *node, pk_pairs *pairs,
                        pk_error *error);
pk_status pk_classes_read(pk_arena *arena, const pk_yaml *node, pk_recipe *recipe, pk_error *error);

/* Appends the pairs that the value of `coverage.similarity` states. */
pk_status pk_similarity_read(pk_arena *arena, const pk_yaml *node, pk_coverage_rules *rules,
                             pk_error *error);

/* The entries of the map `earlier`, in their order, replaced or followed by those of `later`. */
const pk_yaml *pk_tree_merged(pk_arena *arena, const pk_yaml *earlier, const pk_yaml *later);
void pk_write_tree(pk_writer *writer, const char *name, const pk_yaml *node);
