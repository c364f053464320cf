#include "rules/level.h"

#include <string.h>

pk_level *pk_level_new(pk_arena *arena, pk_level *parent, const char *place) {
    pk_level *level = PK_NEW(arena, pk_level, 1);
    *level = (pk_level){.scope = PK_AT_TOP,
                        .parent = parent,
                        .place = place,
                        .values = PK_ZEROED(arena, const pk_setting *, pk_key_count)};
    if (parent) {
        level->scope = parent->scope == PK_AT_TOP ? PK_IN_LAYER : PK_IN_OVERRIDE;
        PK_PUSH(arena, parent->children, level);
    }
    return level;
}

static pk_level *copy_into(pk_arena *arena, pk_level *parent, const pk_level *source) {
    pk_level *level = pk_level_new(arena, parent, source->place);
    level->name = source->name;
    level->names_layers = source->names_layers;
    for (size_t i = 0; i < pk_key_count; i++)
        level->values[i] = source->values[i];
    return level;
}

pk_level *pk_level_copy(pk_arena *arena, const pk_level *top) {
    pk_level *copy = copy_into(arena, NULL, top);
    for (size_t i = 0; i < top->children.count; i++) {
        const pk_level *layer = top->children.items[i];
        pk_level *layer_copy = copy_into(arena, copy, layer);
        for (size_t j = 0; j < layer->children.count; j++)
            copy_into(arena, layer_copy, layer->children.items[j]);
    }
    return copy;
}

pk_level *pk_level_layer(const pk_level *top, const char *name) {
    for (size_t i = 0; i < top->children.count; i++)
        if (strcmp(top->children.items[i]->name, name) == 0)
            return top->children.items[i];
    return NULL;
}

const pk_level *pk_level_for(const pk_level *top, const char *layer) {
    const pk_level *named = pk_level_layer(top, layer);
    return named ? named : top;
}

bool pk_setting_wins(const pk_setting *narrower, const pk_setting *wider) {
    return narrower && (!wider || narrower->forced || !wider->forced);
}

const pk_setting *pk_level_value(const pk_level *level, const pk_key *key) {
    const pk_setting *value = NULL;
    for (; level; level = level->parent) {
        const pk_setting *wider = level->values[key - pk_keys];
        if (!pk_setting_wins(value, wider))
            value = wider;
    }
    return value;
}

const pk_setting *pk_level_get(const pk_level *level, const char *path) {
    return pk_level_value(level, pk_key_find(path));
}

double pk_level_scale(const pk_level *level) {
    const pk_setting *scale = pk_level_get(level, "scale");
    return scale ? scale->amount.number : 0;
}

bool pk_level_drops_other_layers(const pk_level *top) {
    const pk_setting *others = pk_level_get(top, "other_layers");
    return others ? strcmp(others->text, "drop") == 0 : top->names_layers;
}
