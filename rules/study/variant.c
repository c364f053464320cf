#include "rules/study/variant.h"

#include <stdlib.h>
#include <string.h>

#include "rules/reader.h"
#include "rules/yaml/writer.h"

pk_status pk_rules_borrow(const pk_rules *rules, pk_rules **copy, pk_error *error) {
    *copy = malloc(sizeof **copy);
    if (!*copy)
        return pk_fail(error, PK_NO_MEMORY, "out of memory");
    /* Every change works on a copy of the levels. With no room to spare, a list that grows moves to
     * the copy's own arena. */
    **copy = *rules;
    (*copy)->arena = (pk_arena){0};
    pk_vocabulary *known = &(*copy)->vocabulary;
    known->operators.capacity = known->operators.count;
    known->measures.capacity = known->measures.count;
    return PK_OK;
}

static bool is_of_preset(const pk_setting *value) {
    static const char start[] = "preset ";
    return value->place && strncmp(value->place, start, strlen(start)) == 0;
}

static void restore(pk_level *level, const pk_level *before, bool with_presets) {
    for (size_t k = 0; k < pk_key_count; k++) {
        const pk_setting *earlier = before->values[k];
        if (earlier && !earlier->built_in && (with_presets || !is_of_preset(earlier)))
            level->values[k] = earlier;
    }
    for (size_t i = 0; i < level->children.count && i < before->children.count; i++)
        if (level->children.items[i]->place == before->children.items[i]->place)
            restore(level->children.items[i], before->children.items[i], with_presets);
}

static pk_status apply_base(const pk_rules_change *c, pk_rules_reader *reader, pk_level *top) {
    pk_status status = pk_read_defaults(reader, top);
    if (!status)
        status = pk_read_source(reader, c->source, NULL, top);
    restore(top, c->rules->top, false);
    return status;
}

pk_status pk_rules_rebase(pk_rules *rules, const char *source, pk_error *error) {
    return pk_rules_apply((pk_rules_change){apply_base, rules, error, .source = source});
}

static pk_status apply_underlay(const pk_rules_change *c, pk_rules_reader *reader, pk_level *top) {
    const pk_yaml *bases = pk_yaml_get(c->tree, "extends");
    const char *text =
        bases ? pk_arena_printf(reader->arena, "extends: %s", pk_yaml_flow(reader->arena, bases))
              : NULL;
    pk_status status = text ? pk_read_source(reader, c->source, text, top) : PK_OK;
    if (!status)
        status = pk_read_tree(reader, c->tree, top);
    restore(top, c->rules->top, true);
    return status;
}

pk_status pk_rules_underlay(pk_rules *rules, const pk_yaml *tree, const char *path,
                            pk_error *error) {
    return pk_rules_apply(
        (pk_rules_change){apply_underlay, rules, error, .source = path, .tree = tree});
}

const char *pk_yaml_flow(pk_arena *arena, const pk_yaml *node) {
    if (node->kind == PK_YAML_NULL)
        return "null";
    if (node->kind == PK_YAML_SCALAR)
        return node->plain && !strpbrk(node->text, ",[]{}'\"\n")
                   ? node->text
                   : pk_writer_quote(&(pk_writer){.arena = arena, .json = true}, node->text);
    const char *inside = "";
    for (size_t i = 0; i < node->entries.count; i++) {
        pk_yaml_entry entry = node->entries.items[i];
        inside = pk_arena_printf(arena, "%s%s%s%s%s", inside, i ? ", " : "",
                                 entry.key ? pk_yaml_flow(arena, entry.key) : "",
                                 entry.key ? ": " : "", pk_yaml_flow(arena, entry.value));
    }
    return pk_arena_printf(arena, node->kind == PK_YAML_LIST ? "[%s]" : "{%s}", inside);
}
