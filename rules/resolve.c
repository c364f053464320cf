#include "rules/resolve.h"

#include <math.h>
#include <string.h>

#include "rules/check.h"
#include "rules/keys/setting.h"

typedef struct plane {
    double scale_denominator, ground_per_mm;
} plane;

static double in_plane(pk_amount amount, plane p) {
    return pk_amount_in_plane(amount, p.scale_denominator, p.ground_per_mm);
}

static pk_choices resolve_choices(pk_arena *arena, const pk_setting *value, plane p) {
    pk_choice *items = PK_NEW(arena, pk_choice, value->choices.count);
    for (size_t i = 0; i < value->choices.count; i++) {
        const pk_written_choice *written = &value->choices.items[i];
        items[i].operation = written->operation;
        items[i].arguments.own = written->operation->own;
        for (size_t j = 0; j < PK_MAX_PARAMETERS; j++)
            items[i].arguments.values[j] =
                written->arguments[j].unit ? in_plane(written->arguments[j], p) : NAN;
    }
    return (pk_choices){items, value->choices.count};
}

static void fill_field(pk_arena *arena, const pk_key *key, const pk_setting *value, plane p,
                       void *field) {
    switch (key->type) {
    case PK_KEY_AMOUNT:
    case PK_KEY_SCALE:
        *(double *)field = in_plane(value->amount, p);
        break;
    case PK_KEY_INTEGER:
    case PK_KEY_WORD:
    case PK_KEY_FATE:
        *(int *)field = (int)value->amount.number;
        break;
    case PK_KEY_COUNT:
        *(size_t *)field = (size_t)value->amount.number;
        break;
    case PK_KEY_FLAG:
        *(bool *)field = value->amount.number != 0;
        break;
    case PK_KEY_TEXT:
        *(const char **)field = value->text;
        break;
    case PK_KEY_OPERATORS:
        *(pk_choices *)field = resolve_choices(arena, value, p);
        break;
    default:
        break;
    }
}

/* Only lists need the arena, and the spec has none. */
static void fill(pk_arena *arena, const pk_level *level, plane p, pk_key_target target,
                 void *fields) {
    for (const pk_key *key = pk_keys; key < pk_keys + pk_key_count; key++) {
        const pk_setting *value = pk_level_value(level, key);
        pk_limits *limits = fields;
        if (value && key->constraint && target == PK_FILLS_LIMITS)
            limits->options[limits->option_count++] =
                (pk_option){key->constraint, (int)value->amount.number};
        if (value && key->target == target)
            fill_field(arena, key, value, p, (char *)fields + key->offset);
    }
}

static pk_status demand_scale(const pk_rules *rules, pk_error *error) {
    if (pk_rules_scale(rules) > 0)
        return PK_OK;
    return pk_fail(error, PK_BAD_RULES,
                   "no scale is given; add --scale 1:250000, or 'scale: 1:250000' to the rules");
}

pk_status pk_rules_resolve(const pk_rules *rules, double metres_per_unit, pk_spec *spec,
                           pk_error *error) {
    PK_OR_RETURN(demand_scale(rules, error));
    PK_OR_RETURN(pk_rules_check(rules, error));
    plane p = {pk_rules_scale(rules), pk_rules_scale(rules) / 1000 / metres_per_unit};
    *spec = (pk_spec){.ground_per_mm = p.ground_per_mm};
    fill(NULL, rules->top, p, PK_FILLS_SPEC, spec);
    return PK_OK;
}

size_t pk_rules_layer_count(const pk_rules *rules) {
    return rules->top->children.count;
}

pk_rule_text pk_rules_layer_at(const pk_rules *rules, size_t index) {
    const pk_level *layer = rules->top->children.items[index];
    return (pk_rule_text){layer->name, layer->place};
}

bool pk_rules_layer_reaches_map(const pk_rules *rules, const char *layer) {
    return pk_level_layer(rules->top, layer) || !pk_level_drops_other_layers(rules->top);
}

bool pk_rules_layer_is_optional(const pk_rules *rules, const char *layer) {
    const pk_setting *value = pk_level_get(pk_level_layer(rules->top, layer), "optional");
    return value && value->amount.number != 0;
}

static pk_rule_text text_at(const pk_level *level, const char *path) {
    const pk_setting *value = pk_level_get(level, path);
    return value ? (pk_rule_text){value->text, value->place} : (pk_rule_text){0};
}

pk_rule_text pk_rules_keep(const pk_rules *rules, const char *layer) {
    return text_at(pk_level_layer(rules->top, layer), "keep");
}

pk_rule_text pk_rules_protect(const pk_rules *rules, const char *layer) {
    return text_at(pk_level_layer(rules->top, layer), "protect");
}

pk_rule_text pk_rules_built_up(const pk_rules *rules, const char *layer) {
    return text_at(pk_level_layer(rules->top, layer), "blocks.built_up");
}

const char *pk_rules_source_of_blocks(const pk_rules *rules, const char *layer) {
    for (size_t i = 0; i < rules->top->children.count; i++) {
        const pk_level *own = rules->top->children.items[i];
        const char *target = text_at(own, "blocks.built_up").text;
        if (target && strcmp(target, layer) == 0)
            return own->name;
    }
    return NULL;
}

bool pk_rules_derive_from_previous(const pk_rules *rules, const char *layer) {
    const pk_setting *value = pk_level_get(pk_level_for(rules->top, layer), "derive_from");
    /* Only so do the sheets of a coverage nest. */
    return value ? value->amount.number != 0
                 : pk_level_get(pk_level_for(rules->top, layer), "coverage.class") != NULL;
}

bool pk_rules_absorb(const pk_rules *rules, const char *layer) {
    const pk_setting *value = pk_level_get(pk_level_for(rules->top, layer), "dropped");
    return value && value->amount.number == 0;
}

size_t pk_rules_override_count(const pk_rules *rules, const char *layer) {
    const pk_level *level = pk_level_layer(rules->top, layer);
    return level ? level->children.count : 0;
}

pk_rule_text pk_rules_override_where(const pk_rules *rules, const char *layer, size_t index) {
    return text_at(pk_level_layer(rules->top, layer)->children.items[index], "where");
}

/* The matching overrides as one level below the layer. */
static const pk_level *stack_overrides(pk_arena *arena, const pk_level *layer,
                                       const bool *matches) {
    pk_level *stack = pk_level_new(arena, NULL, layer->place);
    stack->scope = PK_IN_OVERRIDE;
    stack->parent = layer;
    for (size_t i = 0; matches && i < layer->children.count; i++) {
        const pk_level *override = layer->children.items[i];
        for (size_t k = 0; matches[i] && k < pk_key_count; k++)
            if (pk_keys[k].type == PK_KEY_BOUNDS)
                stack->values[k] = pk_bounds_merged(arena, stack->values[k], override->values[k]);
            else if (pk_setting_wins(override->values[k], pk_level_value(layer, &pk_keys[k])))
                stack->values[k] = override->values[k];
    }
    return stack;
}

const pk_level *pk_rules_level(pk_arena *arena, const pk_rules *rules, const char *layer,
                               const bool *matches) {
    const pk_level *named = pk_level_layer(rules->top, layer);
    return named ? stack_overrides(arena, named, matches) : rules->top;
}

static pk_status fill_bounds(pk_arena *arena, const pk_level *level, plane p, pk_limits *limits,
                             pk_error *error) {
    for (const pk_key *key = pk_keys; key < pk_keys + pk_key_count; key++) {
        const pk_setting *value =
            key->type == PK_KEY_BOUNDS ? pk_bounds_at(arena, level, key) : NULL;
        for (size_t i = 0; value && i < value->bounds.count; i++) {
            pk_written_bound bound = value->bounds.items[i];
            if (limits->bound_count == PK_MAX_BOUNDS)
                return pk_fail(error, PK_BAD_RULES, "%s: a feature can have at most %d limits",
                               value->place, PK_MAX_BOUNDS);
            if (bound.least.unit || bound.most.unit)
                limits->bounds[limits->bound_count++] =
                    (pk_bound){bound.measure, (pk_family)key->offset,
                               bound.least.unit ? in_plane(bound.least, p) : -INFINITY,
                               bound.most.unit ? in_plane(bound.most, p) : INFINITY};
        }
    }
    return PK_OK;
}

/* Pieces that may only join head to tail have a direction. */
static bool is_directed(const pk_level *level) {
    const pk_setting *own = pk_level_get(level, "directed");
    own = own ? own : pk_level_get(level, "chain.directed");
    return own && own->amount.number != 0;
}

pk_status pk_rules_limits(pk_arena *arena, const pk_rules *rules, const char *layer,
                          const bool *matches, double ground_per_mm, pk_limits *limits,
                          pk_error *error) {
    const pk_level *level = pk_rules_level(arena, rules, layer, matches);
    PK_OR_RETURN(demand_scale(rules, error));
    PK_OR_RETURN(pk_check_fit(arena, level, error));
    *limits = (pk_limits){0};
    plane p = {pk_rules_scale(rules), ground_per_mm};
    fill(arena, level, p, PK_FILLS_LIMITS, limits);
    if (limits->character == PK_CHARACTER_BUILDING) {
        limits->character = PK_CHARACTER_BUILT;
        limits->is_building = !pk_rules_source_of_blocks(rules, layer);
    }
    limits->is_directed = is_directed(level);
    limits->is_face = pk_level_get(level, "coverage.class");
    if (limits->cut_off == PK_CUT_OFF_AUTO)
        limits->cut_off = limits->character == PK_CHARACTER_BUILT && limits->min_dangle > 0 &&
                                  limits->max_displacement > 0
                              ? PK_CUT_OFF_MEND
                              : PK_CUT_OFF_LEAVE;
    /* At a smaller scale nearly every house is too small. */
    if (limits->is_building &&
        (limits->too_small == PK_TOO_SMALL_AUTO || limits->too_small == PK_TOO_SMALL_TYPIFY))
        limits->too_small = PK_TOO_SMALL_ENLARGE;
    if (limits->too_small == PK_TOO_SMALL_TO_POINT)
        limits->to_point = pk_level_get(level, "constraints.size.too_small")->text;
    const pk_setting *to_line = pk_level_get(level, "constraints.size.too_thin.to_line");
    limits->to_line = to_line ? to_line->text : NULL;
    return fill_bounds(arena, level, p, limits, error);
}
