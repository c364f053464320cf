#include "rules/study/variant.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "rules/check.h"
#include "rules/reader.h"
#include "rules/yaml/writer.h"

typedef struct underlay {
    pk_rules *rules;
    const char *source;
    const pk_yaml *tree; /* NULL if `source` itself is to be read */
    pk_error *error;
} underlay;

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

static pk_status read_underlay(const underlay *f, pk_rules_reader *reader, pk_level *top) {
    if (!f->tree) {
        reader->built_in = true;
        pk_status status = pk_read_defaults(reader, top);
        reader->built_in = false;
        return status ? status : pk_read_source(reader, f->source, NULL, top);
    }
    const pk_yaml *bases = pk_yaml_get(f->tree, "extends");
    pk_status status = bases ? pk_read_source(reader, f->source,
                                              pk_arena_printf(reader->arena, "extends: %s",
                                                              pk_yaml_flow(reader->arena, bases)),
                                              top)
                             : PK_OK;
    return status ? status : pk_read_tree(reader, f->tree, top);
}

static pk_status apply_underlay(void *context) {
    const underlay *f = context;
    pk_rules *rules = f->rules;
    pk_level *top = pk_level_copy(&rules->arena, rules->top);
    pk_rules_reader reader = {
        .arena = &rules->arena, .known = &rules->vocabulary, .error = f->error};
    pk_status status = read_underlay(f, &reader, top);
    if (status)
        return status;
    restore(top, rules->top, f->tree != NULL);
    rules->warnings = pk_find_warnings(&rules->arena, top);
    rules->top = top;
    return PK_OK;
}

pk_status pk_rules_rebase(pk_rules *rules, const char *source, pk_error *error) {
    return pk_arena_try(&rules->arena, NULL, apply_underlay,
                        &(underlay){rules, source, NULL, error}, error);
}

pk_status pk_rules_underlay(pk_rules *rules, const pk_yaml *tree, const char *path,
                            pk_error *error) {
    return pk_arena_try(&rules->arena, NULL, apply_underlay, &(underlay){rules, path, tree, error},
                        error);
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
