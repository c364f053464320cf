#include "store/input/fields/derivation.h"

#include <ogr_api.h>

#include "base/message.h"
#include "store/input/fields/mistyped.h"
#include "store/input/fields/network_fields.h"

/* All at once, so that two fields can trade names. */
static pk_status rename_fields(const pk_derivation *job, pk_layer_plan *plan) {
    pk_pairs renamed = job->recipe.renamed;
    pk_planned_field **fields = PK_NEW(job->arena, pk_planned_field *, renamed.count);
    for (size_t i = 0; i < renamed.count; i++)
        PK_OR_RETURN(pk_plan_demand(job, plan, renamed.items[i].name, &fields[i]));
    for (size_t i = 0; i < renamed.count; i++)
        fields[i]->name = "";
    for (size_t i = 0; i < renamed.count; i++) {
        pk_rule_text name = renamed.items[i].value;
        if (pk_plan_find(plan, name.text))
            return pk_refuse(job->error, (pk_place){.source = name.place},
                             "layer '%s' has a field '%s' already; to join two, compute one with "
                             "coalesce()",
                             job->name.text, pk_excerpt(job->arena, name.text));
        fields[i]->name = name.text;
    }
    return PK_OK;
}

/* Without a value to tell the type by, a field that is summed must still be numeric. */
static int type_of(const pk_derivation *job, const char *name, pk_computed computed) {
    if (computed.kind == PK_VALUE_INTEGER)
        return OFTInteger64;
    bool is_real = computed.kind == PK_VALUE_REAL;
    for (size_t i = 0; computed.kind == PK_VALUE_NULL && i < job->recipe.combined.count; i++) {
        pk_pair rule = job->recipe.combined.items[i];
        is_real |= EQUAL(rule.name.text, name) &&
                   (EQUAL(rule.value.text, "sum") || EQUAL(rule.value.text, "mean"));
    }
    return is_real ? OFTReal : OFTString;
}

static pk_status compute(const pk_derivation *job, pk_layer_plan *plan, const char *name,
                         pk_rule_text expression) {
    pk_computed computed;
    PK_OR_RETURN(pk_filter_compute(job->filter, job->arena, plan->parents, name, expression,
                                   &computed, job->error));
    pk_warn_of_mistyped_sql(job->monitor, plan->parents, expression);
    pk_planned_field field = {
        .name = name, .type = type_of(job, name, computed), .values = computed.values};
    pk_planned_field *replaced = pk_plan_find(plan, name);
    if (replaced && computed.kind == PK_VALUE_NULL)
        field.type = replaced->type;
    pk_plan_put(job, plan, field);
    return PK_OK;
}

/* SQLite takes the old values for numbers where the field is numeric. */
static const char *as_sql(pk_arena *arena, const pk_reclassification *rule, bool is_text) {
    const char *field = pk_sql_name(arena, rule->field.text);
    const char *sql = "CASE";
    for (size_t i = 0; i < rule->class_count; i++) {
        pk_new_class each = rule->classes[i];
        const char *members = "";
        for (size_t k = 0; k < each.members.count; k++)
            members = pk_arena_printf(arena, "%s%s%s", members, k ? ", " : "",
                                      pk_sql_text(arena, each.members.items[k].name.text));
        const char *value = each.value.name.text;
        sql = pk_arena_printf(arena, "%s WHEN %s IN (%s) THEN %s", sql, field, members,
                              is_text || isnan(each.value.number) ? pk_sql_text(arena, value)
                                                                  : value);
    }
    return pk_arena_printf(arena, "%s ELSE %s END", sql, field);
}

static pk_status compute_fields(const pk_derivation *job, pk_layer_plan *plan) {
    const pk_recipe *recipe = &job->recipe;
    pk_status status = PK_OK;
    for (size_t i = 0; !status && i < recipe->computed.count; i++)
        status = compute(job, plan, recipe->computed.items[i].name.text,
                         recipe->computed.items[i].value);
    for (size_t i = 0; !status && i < recipe->reclassified_count; i++) {
        const pk_reclassification *rule = &recipe->reclassified[i];
        pk_planned_field *field = NULL;
        status = pk_plan_demand(job, plan, rule->field, &field);
        if (!status)
            status = compute(job, plan, field->name,
                             (pk_rule_text){as_sql(job->arena, rule, field->type == OFTString),
                                            rule->field.place});
    }
    pk_filter_close(job->filter);
    return status;
}

/* The fields that are written come first, in the order of `keep`. The rest stay for the rules. */
static pk_status choose_fields(const pk_derivation *job, pk_layer_plan *plan) {
    const pk_recipe *recipe = &job->recipe;
    pk_layer_plan chosen = {.parents = plan->parents, .parent_count = plan->parent_count};
    pk_planned_field *field = NULL;
    for (size_t i = 0; i < recipe->dropped.count; i++) {
        PK_OR_RETURN(pk_plan_demand(job, plan, recipe->dropped.items[i].name, &field));
        field->unwritten = true;
    }
    for (size_t i = 0; i < (recipe->lists_kept ? recipe->kept.count : plan->fields.count); i++) {
        if (!recipe->lists_kept)
            field = &plan->fields.items[i];
        else if (pk_plan_demand(job, plan, recipe->kept.items[i].name, &field))
            return PK_BAD_RULES;
        if (!field->unwritten && !pk_plan_find(&chosen, field->name))
            PK_PUSH(job->arena, chosen.fields, *field);
    }
    for (size_t i = 0; i < plan->fields.count; i++) {
        plan->fields.items[i].unwritten = true;
        if (!pk_plan_find(&chosen, plan->fields.items[i].name))
            PK_PUSH(job->arena, chosen.fields, plan->fields.items[i]);
    }
    *plan = chosen;
    return PK_OK;
}

/* SQL and the measures need the parents as one table. */
static pk_status build_draft(const pk_derivation *job, pk_layer_plan *plan) {
    PK_OR_RETURN(pk_plan_build(job, plan));
    const pk_source_layer *draft = &job->source->layers.items[job->source->layers.count - 1];
    *plan = pk_plan_union(job, PK_COPY(job->arena, pk_source_layer, draft, 1), 1);
    return PK_OK;
}

pk_status pk_derive_layer(const pk_derivation *job) {
    if (job->starts_empty && pk_recipe_changes_values(&job->recipe))
        return pk_refuse(job->error, (pk_place){.source = job->name.place},
                         "layer '%s' starts empty, and its features bring their values along; "
                         "rename, compute and reclassify in the layer that they come from",
                         job->name.text);
    pk_layer_plan plan = pk_plan_union(job, job->parents, job->parent_count);
    PK_OR_RETURN(rename_fields(job, &plan));
    if (job->recipe.measured.count) {
        PK_OR_RETURN(build_draft(job, &plan));
        PK_OR_RETURN(pk_plan_network_fields(job, &plan));
    }
    if (job->recipe.computed.count || job->recipe.reclassified_count) {
        PK_OR_RETURN(build_draft(job, &plan));
        PK_OR_RETURN(compute_fields(job, &plan));
    }
    PK_OR_RETURN(choose_fields(job, &plan));
    return pk_plan_build(job, &plan);
}
