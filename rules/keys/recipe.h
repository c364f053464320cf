/* How a layer of the map is made from those of the input: `from` and `fields`. */
#pragma once

#include "base/arena.h"
#include "model/layer_spec.h"
#include "perkal/rules.h"

typedef struct pk_pair {
    pk_rule_text name, value;
} pk_pair;

typedef struct pk_pairs {
    const pk_pair *items;
    size_t count;
} pk_pairs;

/* The value that replaces some others. */
typedef struct pk_new_class {
    pk_code value;
    pk_codes members;
} pk_new_class;

typedef struct pk_reclassification {
    pk_rule_text field;
    const pk_new_class *classes;
    size_t class_count;
} pk_reclassification;

/* The members are in the order in which they apply. */
typedef struct pk_recipe {
    const char *from_place; /* NULL if the layer is the input's of the same name */
    pk_codes from;          /* none: it starts empty */
    pk_pairs renamed, measured;
    pk_codes along, through; /* the fields and the lakes that the measures heed */
    pk_pairs computed;
    const pk_reclassification *reclassified;
    size_t reclassified_count;
    bool lists_kept;
    pk_codes kept, dropped;
    pk_pairs combined;
} pk_recipe;

/* The words of fields.combine, in the order of pk_combination. NULL ends them. */
extern const char *const pk_combination_words[];

/* What fields.measure can give. Those of streams come first. */
typedef enum pk_network_figure {
    PK_STRAHLER,
    PK_HORTON,
    PK_UPSTREAM_LENGTH,
    PK_RIVER,
    PK_RIVER_LENGTH,
    PK_STROKE,
    PK_STROKE_LENGTH
} pk_network_figure;
extern const char *const pk_network_figure_words[];
pk_network_figure pk_network_figure_named(const char *word);

/* A layer that is ranked by one of those is selected by whole rivers or strokes, unless `group_by`
 * says otherwise. It then has this field, which is not written. NULL for any other layer. */
const char *pk_rules_whole_line_field(pk_arena *arena, const pk_rules *rules, const char *layer);

/* Zeroed for a layer that the rules do not name. */
pk_recipe pk_rules_recipe(pk_arena *arena, const pk_rules *rules, const char *layer);

static inline bool pk_recipe_changes_values(const pk_recipe *recipe) {
    return recipe->renamed.count || recipe->measured.count || recipe->computed.count ||
           recipe->reclassified_count;
}

static inline bool pk_recipe_changes_layer(const pk_recipe *recipe) {
    return recipe->from_place || recipe->lists_kept || recipe->dropped.count ||
           pk_recipe_changes_values(recipe);
}

/* The layers to which a layer's rules send features, as `too_small: {to_point: LAYER}` does. */
pk_codes pk_rules_outlets(pk_arena *arena, const pk_rules *rules, const char *layer);
