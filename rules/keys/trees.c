#include "rules/keys/trees.h"

#include <math.h>
#include <string.h>

#include "rules/keys/setting.h"

static pk_status refuse_strangers(pk_arena *arena, const pk_yaml *map, const char *what,
                                  const char *const keys[4], pk_error *error) {
    pk_names valid = {PK_COPY(arena, const char *, keys, 4), 4, 4};
    for (size_t i = 0; i < map->entries.count; i++) {
        const pk_yaml *name = map->entries.items[i].key;
        if (pk_find_name(keys, valid.count, name->text) == valid.count)
            return pk_refuse(error, name->place, "unknown key '%s' in %s; %s",
                             pk_excerpt(arena, name->text), what,
                             pk_spelling_advice(arena, name->text, &valid));
    }
    return PK_OK;
}

/* `value` stays as it is if the map lacks the key. */
static pk_status read_member(pk_arena *arena, const pk_yaml *map, pk_key key, pk_setting *value,
                             pk_error *error) {
    const pk_yaml *node = pk_yaml_get(map, key.path);
    return node ? pk_setting_read(arena, NULL, &key, node, value, error) : PK_OK;
}

pk_status pk_codes_read(pk_arena *arena, const char *key, const pk_yaml *node, pk_codes *codes,
                        pk_error *error) {
    if (node->kind == PK_YAML_SCALAR && node->plain && strchr(node->text, ','))
        return pk_refuse(error, node->place, "%s: a list needs brackets; write [%s]", key,
                         pk_excerpt(arena, node->text));
    size_t count = node->kind == PK_YAML_LIST ? node->entries.count : 1;
    pk_code *items = PK_NEW(arena, pk_code, count);
    for (size_t i = 0; i < count; i++) {
        const pk_yaml *item = node->kind == PK_YAML_LIST ? node->entries.items[i].value : node;
        if (item->kind != PK_YAML_SCALAR)
            return pk_refuse(error, item->place, "%s takes a list of names, such as [a, b]", key);
        for (size_t k = 0; k < i; k++)
            if (strcmp(items[k].name.text, item->text) == 0)
                return pk_refuse(error, item->place, "%s lists '%s' twice", key,
                                 pk_excerpt(arena, item->text));
        pk_amount amount;
        bool is_number = !pk_amount_read(arena, item->text, PK_DIMENSION_NONE, &amount);
        items[i] = (pk_code){pk_text_of(arena, item), is_number ? amount.number : NAN};
    }
    *codes = (pk_codes){items, count};
    return PK_OK;
}

pk_status pk_gaps_read(pk_arena *arena, const pk_yaml *node, double scale_denominator,
                       pk_written_gaps *gaps, pk_error *error) {
    pk_codes names = {0};
    if (node->kind != PK_YAML_MAP)
        PK_OR_RETURN(pk_codes_read(arena, "clear_of", node, &names, error));
    for (size_t i = 0; i < names.count; i++)
        PK_PUSH(arena, *gaps, (pk_written_gap){.layer = names.items[i].name});
    pk_key key = *pk_key_find("constraints.legibility.min_gap");
    key.path = "clear_of";
    for (size_t i = 0; node->kind == PK_YAML_MAP && i < node->entries.count; i++) {
        pk_yaml_entry entry = node->entries.items[i];
        pk_setting gap;
        PK_OR_RETURN(pk_setting_read(arena, NULL, &key, entry.value, &gap, error));
        PK_OR_RETURN(pk_setting_check_range(arena, &key, &gap, scale_denominator, error));
        PK_PUSH(arena, *gaps, (pk_written_gap){pk_text_of(arena, entry.key), gap.amount});
    }
    return PK_OK;
}

pk_codes pk_codes_at(pk_arena *arena, const pk_level *level, const char *path) {
    const pk_setting *value = pk_level_get(level, path);
    pk_codes codes = {0};
    if (value)
        pk_codes_read(arena, path, value->tree, &codes, NULL);
    return codes;
}

static pk_key bound_key(const char *name) {
    return (pk_key){.path = name, .type = PK_KEY_AMOUNT, .least = -INFINITY, .most = INFINITY};
}

static pk_status read_domain(pk_arena *arena, pk_yaml_entry entry, pk_domain *domain,
                             pk_error *error) {
    static const char *const keys[] = {"values", "min", "max", "required"};
    const pk_yaml *node = entry.value;
    const pk_yaml *values = node->kind == PK_YAML_LIST ? node : pk_yaml_get(node, "values");
    if (node->kind != PK_YAML_MAP && !values)
        return pk_refuse(error, node->place,
                         "a domain is a list of values, or a map of values, min, max and required");
    if (node->kind == PK_YAML_MAP && refuse_strangers(arena, node, "a domain", keys, error))
        return PK_BAD_RULES;
    pk_setting least = {.amount.number = -INFINITY}, most = {.amount.number = INFINITY};
    pk_setting required = {0};
    pk_codes codes = {0};
    if ((values && pk_codes_read(arena, "values", values, &codes, error)) ||
        read_member(arena, node, bound_key("min"), &least, error) ||
        read_member(arena, node, bound_key("max"), &most, error) ||
        read_member(arena, node, (pk_key){.path = "required", .type = PK_KEY_FLAG}, &required,
                    error))
        return PK_BAD_RULES;
    if (least.amount.number > most.amount.number || (values && !codes.count))
        return pk_refuse(error, node->place, "the domain of '%s' allows no value",
                         pk_excerpt(arena, entry.key->text));
    *domain = (pk_domain){pk_text_of(arena, entry.key), codes, least.amount.number,
                          most.amount.number, required.amount.number != 0};
    return PK_OK;
}

pk_status pk_domains_read(pk_arena *arena, const pk_yaml *node, const pk_domain **domains,
                          pk_error *error) {
    if (node->kind != PK_YAML_MAP)
        return pk_refuse(error, node->place,
                         "domains takes fields with their values, such as {class: [town, village], "
                         "lanes: {min: 1, max: 8}}");
    pk_domain *items = PK_NEW(arena, pk_domain, node->entries.count);
    *domains = items;
    for (size_t i = 0; i < node->entries.count; i++)
        PK_OR_RETURN(read_domain(arena, node->entries.items[i], &items[i], error));
    return PK_OK;
}

static pk_status read_relation(pk_arena *arena, const pk_yaml *node, pk_written_relation *relation,
                               pk_error *error) {
    static const char *const keys[] = {"layer", "inside", "outside", "repair"};
    static const char *const remedies[] = {"none", "clip", "move", "delete", NULL};
    if (node->kind == PK_YAML_MAP && refuse_strangers(arena, node, "a relation", keys, error))
        return PK_BAD_RULES;
    bool inside = pk_yaml_get(node, "inside") != NULL;
    pk_setting layer = {0}, other = {0}, repair = {0};
    if (read_member(arena, node, (pk_key){.path = "layer", .type = PK_KEY_TEXT}, &layer, error) ||
        read_member(arena, node, (pk_key){.path = keys[inside ? 1 : 2], .type = PK_KEY_TEXT},
                    &other, error) ||
        read_member(arena, node, (pk_key){.path = "repair", .type = PK_KEY_WORD, .words = remedies},
                    &repair, error))
        return PK_BAD_RULES;
    if (!layer.text || !other.text || (inside && pk_yaml_get(node, "outside")))
        return pk_refuse(error, node->place,
                         "a relation needs 'layer' and either 'inside' or 'outside', such as "
                         "{layer: towns, outside: lakes}");
    if (strcmp(layer.text, other.text) == 0)
        return pk_refuse(error, node->place, "a relation needs two different layers");
    *relation = (pk_written_relation){{layer.text, layer.place},
                                      {other.text, other.place},
                                      inside,
                                      (pk_remedy)repair.amount.number};
    return PK_OK;
}

pk_status pk_relations_read(pk_arena *arena, const pk_yaml *node,
                            const pk_written_relation **relations, pk_error *error) {
    if (node->kind != PK_YAML_LIST)
        return pk_refuse(error, node->place,
                         "relations takes a list; open each entry with '- layer:'");
    pk_written_relation *items = PK_NEW(arena, pk_written_relation, node->entries.count);
    *relations = items;
    for (size_t i = 0; i < node->entries.count; i++)
        PK_OR_RETURN(read_relation(arena, node->entries.items[i].value, &items[i], error));
    return PK_OK;
}

const pk_yaml *pk_tree_merged(pk_arena *arena, const pk_yaml *earlier, const pk_yaml *later) {
    pk_yaml both = {.kind = PK_YAML_MAP, .place = later->place};
    for (size_t i = 0; i < earlier->entries.count; i++) {
        pk_yaml_entry entry = earlier->entries.items[i];
        const pk_yaml *newer = pk_yaml_get(later, entry.key->text);
        PK_PUSH(arena, both.entries, (pk_yaml_entry){entry.key, newer ? newer : entry.value});
    }
    for (size_t i = 0; i < later->entries.count; i++)
        if (!pk_yaml_get(earlier, later->entries.items[i].key->text))
            PK_PUSH(arena, both.entries, later->entries.items[i]);
    return PK_COPY(arena, pk_yaml, &both, 1);
}

/* Numbers and flags stay bare where YAML and JSON both read them back as the same text. */
static const char *scalar_text(const pk_writer *writer, const pk_yaml *node) {
    const char *text = node->text;
    if (node->kind == PK_YAML_NULL)
        return "null";
    pk_amount amount;
    bool is_number = !pk_amount_read(writer->arena, text, PK_DIMENSION_NONE, &amount) &&
                     strcmp(pk_number_text(writer->arena, amount.number), text) == 0;
    bool is_flag = strcmp(text, "true") == 0 || strcmp(text, "false") == 0;
    return node->plain && (is_number || is_flag) ? text : pk_writer_quote(writer, text);
}

/* The parser limits the depth. */
void pk_write_tree(pk_writer *writer, const char *name, const pk_yaml *node) {
    if (node->kind != PK_YAML_LIST && node->kind != PK_YAML_MAP) {
        pk_write_value(writer, name, scalar_text(writer, node), NULL);
        return;
    }
    pk_write_open(writer, name, node->kind == PK_YAML_LIST);
    for (size_t i = 0; i < node->entries.count; i++) {
        pk_yaml_entry entry = node->entries.items[i];
        pk_write_tree(writer, entry.key ? entry.key->text : NULL, entry.value);
    }
    pk_write_close(writer);
}
