/* The value of `coverage.similarity`. */
#include <string.h>

#include "rules/keys/setting.h"
#include "rules/keys/trees.h"

static bool is_word(const pk_yaml *node, const char *word) {
    return node->kind == PK_YAML_SCALAR && strcmp(node->text, word) == 0;
}

static pk_status read_entry(pk_arena *arena, const pk_yaml *node, double *similarity,
                            pk_error *error) {
    static const pk_key share = {"similarity", .type = PK_KEY_AMOUNT,
                                 .dimension = PK_DIMENSION_SHARE, .most = 100};
    *similarity = is_word(node, "never") ? PK_NEVER : PK_BY_DIGITS;
    if (is_word(node, "never") || is_word(node, "digits"))
        return PK_OK;
    pk_setting value;
    if (pk_setting_read(arena, NULL, &share, node, &value, NULL))
        return pk_refuse(error, node->place, "a similarity is from 0%% to 100%%, never or digits");
    *similarity = value.amount.number / 100;
    return PK_OK;
}

static pk_status refuse_shape(const pk_yaml *node, pk_error *error) {
    return pk_refuse(error, node->place,
                     "similarity takes digits, none, or a table such as "
                     "{forest: {scrub: 80%%, sea: never}}");
}

pk_status pk_similarity_read(pk_arena *arena, const pk_yaml *node, pk_coverage_rules *rules,
                             pk_error *error) {
    if (is_word(node, "digits"))
        PK_PUSH(arena, rules->pairs, (pk_class_pair){{"*", "*"}, PK_BY_DIGITS});
    if (node->kind != PK_YAML_MAP)
        return is_word(node, "digits") || is_word(node, "none") ? PK_OK : refuse_shape(node, error);
    for (size_t i = 0; i < node->entries.count; i++) {
        pk_yaml_entry row = node->entries.items[i];
        if (row.value->kind != PK_YAML_MAP)
            return refuse_shape(row.value, error);
        for (size_t k = 0; k < row.value->entries.count; k++) {
            pk_yaml_entry entry = row.value->entries.items[k];
            pk_class_pair pair = {.codes = {row.key->text, entry.key->text}};
            PK_OR_RETURN(read_entry(arena, entry.value, &pair.similarity, error));
            PK_PUSH(arena, rules->pairs, pair);
        }
    }
    return PK_OK;
}
