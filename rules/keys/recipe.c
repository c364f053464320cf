#include "rules/keys/recipe.h"

#include <string.h>
#include <strings.h>

#include "rules/keys/trees.h"

const char *const pk_combination_words[] = {"largest", "sum",    "mean", "min",
                                            "max",     "common", "list", NULL};

const char *const pk_network_figure_words[] = {"strahler",     "horton", "upstream_length", "river",
                                               "river_length", "stroke", "stroke_length",   NULL};

pk_network_figure pk_network_figure_named(const char *word) {
    pk_network_figure figure = PK_STRAHLER;
    while (figure < PK_STROKE_LENGTH && strcmp(pk_network_figure_words[figure], word) != 0)
        figure++;
    return figure;
}

/* Trees were checked when they were read, so here their readers cannot fail. */
static pk_pairs pairs_at(pk_arena *arena, const pk_level *level, const char *path) {
    const pk_setting *value = pk_level_get(level, path);
    pk_pairs pairs = {0};
    if (value)
        pk_pairs_read(arena, pk_key_find(path), value->tree, &pairs, NULL);
    return pairs;
}

/* The measure that numbers the rivers or strokes of a layer which is ranked by them, or none. */
static pk_pair whole_line_measure(pk_arena *arena, const pk_level *level) {
    const pk_setting *rank = pk_level_get(level, "rank.field");
    pk_pairs all = pairs_at(arena, level, "fields.measure");
    for (const pk_pair *own = all.items; rank && !pk_level_get(level, "group_by") && all.count--;
         own++)
        if (strcasecmp(own->name.text, rank->text) == 0) {
            bool is_stream = pk_network_figure_named(own->value.text) < PK_STROKE;
            return (pk_pair){
                {"perkal_whole_line", rank->place},
                {pk_network_figure_words[is_stream ? PK_RIVER : PK_STROKE], rank->place}};
        }
    return (pk_pair){0};
}

const char *pk_rules_whole_line_field(pk_arena *arena, const pk_rules *rules, const char *layer) {
    return whole_line_measure(arena, pk_level_layer(rules->top, layer)).name.text;
}

static void add_unwritten_measure(pk_arena *arena, pk_recipe *recipe, pk_pair measure) {
    pk_pair *measured = PK_NEW(arena, pk_pair, recipe->measured.count + 1);
    pk_code *dropped = PK_NEW(arena, pk_code, recipe->dropped.count + 1);
    for (size_t i = 0; i <= recipe->measured.count; i++)
        measured[i] = i < recipe->measured.count ? recipe->measured.items[i] : measure;
    for (size_t i = 0; i <= recipe->dropped.count; i++)
        dropped[i] =
            i < recipe->dropped.count ? recipe->dropped.items[i] : (pk_code){measure.name, NAN};
    recipe->measured = (pk_pairs){measured, recipe->measured.count + 1};
    recipe->dropped = (pk_codes){dropped, recipe->dropped.count + 1};
}

pk_recipe pk_rules_recipe(pk_arena *arena, const pk_rules *rules, const char *layer) {
    const pk_level *level = pk_level_layer(rules->top, layer);
    const pk_setting *from = pk_level_get(level, "from");
    pk_recipe recipe = {.from_place = from ? from->place : NULL,
                        .from = pk_codes_at(arena, level, "from"),
                        .renamed = pairs_at(arena, level, "fields.rename"),
                        .measured = pairs_at(arena, level, "fields.measure"),
                        .along = pk_codes_at(arena, level, "fields.along"),
                        .through = pk_codes_at(arena, level, "fields.through"),
                        .computed = pairs_at(arena, level, "fields.compute"),
                        .lists_kept = pk_level_get(level, "fields.keep") != NULL,
                        .kept = pk_codes_at(arena, level, "fields.keep"),
                        .dropped = pk_codes_at(arena, level, "fields.drop"),
                        .combined = pairs_at(arena, level, "fields.combine")};
    const pk_setting *classes = pk_level_get(level, "fields.reclassify");
    if (classes)
        pk_classes_read(arena, classes->tree, &recipe, NULL);
    pk_pair whole = whole_line_measure(arena, level);
    if (whole.name.text)
        add_unwritten_measure(arena, &recipe, whole);
    return recipe;
}

/* The layer that a setting sends features to, or NULL. */
static const char *outlet_of(const pk_key *key, const pk_setting *value) {
    static const char *const naming_keys[] = {"constraints.size.too_thin.to_line",
                                              "points.aggregate.into", "blocks.built_up"};
    bool names_layer = value && key->type == PK_KEY_FATE && value->tree;
    for (size_t i = 0; value && i < PK_COUNT(naming_keys); i++)
        names_layer |= strcmp(key->path, naming_keys[i]) == 0;
    return names_layer ? value->text : NULL;
}

pk_codes pk_rules_outlets(pk_arena *arena, const pk_rules *rules, const char *layer) {
    const pk_level *level = pk_level_for(rules->top, layer);
    size_t overrides = level == rules->top ? 0 : level->children.count;
    PK_LIST(pk_code) outlets = {0};
    for (size_t i = 0; i <= overrides; i++)
        for (const pk_key *key = pk_keys; key < pk_keys + pk_key_count; key++) {
            const pk_setting *value = pk_level_value(i ? level->children.items[i - 1] : level, key);
            const char *outlet = outlet_of(key, value);
            if (outlet)
                PK_PUSH(arena, outlets, (pk_code){.name = {outlet, value->place}});
        }
    return (pk_codes){outlets.items, outlets.count};
}
