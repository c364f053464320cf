#include <string.h>

#include "model/clearance.h"
#include "rules/keys/setting.h"
#include "rules/keys/trees.h"
#include "rules/resolve.h"
#include "rules/symbols.h"

typedef struct binder {
    pk_arena *arena;
    const pk_rules *rules;
    pk_names layers;
    pk_error *error;
} binder;

pk_status pk_rules_find_layer(pk_arena *arena, const pk_rules *rules, pk_names layers,
                              pk_rule_text name, uint32_t *layer, pk_error *error) {
    size_t index = pk_find_name(layers.items, layers.count, name.text);
    *layer = index < layers.count ? (uint32_t)index : PK_NO_INDEX;
    if (index < layers.count || pk_rules_layer_is_optional(rules, name.text))
        return PK_OK;
    return pk_refuse(error, (pk_place){.source = name.place}, "the map has no layer '%s'; %s",
                     pk_excerpt(arena, name.text), pk_spelling_advice(arena, name.text, &layers));
}

static pk_status find_layer(const binder *b, pk_rule_text name, uint32_t *layer) {
    return pk_rules_find_layer(b->arena, b->rules, b->layers, name, layer, b->error);
}

/* Those of the layers listed at `path` that the map has. */
static pk_status find_layers(const binder *b, const pk_level *level, const char *path,
                             const uint32_t **layers, size_t *count) {
    pk_codes names = pk_codes_at(b->arena, level, path);
    uint32_t *found = PK_NEW(b->arena, uint32_t, names.count);
    *layers = found;
    *count = 0;
    for (size_t i = 0; i < names.count; i++) {
        PK_OR_RETURN(find_layer(b, names.items[i].name, &found[*count]));
        *count += found[*count] != PK_NO_INDEX;
    }
    return PK_OK;
}

static pk_chain_rules chain_rules_at(const binder *b, const pk_level *level, const pk_spec *spec) {
    const pk_setting *snap = pk_level_get(level, "chain.snap");
    const pk_setting *directed = pk_level_get(level, "chain.directed");
    const pk_setting *runs_one_way = directed ? directed : pk_level_get(level, "directed");
    return (pk_chain_rules){.asked = snap || directed || pk_level_get(level, "chain.by"),
                            .by = pk_codes_at(b->arena, level, "chain.by"),
                            .snap = snap ? pk_amount_in_plane(snap->amount, spec->scale_denominator,
                                                              spec->ground_per_mm)
                                         : 0,
                            .directed = runs_one_way && runs_one_way->amount.number != 0};
}

/* The layers that polygons collapse into must be on the map. */
static pk_status find_targets(const binder *b, const pk_level *level) {
    const pk_setting *small = pk_level_get(level, "constraints.size.too_small");
    const pk_setting *targets[] = {small->amount.number == PK_TOO_SMALL_TO_POINT ? small : NULL,
                                   pk_level_get(level, "constraints.size.too_thin.to_line")};
    uint32_t layer = 0;
    for (size_t i = 0; i < PK_COUNT(targets); i++)
        if (targets[i] &&
            find_layer(b, (pk_rule_text){targets[i]->text, targets[i]->place}, &layer))
            return PK_BAD_RULES;
    return PK_OK;
}

static pk_status bind_points(const binder *b, const pk_level *level, const pk_spec *spec,
                             pk_layer_spec *layer) {
    enum { USUAL_MIN_COUNT = 5 };
    const pk_setting *colliding = pk_level_get(level, "points.colliding");
    const pk_setting *into = pk_level_get(level, "points.aggregate.into");
    const pk_setting *within = pk_level_get(level, "points.aggregate.within");
    const pk_setting *count = pk_level_get(level, "points.aggregate.min_count");
    if (colliding && strcmp(colliding->text, "thin") != 0)
        layer->colliding =
            strcmp(colliding->text, "typify") == 0 ? PK_COLLIDING_TYPIFY : PK_COLLIDING_MOVE;
    if (!into || !within)
        return PK_OK;
    layer->aggregation = (pk_aggregation){
        .within = pk_amount_in_plane(within->amount, spec->scale_denominator, spec->ground_per_mm),
        .min_count = count ? (size_t)count->amount.number : USUAL_MIN_COUNT};
    return find_layer(b, (pk_rule_text){into->text, into->place}, &layer->aggregation.into);
}

/* Unless the key `contours.NAME` names another, it is the layer NAME, where the map has one. */
static pk_status find_companion(const binder *b, const pk_level *level, const char *name,
                                pk_companion *companion) {
    const pk_setting *named = pk_level_get(level, pk_arena_printf(b->arena, "contours.%s", name));
    size_t usual = pk_find_name(b->layers.items, b->layers.count, name);
    *companion = (pk_companion){named || usual < b->layers.count, (uint32_t)usual,
                                named ? named->place : NULL};
    if (named)
        PK_OR_RETURN(find_layer(b, (pk_rule_text){named->text, named->place}, &companion->layer));
    companion->is_there &= companion->layer != PK_NO_INDEX;
    return PK_OK;
}

static pk_status bind_contours(const binder *b, const pk_level *level, pk_contour_rules *rules) {
    const pk_setting *height = pk_level_get(level, "contours.height");
    const pk_setting *interval = pk_level_get(level, "contours.interval");
    const pk_setting *spot_height = pk_level_get(level, "contours.spot_height");
    if (!height)
        return PK_OK;
    rules->height = rules->spot_height = (pk_rule_text){height->text, height->place};
    if (spot_height)
        rules->spot_height = (pk_rule_text){spot_height->text, spot_height->place};
    if (interval && !interval->text) {
        rules->interval = interval->amount.number;
        rules->interval_place = interval->place;
    }
    PK_OR_RETURN(find_companion(b, level, "rivers", &rules->rivers));
    PK_OR_RETURN(find_companion(b, level, "lakes", &rules->lakes));
    return find_companion(b, level, "spot_heights", &rules->spot_heights);
}

static pk_status bind_blocks(const binder *b, const pk_level *level, pk_block_rules *rules) {
    const double usual_max_density = 2;
    const pk_setting *built_up = pk_level_get(level, "blocks.built_up");
    const pk_setting *density = pk_level_get(level, "blocks.max_density");
    rules->max_density = density ? density->amount.number / 100 : usual_max_density;
    if (built_up)
        PK_OR_RETURN(
            find_layer(b, (pk_rule_text){built_up->text, built_up->place}, &rules->built_up));
    rules->has_built_up = built_up && rules->built_up != PK_NO_INDEX;
    return PK_OK;
}

static pk_status bind_coverage(const binder *b, const pk_level *level, pk_coverage_rules *rules) {
    const pk_setting *field = pk_level_get(level, "coverage.class");
    const pk_setting *similarity = pk_level_get(level, "coverage.similarity");
    if (field)
        rules->field = (pk_rule_text){field->text, field->place};
    return similarity ? pk_similarity_read(b->arena, similarity->tree, rules, b->error) : PK_OK;
}

static pk_status bind_gaps(const binder *b, const pk_level *level, const pk_spec *spec,
                           pk_layer_spec *layer) {
    const pk_setting *value = pk_level_get(level, "constraints.legibility.clear_of");
    pk_written_gaps written = {0};
    if (!value)
        return PK_OK;
    PK_OR_RETURN(pk_gaps_read(b->arena, value->tree, 0, &written, b->error));
    double *gaps = PK_NEW(b->arena, double, b->layers.count);
    for (size_t i = 0; i < b->layers.count; i++)
        gaps[i] = PK_OVERPRINTS;
    for (const pk_written_gap *own = written.items; written.count--; own++) {
        uint32_t other = PK_NO_INDEX;
        PK_OR_RETURN(find_layer(b, own->layer, &other));
        if (other != PK_NO_INDEX)
            gaps[other] = own->gap.unit ? pk_amount_in_plane(own->gap, spec->scale_denominator,
                                                             spec->ground_per_mm)
                                        : NAN;
    }
    layer->clear_of = gaps;
    return PK_OK;
}

static pk_status bind_layer(const binder *b, const pk_level *level, const pk_spec *spec,
                            pk_layer_spec *layer) {
    const pk_setting *field = pk_level_get(level, "rank.field");
    const pk_setting *within = pk_level_get(level, "merge.within");
    const pk_setting *domains = pk_level_get(level, "domains");
    *layer = (pk_layer_spec){.quota = pk_quota_of(b->arena, level, spec->scale_denominator),
                             .rank_order = pk_codes_at(b->arena, level, "rank.order"),
                             .group_by = pk_codes_at(b->arena, level, "group_by")};
    const char *whole = field ? pk_rules_whole_line_field(b->arena, b->rules, level->name) : NULL;
    if (whole)
        layer->group_by = (pk_codes){
            PK_COPY(b->arena, pk_code, &((pk_code){.name = {whole, field->place}}), 1), 1};
    const pk_setting *collapse = pk_level_get(level, "constraints.density.collapse");
    layer->keeps_narrow_meshes = collapse && collapse->amount.number == 0;
    const pk_setting *dropped = pk_level_get(level, "dropped");
    layer->dropped = dropped ? (pk_dropped)(PK_DROPPED_ABSORB + (int)dropped->amount.number)
                             : PK_DROPPED_AS_USUAL;
    layer->chain = chain_rules_at(b, level, spec);
    if (field)
        layer->rank_field = (pk_rule_text){field->text, field->place};
    if (within)
        layer->merge_within =
            pk_amount_in_plane(within->amount, spec->scale_denominator, spec->ground_per_mm);
    if (domains && !pk_domains_read(b->arena, domains->tree, &layer->domains, NULL))
        layer->domain_count = domains->tree->entries.count;
    PK_OR_RETURN(bind_contours(b, level, &layer->contours));
    PK_OR_RETURN(bind_blocks(b, level, &layer->blocks));
    PK_OR_RETURN(bind_coverage(b, level, &layer->coverage));
    PK_OR_RETURN(bind_gaps(b, level, spec, layer));
    PK_OR_RETURN(bind_points(b, level, spec, layer));
    PK_OR_RETURN(
        find_layers(b, level, "constraints.density.serves", &layer->serves, &layer->serves_count));
    PK_OR_RETURN(find_targets(b, level));
    for (size_t i = 0; level != b->rules->top && i < level->children.count; i++)
        PK_OR_RETURN(find_targets(b, level->children.items[i]));
    if (!pk_level_get(level, "merge.across"))
        return PK_OK;
    return find_layers(b, level, "merge.across", &layer->merge_across, &layer->merge_across_count);
}

static pk_status bind_relations(const binder *b, pk_spec *spec) {
    const pk_setting *value = pk_level_get(b->rules->top, "relations");
    const pk_written_relation *written = NULL;
    if (!value || pk_relations_read(b->arena, value->tree, &written, NULL))
        return PK_OK;
    pk_relation *relations = PK_NEW(b->arena, pk_relation, value->tree->entries.count);
    size_t count = 0;
    for (size_t i = 0; i < value->tree->entries.count; i++) {
        pk_relation relation = {.inside = written[i].inside,
                                .repair = written[i].repair,
                                .place = written[i].layer.place};
        PK_OR_RETURN(find_layer(b, written[i].layer, &relation.layer));
        PK_OR_RETURN(find_layer(b, written[i].other, &relation.other));
        if (relation.layer != PK_NO_INDEX && relation.other != PK_NO_INDEX)
            relations[count++] = relation;
    }
    spec->relations = relations;
    spec->relation_count = count;
    return PK_OK;
}

pk_status pk_rules_statements(pk_arena *arena, const pk_rules *rules, const char **layer_names,
                              size_t layer_count, pk_spec *spec, pk_error *error) {
    binder b = {arena, rules, {layer_names, layer_count, layer_count}, error};
    pk_layer_spec *layers = PK_NEW(arena, pk_layer_spec, layer_count);
    for (size_t i = 0; i < layer_count; i++) {
        PK_OR_RETURN(bind_layer(&b, pk_level_for(rules->top, layer_names[i]), spec, &layers[i]));
        layers[i].theme =
            layers[i].contours.height.text ? PK_THEME_RELIEF : pk_theme_of_layer(layer_names[i]);
    }
    spec->layers = layers;
    return bind_relations(&b, spec);
}
