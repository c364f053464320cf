/* The recursion here follows the schema, so its depth does not depend on the input. */
#include "rules/reader.h"

#include <stdlib.h>
#include <string.h>

#include "rules/keys/setting.h"
#include "rules/keys/trees.h"

static pk_status read_section(const pk_rules_reader *reader, const pk_yaml *node, pk_level *level,
                              const char *section);

static const char *scope_name(unsigned scopes) {
    if (scopes & PK_AT_TOP)
        return "at the top level";
    return scopes & PK_IN_LAYER ? "in a layer" : "in an override";
}

pk_names pk_section_names(pk_arena *arena, const char *section, pk_scope scope) {
    pk_names names = {0};
    for (const pk_key *key = pk_keys; key < pk_keys + pk_key_count; key++) {
        const char *rest = pk_key_below(key, section);
        if (rest && key->scopes & scope)
            pk_names_add_once(arena, &names,
                              pk_arena_printf(arena, "%.*s", (int)strcspn(rest, "."), rest));
    }
    return names;
}

/* The places where a key or section of this name is valid. */
static pk_names homes_of(pk_arena *arena, const char *name) {
    pk_names homes = {0};
    for (const pk_key *key = pk_keys; key < pk_keys + pk_key_count; key++)
        for (const char *word = key->path;; word++) {
            size_t length = strcspn(word, ".");
            int section_length = (int)(word - key->path) - 1;
            if (strncmp(word, name, length) == 0 && !name[length])
                pk_names_add_once(arena, &homes,
                                  section_length < 0 ? scope_name(key->scopes)
                                                     : pk_arena_printf(arena, "in %.*s",
                                                                       section_length, key->path));
            word += length;
            if (!*word)
                break;
        }
    return homes;
}

static pk_status refuse_key(const pk_rules_reader *reader, const pk_yaml *name,
                            const pk_level *level, const char *section) {
    pk_arena *arena = reader->arena;
    pk_names homes = homes_of(arena, name->text),
             valid = pk_section_names(arena, section, level->scope);
    const char *advice = pk_spelling_advice(arena, name->text, &valid);
    if (homes.count)
        advice = pk_arena_printf(arena, "it belongs %s", pk_alternatives(arena, &homes));
    else if (strchr(name->text, ':'))
        advice = "put a space after the colon";
    else if (strchr(name->text, '.'))
        advice = "a file nests its keys; dotted paths are for --set";
    return pk_refuse(
        reader->error, name->place, "unknown key '%s' %s; %s", pk_excerpt(arena, name->text),
        *section ? pk_arena_printf(arena, "in %s", section) : scope_name(level->scope), advice);
}

static pk_status read_layers(const pk_rules_reader *reader, const pk_yaml *node, pk_level *top) {
    if (node->kind != PK_YAML_MAP || !node->entries.count)
        return pk_refuse(reader->error, node->place,
                         "layers takes names with their rules, such as {roads: {priority: 6}, "
                         "lakes: {}}; leave it out to take every layer");
    top->names_layers |= !reader->forced;
    pk_status status = PK_OK;
    for (size_t i = 0; !status && i < node->entries.count; i++) {
        const pk_yaml *name = node->entries.items[i].key;
        if (!*name->text)
            return pk_refuse(reader->error, name->place, "a layer needs a name");
        pk_level *layer = pk_level_layer(top, name->text);
        if (!layer)
            layer = pk_level_new(reader->arena, top, pk_place_text(reader->arena, name->place));
        layer->name = name->text;
        status = read_section(reader, node->entries.items[i].value, layer, "");
    }
    return status;
}

static pk_status read_override(const pk_rules_reader *reader, const pk_yaml *node,
                               pk_level *override) {
    pk_status status = read_section(reader, node, override, "");
    if (!status && !pk_level_get(override, "where"))
        return pk_refuse(reader->error, node->place,
                         "an override needs 'where', an SQL condition on the layer's fields");
    return status;
}

/* --set layers.roads.overrides.0.priority=3 */
static pk_status amend_override(const pk_rules_reader *reader, pk_yaml_entry entry,
                                pk_level *layer) {
    char *end = NULL;
    size_t index = strtoul(entry.key->text, &end, 10);
    if (end == entry.key->text || *end || index >= layer->children.count)
        return pk_refuse(reader->error, entry.key->place,
                         "there is no override '%s'; the layer has %zu, counted from 0",
                         pk_excerpt(reader->arena, entry.key->text), layer->children.count);
    return read_override(reader, entry.value, layer->children.items[index]);
}

static pk_status read_overrides(const pk_rules_reader *reader, const pk_yaml *node,
                                pk_level *layer) {
    if (reader->forced && node->kind == PK_YAML_MAP && node->entries.count == 1)
        return amend_override(reader, node->entries.items[0], layer);
    if (node->kind != PK_YAML_LIST && node->kind != PK_YAML_NULL)
        return pk_refuse(reader->error, node->place,
                         "overrides takes a list; open each entry with '- where:'");
    layer->children.count = 0;
    pk_status status = PK_OK;
    for (size_t i = 0; !status && i < node->entries.count; i++) {
        const pk_yaml *entry = node->entries.items[i].value;
        const char *place = pk_place_text(reader->arena, entry->place);
        status = read_override(reader, entry, pk_level_new(reader->arena, layer, place));
    }
    return status;
}

static pk_status read_setting(const pk_rules_reader *reader, const pk_key *key, const pk_yaml *node,
                              pk_level *level) {
    if (key->type == PK_KEY_TEXT && node->kind == PK_YAML_NULL) {
        level->values[key - pk_keys] = NULL;
        return PK_OK;
    }
    pk_setting *value = PK_NEW(reader->arena, pk_setting, 1);
    pk_status status =
        pk_setting_read(reader->arena, reader->known, key, node, value, reader->error);
    value->forced = reader->forced;
    value->built_in = reader->built_in;
    for (size_t i = 0; i < value->bounds.count; i++)
        value->bounds.items[i].forced = reader->forced;
    const pk_setting **held = &level->values[key - pk_keys];
    bool by_field =
        key->type == PK_KEY_DOMAINS || key->type == PK_KEY_PAIRS || key->type == PK_KEY_CLASSES;
    if (!status && by_field && *held)
        value->tree = pk_tree_merged(reader->arena, (*held)->tree, value->tree);
    *held = key->type == PK_KEY_BOUNDS ? pk_bounds_merged(reader->arena, *held, value) : value;
    return status;
}

/* Each entry is tried on a copy, so that a slip in it is found with the rest. */
static pk_status read_series(const pk_rules_reader *reader, const pk_key *key, const pk_yaml *node,
                             pk_level *top) {
    pk_status status = read_setting(reader, key, node, top);
    for (size_t i = 0; !status && i < node->entries.count; i++) {
        const pk_yaml *entry = node->entries.items[i].value;
        if (!pk_yaml_get(entry, "scale") || pk_yaml_get(entry, "series") ||
            pk_yaml_get(entry, "extends"))
            return pk_refuse(reader->error, entry->place,
                             "an entry of series needs a scale, and can hold no series or extends");
        status = read_section(reader, entry, pk_level_copy(reader->arena, top), "");
        for (size_t k = 0; !status && k < i; k++)
            if (pk_entry_scale(node->entries.items[k].value) == pk_entry_scale(entry))
                return pk_refuse(reader->error, entry->place, "series has two entries at 1:%.0f",
                                 pk_entry_scale(entry));
    }
    return status;
}

static pk_status read_entry(const pk_rules_reader *reader, pk_yaml_entry entry, pk_level *level,
                            const char *section) {
    const char *name = entry.key->text;
    if (!*name || strchr(name, '.'))
        return refuse_key(reader, entry.key, level, section);
    const char *path = *section ? pk_arena_printf(reader->arena, "%s.%s", section, name) : name;
    const pk_key *key = pk_key_find(path);
    bool is_section = pk_section_names(reader->arena, path, level->scope).count;
    /* No other section means something by being there at all. */
    if (is_section && strcmp(path, "contours") == 0 && !entry.value->text &&
        !entry.value->entries.count && !pk_level_get(level, "contours.height"))
        return pk_refuse(reader->error, entry.key->place, PK_CONTOURS_NEED_HEIGHT);
    if (is_section && (!key || entry.value->entries.count))
        return read_section(reader, entry.value, level, path);
    if (!key || !(key->scopes & level->scope))
        return refuse_key(reader, entry.key, level, section);
    switch (key->type) {
    case PK_KEY_EXTENDS:
        return reader->forced ? pk_refuse(reader->error, entry.key->place,
                                          "extends works only in a file; use --rules")
                              : PK_OK;
    case PK_KEY_CHECKS:
        return pk_check_rules_read(reader, entry.value, &level->values[key - pk_keys]);
    case PK_KEY_LAYERS:
        return read_layers(reader, entry.value, level);
    case PK_KEY_SERIES:
        return read_series(reader, key, entry.value, level);
    case PK_KEY_OVERRIDES:
        return read_overrides(reader, entry.value, level);
    default:
        return read_setting(reader, key, entry.value, level);
    }
}

static pk_status refuse_section(const pk_rules_reader *reader, const pk_yaml *node,
                                const pk_level *level, const char *section) {
    pk_names valid = pk_section_names(reader->arena, section, level->scope);
    return pk_refuse(
        reader->error, node->place, "expected 'key: value' %s%s, not %s%s",
        *section ? "in " : scope_name(level->scope), section,
        node->text ? pk_arena_printf(reader->arena, "'%s'", pk_excerpt(reader->arena, node->text))
                   : "a list",
        valid.count ? pk_arena_printf(reader->arena, "; a key here is %s",
                                      pk_alternatives(reader->arena, &valid))
                    : "");
}

static pk_status read_section(const pk_rules_reader *reader, const pk_yaml *node, pk_level *level,
                              const char *section) {
    bool may_be_empty = !reader->forced || !*section;
    if (node->kind != PK_YAML_MAP && !(node->kind == PK_YAML_NULL && may_be_empty))
        return refuse_section(reader, node, level, section);
    for (size_t i = 0; i < node->entries.count; i++)
        PK_OR_RETURN(read_entry(reader, node->entries.items[i], level, section));
    return PK_OK;
}

/* First of all, since the keys of a newer language would otherwise pass for misspellings. */
static pk_status check_version(const pk_rules_reader *reader, const pk_yaml *root) {
    const pk_yaml *node = pk_yaml_get(root, "version");
    double newest = pk_key_find("version")->most;
    pk_amount version;
    if (node && node->text &&
        !pk_amount_read(reader->arena, node->text, PK_DIMENSION_NONE, &version) &&
        version.number > newest)
        return pk_refuse(reader->error, node->place,
                         "rules of version %s need a newer Perkal; this one reads version %.0f",
                         node->text, newest);
    return PK_OK;
}

pk_status pk_read_tree(const pk_rules_reader *reader, const pk_yaml *root, pk_level *top) {
    PK_OR_RETURN(check_version(reader, root));
    return read_section(reader, root, top, "");
}
