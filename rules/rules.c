#include "perkal/rules.h"

#include <stdlib.h>

#include "base/error.h"
#include "rules/check.h"
#include "rules/reader.h"
#include "rules/study/variant.h"

/* A change is made to a copy of the levels, which takes their place only if all goes well. */
typedef struct change change;
struct change {
    pk_status (*apply)(const change *, pk_rules_reader *, pk_level *);
    const char *source, *text;
    pk_rules *rules;
    pk_error *error;
};

static pk_status apply_source(const change *c, pk_rules_reader *reader, pk_level *top) {
    reader->built_in = true;
    pk_status status = pk_read_defaults(reader, top);
    reader->built_in = false;
    return status || !c->source ? status : pk_read_source(reader, c->source, c->text, top);
}

static pk_status apply_further(const change *c, pk_rules_reader *reader, pk_level *top) {
    return pk_read_source(reader, c->source, NULL, top);
}

static pk_status apply_assignment(const change *c, pk_rules_reader *reader, pk_level *top) {
    reader->forced = true;
    return pk_read_assignment(reader, c->source, c->text, top);
}

static pk_status apply_scale(const change *c, pk_rules_reader *reader, pk_level *top) {
    pk_place place = {.source = "--scale"};
    pk_yaml_entry entry = {pk_yaml_scalar(reader->arena, "scale", false, place),
                           pk_yaml_scalar(reader->arena, c->text, false, place)};
    pk_yaml map = {.kind = PK_YAML_MAP, .place = place, .entries = {&entry, 1, 1}};
    reader->forced = true;
    return pk_read_tree(reader, &map, top);
}

static pk_status try_change(void *context) {
    const change *c = context;
    pk_arena *arena = &c->rules->arena;
    pk_level *top =
        c->rules->top ? pk_level_copy(arena, c->rules->top) : pk_level_new(arena, NULL, NULL);
    if (!c->rules->top)
        c->rules->vocabulary = pk_built_in_vocabulary(arena);
    pk_status status = c->apply(
        c, &(pk_rules_reader){.arena = arena, .known = &c->rules->vocabulary, .error = c->error},
        top);
    if (status)
        return status;
    c->rules->warnings = pk_find_warnings(arena, top);
    c->rules->top = top;
    return PK_OK;
}

static pk_status make_change(change c) {
    pk_arena_mark mark = pk_arena_here(&c.rules->arena);
    pk_status status = pk_arena_try(&c.rules->arena, NULL, try_change, &c, c.error);
    if (status)
        pk_arena_rewind(&c.rules->arena, mark);
    return status;
}

static pk_status create(const char *source, const char *text, pk_rules **rules, pk_error *error) {
    *rules = calloc(1, sizeof **rules);
    if (!*rules)
        return pk_fail(error, PK_NO_MEMORY, "out of memory");
    pk_status status = make_change((change){apply_source, source, text, *rules, error});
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
    return source ? make_change((change){apply_further, source, NULL, rules, error}) : PK_OK;
}

void pk_rules_free(pk_rules *rules) {
    if (rules)
        pk_arena_free(&rules->arena);
    free(rules);
}

pk_status pk_rules_set_from(pk_rules *rules, const char *origin, const char *assignment,
                            pk_error *error) {
    return make_change((change){apply_assignment, origin, assignment, rules, error});
}

pk_status pk_rules_set(pk_rules *rules, const char *assignment, pk_error *error) {
    return pk_rules_set_from(rules, "--set", assignment, error);
}

pk_status pk_rules_set_scale(pk_rules *rules, const char *scale, pk_error *error) {
    return make_change((change){apply_scale, NULL, scale, rules, error});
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
