#include "rules/keys/setting.h"

#include <string.h>

static pk_status read_bound(pk_arena *arena, const pk_measure *measure, const pk_yaml *node,
                            pk_amount *bound, pk_error *error) {
    pk_key key =
        pk_parameter_key(&(pk_parameter){measure->name, pk_quantity_of(measure), 0, 1e9, NULL});
    pk_setting value = {0};
    pk_status status = pk_setting_read(arena, NULL, &key, node, &value, error);
    *bound = value.amount;
    return status;
}

static pk_status read_bounds(pk_arena *arena, const pk_yaml *node, pk_written_bound *bound,
                             pk_error *error) {
    const pk_measure *measure = bound->measure;
    if (node->kind == PK_YAML_SCALAR && strcmp(node->text, "none") == 0)
        return PK_OK;
    if (node->kind != PK_YAML_MAP && measure->sense == PK_NEITHER_IS_BETTER)
        return pk_refuse(error, node->place,
                         "%s: say which way it is limited, as {min: ...} or {max: ...}",
                         measure->name);
    if (node->kind != PK_YAML_MAP)
        return read_bound(arena, measure, node,
                          (measure->sense == PK_HIGHER_IS_BETTER) ? &bound->least : &bound->most,
                          error);
    pk_status status = PK_OK;
    for (size_t i = 0; !status && i < node->entries.count; i++) {
        pk_yaml_entry entry = node->entries.items[i];
        bool is_least = strcmp(entry.key->text, "min") == 0;
        if (!is_least && strcmp(entry.key->text, "max") != 0)
            return pk_refuse(error, entry.key->place, "unknown key '%s' in %s; expected min or max",
                             pk_excerpt(arena, entry.key->text), measure->name);
        status =
            read_bound(arena, measure, entry.value, is_least ? &bound->least : &bound->most, error);
    }
    if (!status && bound->least.unit && bound->least.unit == bound->most.unit &&
        bound->least.number > bound->most.number)
        return pk_refuse(error, node->place, "%s: min is above max", measure->name);
    return status;
}

static pk_status find_measure(pk_arena *arena, const pk_vocabulary *known, const pk_yaml *name,
                              pk_written_bound *bound, pk_error *error) {
    pk_names valid = {0};
    for (size_t i = 0; i < known->measures.count; i++) {
        bound->measure = known->measures.items[i];
        if (strcmp(bound->measure->name, name->text) == 0)
            return PK_OK;
        PK_PUSH(arena, valid, bound->measure->name);
    }
    pk_refuse(error, name->place, "unknown measure '%s'; %s", pk_excerpt(arena, name->text),
              pk_spelling_advice(arena, name->text, &valid));
    return PK_BAD_RULES;
}

pk_status pk_bounds_read(pk_arena *arena, const pk_vocabulary *known, const pk_yaml *node,
                         pk_setting *value, pk_error *error) {
    if (node->kind != PK_YAML_MAP)
        return pk_refuse(error, node->place,
                         "limits takes measures with their limits, such as {hausdorff: 0.2mm}");
    for (size_t i = 0; i < node->entries.count; i++) {
        pk_written_bound bound = {0};
        if (find_measure(arena, known, node->entries.items[i].key, &bound, error) ||
            read_bounds(arena, node->entries.items[i].value, &bound, error))
            return PK_BAD_RULES;
        PK_PUSH(arena, value->bounds, bound);
    }
    return PK_OK;
}

const pk_setting *pk_bounds_merged(pk_arena *arena, const pk_setting *wider,
                                   const pk_setting *narrower) {
    if (!wider || !narrower)
        return wider ? wider : narrower;
    pk_setting *both = PK_COPY(arena, pk_setting, narrower, 1);
    both->bounds.items = PK_COPY(arena, pk_written_bound, wider->bounds.items, wider->bounds.count);
    both->bounds.count = both->bounds.capacity = wider->bounds.count;
    for (size_t n = 0; n < narrower->bounds.count; n++) {
        pk_written_bound bound = narrower->bounds.items[n];
        size_t at = 0;
        while (at < both->bounds.count && both->bounds.items[at].measure != bound.measure)
            at++;
        if (at == both->bounds.count)
            PK_PUSH(arena, both->bounds, bound);
        else if (bound.forced || !both->bounds.items[at].forced)
            both->bounds.items[at] = bound;
    }
    return both;
}

const pk_setting *pk_bounds_at(pk_arena *arena, const pk_level *level, const pk_key *key) {
    const pk_setting *value = NULL;
    for (; level; level = level->parent)
        value = pk_bounds_merged(arena, level->values[key - pk_keys], value);
    return value;
}
