/* Ties what the rules state about layers and fields to the data. */
#include <string.h>

#include "measures/relief/relief.h"
#include "rules/keys/recipe.h"
#include "rules/resolve.h"
#include "store/input/fields/mistyped.h"
#include "workflows/run/run.h"

static pk_status check_field(pk_run *run, uint32_t layer, pk_rule_text name) {
    const pk_layer_fields *own = &run->attributes.layers[layer];
    if (!name.text || pk_field_find(&run->attributes, layer, name.text) != PK_NO_FIELD)
        return PK_OK;
    pk_names known = {0};
    for (size_t i = 0; i < own->field_count; i++)
        PK_PUSH(&run->arena, known, own->fields[i].name);
    return pk_refuse(
        run->error, (pk_place){.source = name.place}, "layer '%s' has no field '%s'; %s",
        run->dataset.layer_names[layer], pk_excerpt(&run->arena, name.text),
        known.count ? pk_spelling_advice(&run->arena, name.text, &known) : "it has none");
}

static pk_status check_fields(pk_run *run, uint32_t layer) {
    const pk_layer_spec *rules = &run->spec.layers[layer];
    PK_OR_RETURN(check_field(run, layer, rules->rank_field));
    if (!rules->rank_order.count)
        pk_warn_of_mistyped_rank(&run->monitor, &run->source.layers.items[layer],
                                 rules->rank_field);
    PK_OR_RETURN(check_field(run, layer, rules->coverage.field));
    for (size_t i = 0; i < rules->chain.by.count; i++)
        PK_OR_RETURN(check_field(run, layer, rules->chain.by.items[i].name));
    for (size_t i = 0; i < rules->group_by.count; i++)
        PK_OR_RETURN(check_field(run, layer, rules->group_by.items[i].name));
    for (size_t i = 0; i < rules->domain_count; i++)
        PK_OR_RETURN(check_field(run, layer, rules->domains[i].field));
    return PK_OK;
}

static pk_status check_heights(pk_run *run, uint32_t layer, pk_rule_text name) {
    PK_OR_RETURN(check_field(run, layer, name));
    const pk_field *field =
        &run->attributes.layers[layer].fields[pk_field_find(&run->attributes, layer, name.text)];
    if (field->kind == PK_FIELD_INTEGER || field->kind == PK_FIELD_REAL)
        return PK_OK;
    return pk_refuse(run->error, (pk_place){.source = name.place},
                     "heights are numbers, which field '%s' of layer '%s' does not hold; "
                     "fields.compute can convert it",
                     field->name, run->dataset.layer_names[layer]);
}

/* Not an error, since one file of rules may serve sheets with different intervals. */
static void warn_of_lacking_levels(pk_run *run, uint32_t layer) {
    PK_SCRATCH_SCOPE(&run->scratch);
    pk_relief relief =
        pk_relief_of(&run->scratch, &run->dataset, &run->attributes, &run->spec, layer);
    double asked = relief.rules->interval, own = relief.interval.step;
    if (own > 0 && fabs(asked - pk_max(round(asked / own), 1) * own) > relief.interval.tolerance)
        pk_warn(&run->monitor,
                "%s: the contours of layer '%s' lie %s apart, so at an interval of %s some levels "
                "are lacking",
                relief.rules->interval_place, run->dataset.layer_names[layer],
                pk_height_text(&run->scratch, own), pk_height_text(&run->scratch, asked));
}

static pk_status check_contours(pk_run *run, uint32_t layer) {
    const pk_contour_rules *rules = &run->spec.layers[layer].contours;
    if (!rules->height.text)
        return PK_OK;
    PK_OR_RETURN(check_heights(run, layer, rules->height));
    if (rules->interval > 0)
        warn_of_lacking_levels(run, layer);
    /* A layer that merely has the usual name may lack the field; its check is then skipped. */
    bool is_asked = rules->spot_heights.place || rules->spot_height.place != rules->height.place;
    return rules->spot_heights.is_there && is_asked
               ? check_heights(run, rules->spot_heights.layer, rules->spot_height)
               : PK_OK;
}

static pk_status bind_combination(pk_run *run, uint32_t layer, pk_field *fields, pk_pair rule) {
    PK_OR_RETURN(check_field(run, layer, rule.name));
    pk_field *field = &fields[pk_field_find(&run->attributes, layer, rule.name.text)];
    pk_combination how = PK_COMBINE_LARGEST;
    while (strcmp(pk_combination_words[how], rule.value.text) != 0)
        how++;
    field->combination = how;
    const char *need = NULL;
    if (how == PK_COMBINE_SUM || how == PK_COMBINE_MEAN)
        need = field->kind == PK_FIELD_INTEGER || field->kind == PK_FIELD_REAL ? NULL : "numbers";
    else if (how == PK_COMBINE_LIST)
        need = field->kind == PK_FIELD_TEXT ? NULL : "text";
    else if (how != PK_COMBINE_LARGEST && field->kind == PK_FIELD_OTHER)
        need = "numbers, text or dates";
    return need ? pk_refuse(run->error, (pk_place){.source = rule.value.place},
                            "%s needs %s, which field '%s' of layer '%s' does not hold",
                            rule.value.text, need, field->name, run->dataset.layer_names[layer])
                : PK_OK;
}

static pk_status bind_combinations(pk_run *run, const pk_rules *rules, uint32_t layer,
                                   pk_layer_fields *own) {
    const char *name = run->dataset.layer_names[layer];
    pk_pairs combined = pk_rules_recipe(&run->arena, rules, name).combined;
    pk_field *fields = PK_COPY(&run->arena, pk_field, own->fields, own->field_count);
    own->fields = fields;
    for (size_t i = 0; i < combined.count; i++)
        if (!pk_run_takes_as_made(run, rules, name) ||
            pk_field_find(&run->attributes, layer, combined.items[i].name.text) != PK_NO_FIELD)
            PK_OR_RETURN(bind_combination(run, layer, fields, combined.items[i]));
    return PK_OK;
}

pk_status pk_run_bind_statements(pk_run *run, const pk_rules *rules) {
    const pk_dataset *dataset = &run->dataset;
    pk_layer_fields *fields = PK_NEW(&run->arena, pk_layer_fields, dataset->layer_count);
    for (size_t i = 0; i < dataset->layer_count; i++) {
        fields[i] = pk_fields_of(&run->arena, &run->source.layers.items[i]);
        fields[i].has_keep = pk_rules_keep(rules, dataset->layer_names[i]).text != NULL;
    }
    run->attributes = pk_attributes_of(&run->arena, run->source.layers.items, fields, dataset);
    run->attributes.unwanted = run->unwanted.items;
    PK_OR_RETURN(pk_rules_statements(&run->arena, rules, dataset->layer_names, dataset->layer_count,
                                     &run->spec, run->error));
    for (uint32_t layer = 0; layer < dataset->layer_count; layer++) {
        fields[layer].is_coverage = pk_is_coverage(&run->spec, layer);
        if (!pk_run_takes_as_made(run, rules, dataset->layer_names[layer])) {
            PK_OR_RETURN(check_fields(run, layer));
            PK_OR_RETURN(check_contours(run, layer));
        }
        PK_OR_RETURN(bind_combinations(run, rules, layer, &fields[layer]));
    }
    return PK_OK;
}
