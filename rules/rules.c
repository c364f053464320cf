#include "perkal/rules.h"

#include <stdlib.h>

#include "rules/check.h"
#include "rules/reader.h"
#include "rules/study/variant.h"

static pk_status apply_source(const pk_rules_change *c, pk_rules_reader *reader, pk_level *top) {
    pk_status status = pk_read_defaults(reader, top);
    return status || !c->source ? status : pk_read_source(reader, c->source, c->text, top);
}

static pk_status apply_further(const pk_rules_change *c, pk_rules_reader *reader, pk_level *top) {
    return pk_read_source(reader, c->source, NULL, top);
}

static pk_status apply_assignment(const pk_rules_change *c, pk_rules_reader *reader,
                                  pk_level *top) {
    reader->forced = true;
    return pk_read_assignment(reader, c->source, c->text, top);
}

static pk_status apply_scale(const pk_rules_change *c, pk_rules_reader *reader, pk_level *top) {
    pk_place place = {.source = "--scale"};
    const pk_yaml *scale = pk_yaml_scalar(reader->arena, c->text, false, place);
    reader->forced = true;
    return pk_read_tree(reader, pk_yaml_pair(reader->arena, "scale", scale, place), top);
}

static pk_status try_change(void *context) {
    const pk_rules_change *c = context;
    pk_arena *arena = &c->rules->arena;
    pk_level *top =
        c->rules->top ? pk_level_copy(arena, c->rules->top) : pk_level_new(arena, NULL, NULL);
    if (!c->rules->top)
        c->rules->vocabulary = pk_built_in_vocabulary(arena);
    PK_OR_RETURN(c->apply(
        c, &(pk_rules_reader){.arena = arena, .known = &c->rules->vocabulary, .error = c->error},
        top));
    c->rules->warnings = pk_find_warnings(arena, top);
    c->rules->top = top;
    return PK_OK;
}

pk_status pk_rules_apply(pk_rules_change change) {
    pk_arena_mark mark = pk_arena_here(&change.rules->arena);
    pk_status status = pk_arena_try(&change.rules->arena, NULL, try_change, &change, change.error);
    if (status)
        pk_arena_rewind(&change.rules->arena, mark);
    return status;
}

static pk_status create(const char *source, const char *text, pk_rules **rules, pk_error *error) {
    *rules = calloc(1, sizeof **rules);
    if (!*rules)
        return pk_fail(error, PK_NO_MEMORY, "out of memory");
    pk_status status = pk_rules_apply(
        (pk_rules_change){apply_source, *rules, error, .source = source, .text = text});
    if (status) {
        pk_rules_free(*rules);
        *rules = NULL;
    }
    return status;
}

pk_status pk_rules_load(const char *source, pk_rules **rules, pk_error *error) {
    return create(source, NULL, rules, error);
}

pk_status pk_rules_parse(const char *yaml, const char *file_name, pk_rules **rules,
                         pk_error *error) {
    return create(file_name ? file_name : "rules", yaml ? yaml : "", rules, error);
}

pk_status pk_rules_read(pk_rules *rules, const char *source, pk_error *error) {
    return source ? pk_rules_apply((pk_rules_change){apply_further, rules, error, .source = source})
                  : PK_OK;
}

void pk_rules_free(pk_rules *rules) {
    if (rules)
        pk_arena_free(&rules->arena);
    free(rules);
}

pk_status pk_rules_set_from(pk_rules *rules, const char *origin, const char *assignment,
                            pk_error *error) {
    return pk_rules_apply(
        (pk_rules_change){apply_assignment, rules, error, .source = origin, .text = assignment});
}

pk_status pk_rules_set(pk_rules *rules, const char *assignment, pk_error *error) {
    return pk_rules_set_from(rules, "--set", assignment, error);
}

pk_status pk_rules_set_scale(pk_rules *rules, const char *scale, pk_error *error) {
    return pk_rules_apply((pk_rules_change){apply_scale, rules, error, .text = scale});
}

double pk_rules_scale(const pk_rules *rules) {
    return pk_level_scale(rules->top);
}

size_t pk_rules_warning_count(const pk_rules *rules) {
    return rules->warnings.count;
}

const char *pk_rules_warning_at(const pk_rules *rules, size_t index) {
    return index < rules->warnings.count ? rules->warnings.items[index] : NULL;
}
