#include "rules/keys/setting.h"

#include <string.h>

#include "constraints/findings.h"
#include "rules/resolve.h"

static const pk_key MAX_RATE = {
    .path = "max_rate", .type = PK_KEY_AMOUNT, .dimension = PK_DIMENSION_SHARE, .most = 100};
static const pk_key BINDING = {.path = "binding", .type = PK_KEY_FLAG};
static const pk_key BINDING_WORD = {
    .path = "binding",
    .type = PK_KEY_WORD,
    .words = (const char *const[]){"false", "true", PK_BINDING_WORD, NULL}};

static pk_setting *copy_of(pk_arena *arena, const pk_setting *value) {
    pk_setting *copy = PK_ZEROED(arena, pk_setting, 1);
    for (size_t i = 0; value && i < value->checks.count; i++)
        PK_PUSH(arena, copy->checks, value->checks.items[i]);
    return copy;
}

static pk_written_check *entry_for(pk_arena *arena, pk_setting *value, const char *name) {
    for (size_t i = 0; i < value->checks.count; i++)
        if (strcmp(value->checks.items[i].name, name) == 0)
            return &value->checks.items[i];
    PK_PUSH(arena, value->checks, (pk_written_check){.name = name});
    return &value->checks.items[value->checks.count - 1];
}

/* A limit on a measure is a check too. */
pk_names pk_check_names(pk_arena *arena, const pk_vocabulary *known) {
    pk_names valid = {0};
    for (const pk_constraint *const *check = pk_constraints; *check; check++)
        if ((*check)->audit)
            PK_PUSH(arena, valid, (*check)->name);
    for (size_t i = 0; i < known->measures.count; i++)
        pk_names_add_once(arena, &valid, known->measures.items[i]->name);
    return valid;
}

static pk_status check_name(const pk_rules_reader *reader, const pk_yaml *name) {
    pk_names valid = pk_check_names(reader->arena, reader->known);
    if (pk_find_name(valid.items, valid.count, name->text) < valid.count)
        return PK_OK;
    return pk_refuse(reader->error, name->place, "unknown check '%s'; %s",
                     pk_excerpt(reader->arena, name->text),
                     pk_spelling_advice(reader->arena, name->text, &valid));
}

static pk_status read_check(const pk_rules_reader *reader, const pk_yaml *node,
                            pk_written_check *check) {
    if (node->kind != PK_YAML_MAP)
        return pk_refuse(reader->error, node->place,
                         "%s takes max_rate or binding, such as {max_rate: 1%%}", check->name);
    pk_status status = PK_OK;
    for (size_t i = 0; !status && i < node->entries.count; i++) {
        pk_yaml_entry entry = node->entries.items[i];
        bool is_rate = strcmp(entry.key->text, MAX_RATE.path) == 0;
        if (!is_rate && strcmp(entry.key->text, BINDING.path) != 0)
            return pk_refuse(reader->error, entry.key->place,
                             "unknown key '%s' in checks.%s; expected max_rate or binding",
                             pk_excerpt(reader->arena, entry.key->text), check->name);
        pk_setting *value = PK_NEW(reader->arena, pk_setting, 1);
        /* No word for true or false starts as it does. */
        bool is_word = entry.value->text && *entry.value->text == *PK_BINDING_WORD;
        status = pk_setting_read(reader->arena, reader->known,
                                 is_rate   ? &MAX_RATE
                                 : is_word ? &BINDING_WORD
                                           : &BINDING,
                                 entry.value, value, reader->error);
        value->forced = reader->forced;
        *(is_rate ? &check->max_rate : &check->binding) = value;
    }
    return status;
}

pk_status pk_check_rules_read(const pk_rules_reader *reader, const pk_yaml *node,
                              const pk_setting **held) {
    if (node->kind != PK_YAML_MAP)
        return pk_refuse(reader->error, node->place,
                         "checks takes names with their rules, such as {pockets: {max_rate: 1%%}}");
    pk_setting *value = copy_of(reader->arena, *held);
    value->place = pk_place_text(reader->arena, node->place);
    *held = value;
    for (size_t i = 0; i < node->entries.count; i++) {
        pk_yaml_entry entry = node->entries.items[i];
        PK_OR_RETURN(check_name(reader, entry.key));
        PK_OR_RETURN(
            read_check(reader, entry.value, entry_for(reader->arena, value, entry.key->text)));
    }
    return PK_OK;
}

static void overrule(const pk_setting **narrower, const pk_setting *wider, bool own_only) {
    if (!pk_setting_wins(*narrower, wider))
        *narrower = own_only ? NULL : wider;
}

const pk_setting *pk_check_rules_at(pk_arena *arena, const pk_level *level, bool own_only) {
    size_t key = (size_t)(pk_key_find("checks") - pk_keys);
    pk_setting *all = copy_of(arena, level->values[key]);
    for (const pk_level *above = level->parent; above; above = above->parent)
        for (size_t i = 0; above->values[key] && i < above->values[key]->checks.count; i++) {
            pk_written_check wider = above->values[key]->checks.items[i];
            pk_written_check *own = entry_for(arena, all, wider.name);
            overrule(&own->max_rate, wider.max_rate, own_only);
            overrule(&own->binding, wider.binding, own_only);
        }
    size_t stated = 0;
    for (size_t i = 0; i < all->checks.count; i++)
        if (all->checks.items[i].max_rate || all->checks.items[i].binding)
            all->checks.items[stated++] = all->checks.items[i];
    all->checks.count = stated;
    return stated ? all : NULL;
}

static pk_check_rule resolve(pk_written_check written, uint32_t layer) {
    pk_check_rule rule = {written.name, layer, 0, PK_AS_USUAL};
    if (written.max_rate)
        rule.max_rate = pk_amount_in_plane(written.max_rate->amount, 1, 1);
    if (written.binding && strcmp(written.binding->text, PK_BINDING_WORD) == 0)
        rule.binding = PK_BINDING_IF_INTRODUCED;
    else if (written.binding)
        rule.binding = written.binding->amount.number != 0 ? PK_ALWAYS_BINDING : PK_NEVER_BINDING;
    return rule;
}

void pk_rules_checks(pk_arena *arena, const pk_rules *rules, const char *const *layers,
                     size_t layer_count, pk_spec *spec) {
    PK_LIST(pk_check_rule) found = {0};
    for (uint32_t layer = 0; layer < layer_count; layer++) {
        const pk_setting *value =
            pk_check_rules_at(arena, pk_level_for(rules->top, layers[layer]), false);
        for (size_t i = 0; value && i < value->checks.count; i++)
            PK_PUSH(arena, found, resolve(value->checks.items[i], layer));
    }
    spec->check_rules = found.items;
    spec->check_rule_count = found.count;
}
