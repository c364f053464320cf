/* The values of `fields` that are maps. */
#include <math.h>
#include <string.h>

#include "rules/keys/setting.h"
#include "rules/keys/trees.h"

pk_status pk_pairs_read(pk_arena *arena, const pk_key *key, const pk_yaml *node, pk_pairs *pairs,
                        pk_error *error) {
    if (node->kind != PK_YAML_MAP)
        return pk_refuse(error, node->place, "%s takes lines of 'field: value'. %s", key->path,
                         key->meaning);
    pk_pair *items = PK_NEW(arena, pk_pair, node->entries.count);
    *pairs = (pk_pairs){items, 0};
    for (size_t i = 0; i < node->entries.count; i++) {
        pk_yaml_entry entry = node->entries.items[i];
        if (!*entry.key->text)
            return pk_refuse(error, entry.key->place, "a field needs a name");
        if (entry.value->kind == PK_YAML_NULL)
            continue;
        pk_key member = {
            .path = key->path, .type = key->words ? PK_KEY_WORD : PK_KEY_TEXT, .words = key->words};
        pk_setting value;
        PK_OR_RETURN(pk_setting_read(arena, NULL, &member, entry.value, &value, error));
        items[pairs->count++] = (pk_pair){pk_text_of(arena, entry.key), {value.text, value.place}};
    }
    return PK_OK;
}

static pk_status refuse_overlap(pk_arena *arena, const pk_new_class *classes, size_t last,
                                pk_error *error) {
    for (size_t i = 0; i < classes[last].members.count; i++) {
        pk_rule_text member = classes[last].members.items[i].name;
        for (const pk_new_class *other = classes; other < classes + last; other++)
            for (size_t k = 0; k < other->members.count; k++)
                if (strcmp(other->members.items[k].name.text, member.text) == 0)
                    return pk_refuse(error, (pk_place){.source = member.place},
                                     "'%s' is in the class '%s' already",
                                     pk_excerpt(arena, member.text),
                                     pk_excerpt(arena, other->value.name.text));
    }
    return PK_OK;
}

static pk_status refuse_classes(const pk_yaml *node, pk_error *error) {
    return pk_refuse(error, node->place,
                     "reclassify takes fields with their new values and the old ones, such as "
                     "{class: {main: [trunk, primary]}}");
}

static pk_status read_field(pk_arena *arena, pk_yaml_entry field, pk_reclassification *read,
                            pk_error *error) {
    size_t count = field.value->entries.count;
    if (field.value->kind != PK_YAML_MAP || !count)
        return refuse_classes(field.value, error);
    pk_new_class *classes = PK_NEW(arena, pk_new_class, count);
    *read = (pk_reclassification){pk_text_of(arena, field.key), classes, count};
    for (size_t i = 0; i < count; i++) {
        pk_yaml_entry entry = field.value->entries.items[i];
        pk_amount amount;
        /* So that a code such as 01 stays text, whether or not it is quoted. */
        bool is_number = !pk_amount_read(arena, entry.key->text, PK_DIMENSION_NONE, &amount) &&
                         strcmp(pk_number_text(arena, amount.number), entry.key->text) == 0;
        classes[i].value = (pk_code){pk_text_of(arena, entry.key), is_number ? amount.number : NAN};
        if (pk_codes_read(arena, "reclassify", entry.value, &classes[i].members, error) ||
            refuse_overlap(arena, classes, i, error))
            return PK_BAD_RULES;
    }
    return PK_OK;
}

pk_status pk_classes_read(pk_arena *arena, const pk_yaml *node, pk_recipe *recipe,
                          pk_error *error) {
    if (node->kind != PK_YAML_MAP)
        return refuse_classes(node, error);
    pk_reclassification *items = PK_NEW(arena, pk_reclassification, node->entries.count);
    recipe->reclassified = items;
    recipe->reclassified_count = 0;
    for (size_t i = 0; i < node->entries.count; i++)
        if (node->entries.items[i].value->kind != PK_YAML_NULL)
            PK_OR_RETURN(read_field(arena, node->entries.items[i],
                                    &items[recipe->reclassified_count++], error));
    return PK_OK;
}
