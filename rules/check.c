#include "rules/check.h"

#include <string.h>

#include "measures/statistics/candidates.h"
#include "model/spec.h"
#include "rules/keys/setting.h"

/* Lines are sampled at a fraction of the disc, so the cost of a run grows as it shrinks. */
static const double least_disc_mm = 0.001;
/* Wider than any line symbol and its gap: more likely a slip of the unit. */
static const double usual_disc_mm = 5;

static const char *const disc_paths[] = {"constraints.legibility.min_gap",
                                         "constraints.legibility.line_width",
                                         "constraints.legibility.tolerance"};

typedef PK_LIST(const pk_level *) level_list;

static level_list all_levels(pk_arena *arena, const pk_level *top) {
    level_list levels = {0};
    PK_PUSH(arena, levels, top);
    for (size_t i = 0; i < levels.count; i++)
        for (size_t j = 0; j < levels.items[i]->children.count; j++)
            PK_PUSH(arena, levels, levels.items[i]->children.items[j]);
    return levels;
}

/* NAN if a part is on the ground and there is no scale. `widest` is its largest part. */
static double disc_mm(const pk_level *level, const pk_setting **widest) {
    double sum_mm = 0, widest_mm = 0;
    for (size_t i = 0; i < PK_COUNT(disc_paths); i++) {
        const pk_setting *part = pk_level_get(level, disc_paths[i]);
        double part_mm = pk_amount_on_map(part->amount, pk_level_scale(level));
        if (!i || part_mm > widest_mm) {
            widest_mm = part_mm;
            *widest = part;
        }
        sum_mm += part_mm;
    }
    return sum_mm;
}

static pk_status check_sweep(pk_arena *arena, const pk_level *level, pk_error *error) {
    const pk_setting *step = pk_level_get(level, "selection.step");
    const pk_setting *most = pk_level_get(level, "selection.max_tolerance");
    double count = pk_sweep_length(pk_amount_on_map(step->amount, pk_level_scale(level)),
                                   pk_amount_on_map(most->amount, pk_level_scale(level)));
    if ((count < 1 || count > PK_MOST_CANDIDATES) &&
        strcmp(pk_level_get(level, "selection.strategy")->text, "none") != 0)
        return pk_refuse(error, (pk_place){.source = step->built_in ? most->place : step->place},
                         "selection.step and max_tolerance give %s candidates; 1 to %d can be "
                         "clustered",
                         pk_number_text(arena, count), PK_MOST_CANDIDATES);
    return PK_OK;
}

pk_status pk_check_fit(pk_arena *arena, const pk_level *level, pk_error *error) {
    const pk_setting *widest = NULL;
    double diameter_mm = disc_mm(level, &widest);
    if (diameter_mm < least_disc_mm)
        return pk_refuse(error, (pk_place){.source = widest->place},
                         "line_width, min_gap and tolerance add up to %smm on the map; they need "
                         "at least %smm",
                         pk_rounded_text(arena, diameter_mm, 4),
                         pk_number_text(arena, least_disc_mm));
    return check_sweep(arena, level, error);
}

typedef struct checker {
    pk_arena arena;
    const pk_level *top;
    pk_error *error;
} checker;

static pk_status check_aggregation(const pk_level *level, pk_error *error) {
    const pk_setting *into = pk_level_get(level, "points.aggregate.into");
    const pk_setting *within = pk_level_get(level, "points.aggregate.within");
    const pk_setting *given = into ? into : within;
    given = given ? given : pk_level_get(level, "points.aggregate.min_count");
    if (given && !(into && within))
        return pk_refuse(error, (pk_place){.source = given->place},
                         "points.aggregate needs 'into', a layer of areas, and 'within', the "
                         "distance that links points into a cluster");
    return PK_OK;
}

static pk_status check_contours(const pk_level *level, pk_error *error) {
    for (size_t i = 0; i < pk_key_count; i++)
        if (level->values[i] && pk_key_below(&pk_keys[i], "contours") &&
            !pk_level_get(level, "contours.height"))
            return pk_refuse(error, (pk_place){.source = level->values[i]->place},
                             PK_CONTOURS_NEED_HEIGHT);
    return PK_OK;
}

static bool has_buildings(const pk_level *level) {
    bool found = pk_level_get(level, "character")->amount.number == PK_CHARACTER_BUILDING;
    for (size_t i = 0; i < level->children.count; i++)
        found |= has_buildings(level->children.items[i]);
    return found;
}

static pk_status check_blocks(const pk_level *level, pk_error *error) {
    const pk_setting *built_up = pk_level_get(level, "blocks.built_up");
    const pk_setting *density = pk_level_get(level, "blocks.max_density");
    if (level->scope != PK_IN_LAYER || !(built_up || density))
        return PK_OK;
    if (!built_up)
        return pk_refuse(error, (pk_place){.source = density->place},
                         "blocks needs 'built_up', the layer that gets the dense ones");
    pk_place place = {.source = built_up->place};
    if (!has_buildings(level))
        return pk_refuse(error, place, "blocks are made of buildings; add 'character: building'");
    if (pk_level_get(pk_level_layer(level->parent, built_up->text), "blocks.built_up"))
        return pk_refuse(error, place,
                         "built_up names a layer of buildings; the areas need one of their own");
    return PK_OK;
}

static pk_status check_coverage(const pk_level *level, pk_error *error) {
    const pk_setting *field = pk_level_get(level, "coverage.class");
    const pk_setting *similarity = pk_level_get(level, "coverage.similarity");
    if (!field)
        return similarity ? pk_refuse(error, (pk_place){.source = similarity->place},
                                      "coverage needs 'class', the field with each face's class")
                          : PK_OK;
    const pk_setting *small = pk_level_get(level, "constraints.size.too_small");
    const pk_setting *thin = pk_level_get(level, "constraints.size.too_thin.to_line");
    const pk_setting *clash = small->amount.number >= PK_TOO_SMALL_TYPIFY ? small : thin;
    clash = clash ? clash : pk_level_get(level, "merge.within");
    clash = !clash && has_buildings(level) ? pk_level_get(level, "character") : clash;
    return clash ? pk_refuse(error, (pk_place){.source = clash->place},
                             "this would break the partition that `coverage` keeps; its faces "
                             "merge, grow and are shared out by min_area and min_width")
                 : PK_OK;
}

static pk_status check_level(checker *c, const pk_level *level) {
    double scale = pk_level_scale(level);
    for (size_t i = 0; i < pk_key_count; i++) {
        const pk_setting *value = level->values[i];
        if (value && value == pk_level_value(level, &pk_keys[i]) &&
            pk_setting_check_range(&c->arena, &pk_keys[i], value, scale, c->error))
            return PK_BAD_RULES;
    }
    const pk_setting *order = pk_level_get(level, "rank.order");
    if (order && !pk_level_get(level, "rank.field"))
        return pk_refuse(c->error, (pk_place){.source = order->place},
                         "rank needs 'field', the field whose values order lists");
    if (pk_quota_check(&c->arena, level, c->error) || check_aggregation(level, c->error) ||
        check_contours(level, c->error) || check_blocks(level, c->error) ||
        check_coverage(level, c->error))
        return PK_BAD_RULES;
    return pk_check_fit(&c->arena, level, c->error);
}

static pk_status check_levels(void *context) {
    checker *c = context;
    if (!c->top->children.count && pk_level_drops_other_layers(c->top))
        return pk_refuse(c->error,
                         (pk_place){.source = pk_level_get(c->top, "other_layers")->place},
                         "no layer reaches the map: other_layers is drop, and layers names none");
    level_list levels = all_levels(&c->arena, c->top);
    for (size_t i = 0; i < levels.count; i++)
        PK_OR_RETURN(check_level(c, levels.items[i]));
    return PK_OK;
}

pk_status pk_rules_check(const pk_rules *rules, pk_error *error) {
    checker c = {.top = rules->top, .error = error};
    pk_status status = pk_arena_try(&c.arena, NULL, check_levels, &c, error);
    pk_arena_free(&c.arena);
    return status;
}

static void warn(pk_arena *arena, pk_names *warnings, const char *place, const char *remark) {
    char *line = pk_arena_printf(arena, "%s: %s", place, remark);
    for (char *c = line; *c; c++)
        if ((unsigned char)*c < ' ')
            *c = ' ';
    pk_names_add_once(arena, warnings, line);
}

static void warn_of_disc(pk_arena *arena, const pk_level *level, pk_names *warnings) {
    const pk_setting *widest = NULL, *shift = pk_level_get(level, "constraints.accuracy.max_shift");
    double diameter_mm = disc_mm(level, &widest);
    double shift_mm = pk_amount_on_map(shift->amount, pk_level_scale(level));
    double displacement_mm =
        pk_amount_on_map(pk_level_get(level, "constraints.accuracy.max_displacement")->amount,
                         pk_level_scale(level));
    if (diameter_mm > usual_disc_mm)
        warn(arena, warnings, widest->place,
             pk_arena_printf(arena,
                             "line_width, min_gap and tolerance add up to %smm on the map; "
                             "check the unit and the scale",
                             pk_rounded_text(arena, diameter_mm, 4)));
    else if (shift_mm > 0 && 2 * (shift_mm + displacement_mm) < diameter_mm * (1 - 1e-9))
        warn(arena, warnings, shift->built_in ? widest->place : shift->place,
             pk_arena_printf(arena,
                             "max_shift (%smm) is under half of line_width + min_gap + tolerance "
                             "(%smm), so the narrowest places cannot be opened",
                             pk_rounded_text(arena, shift_mm, 4),
                             pk_rounded_text(arena, diameter_mm, 4)));
}

static void warn_of_enlarging(pk_arena *arena, const pk_level *level, pk_names *warnings) {
    const pk_setting *too_small = pk_level_get(level, "constraints.size.too_small");
    const pk_setting *operators = pk_level_get(level, "operators.feature");
    if (too_small->amount.number != PK_TOO_SMALL_ENLARGE)
        return;
    for (size_t i = 0; i < operators->choices.count; i++)
        if (operators->choices.items[i].operation->purposes & PK_RESIZES)
            return;
    warn(arena, warnings, too_small->place,
         "too_small is enlarge, but operators.feature lists nothing that enlarges");
}

static void warn_of_idle_operators(pk_arena *arena, const pk_level *level, pk_names *warnings) {
    const pk_key *for_features = pk_key_find("operators.feature");
    for (size_t i = 0; i < pk_key_count; i++) {
        const pk_setting *value = level->values[i];
        for (size_t j = 0; value && &pk_keys[i] != for_features && j < value->choices.count; j++)
            if (!value->choices.items[j].operation->draw && pk_keys[i].kinds & PK_FOR_LINES)
                warn(arena, warnings, value->place,
                     pk_arena_printf(arena, "%s acts on whole features, and does nothing in %s",
                                     value->choices.items[j].operation->name, pk_keys[i].path));
    }
}

static void warn_of_empty_override(pk_arena *arena, const pk_level *level, pk_names *warnings) {
    size_t written = 0;
    for (size_t i = 0; i < pk_key_count; i++)
        written += level->values[i] != NULL;
    if (level->scope == PK_IN_OVERRIDE && written == 1)
        warn(arena, warnings, level->place, "this override changes nothing");
}

pk_names pk_find_warnings(pk_arena *arena, const pk_level *top) {
    pk_names warnings = {0};
    level_list levels = all_levels(arena, top);
    for (size_t i = 0; i < levels.count; i++) {
        warn_of_disc(arena, levels.items[i], &warnings);
        warn_of_enlarging(arena, levels.items[i], &warnings);
        warn_of_idle_operators(arena, levels.items[i], &warnings);
        warn_of_empty_override(arena, levels.items[i], &warnings);
    }
    return warnings;
}
