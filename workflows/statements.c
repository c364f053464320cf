#include "workflows/statements.h"

#include "rules/message.h"
#include "rules/resolve.h"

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
    pk_status status = check_field(run, layer, rules->rank_field);
    for (size_t i = 0; !status && i < rules->chain.by.count; i++)
        status = check_field(run, layer, rules->chain.by.items[i].name);
    for (size_t i = 0; !status && i < rules->group_by.count; i++)
        status = check_field(run, layer, rules->group_by.items[i].name);
    for (size_t i = 0; !status && i < rules->domain_count; i++)
        status = check_field(run, layer, rules->domains[i].field);
    return status;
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
    pk_status status = pk_rules_statements(&run->arena, rules, dataset->layer_names,
                                           dataset->layer_count, &run->spec, run->error);
    for (uint32_t layer = 0; !status && layer < dataset->layer_count; layer++)
        status = check_fields(run, layer);
    return status;
}

/* Returns why it cannot be done, as when the result has lost a field; else NULL. */
static const char *try_keep(pk_run *run, const pk_source_layer *layer, const char *condition,
                            bool *unwanted) {
    bool *kept = NULL;
    pk_error error;
    pk_status status =
        pk_filter_match(&run->filter, &run->arena, layer, condition, "keep", &kept, &error);
    pk_database_close(&run->filter.database);
    run->filter = (pk_filter){0};
    for (size_t i = 0; !status && i < layer->records.count; i++)
        unwanted[layer->records.items[i].feature] = !kept[i];
    return status ? pk_arena_printf(&run->arena, "%s", error.message) : NULL;
}

pk_attributes pk_counterpart_attributes(const pk_counterpart *result, pk_run *run,
                                        const pk_rules *rules) {
    const pk_dataset *dataset = &result->dataset;
    const pk_source_layer *layers = result->source.layers.items;
    pk_layer_fields *fields = PK_NEW(&run->arena, pk_layer_fields, dataset->layer_count);
    pk_layer_fields *originals =
        PK_COPY(&run->arena, pk_layer_fields, run->attributes.layers, dataset->layer_count);
    bool *unwanted = PK_ZEROED(&run->arena, bool, dataset->feature_count);
    for (size_t i = 0; i < dataset->layer_count; i++) {
        const char *keep = pk_rules_keep(rules, dataset->layer_names[i]).text;
        /* A layer that one side lacks stands in for itself there. */
        fields[i] = pk_fields_of(&run->arena, &layers[i]);
        fields[i].absent = !result->matches[i].result_layer;
        originals[i].absent =
            !fields[i].absent && layers[i].handle == run->source.layers.items[i].handle;
        fields[i].has_keep = keep != NULL;
        fields[i].untried = keep ? try_keep(run, &layers[i], keep, unwanted) : NULL;
    }
    run->attributes.layers = originals;
    pk_attributes attributes = pk_attributes_of(&run->arena, layers, fields, dataset);
    attributes.unwanted = unwanted;
    return attributes;
}
