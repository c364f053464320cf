/* From the layers of the input to those of the map. */
#include <string.h>
#include <strings.h>

#include "rules/resolve.h"
#include "store/input/fields/derivation.h"
#include "workflows/run/run.h"

static const size_t NOWHERE = SIZE_MAX;

typedef struct map_layer {
    pk_rule_text name;
    pk_recipe recipe; /* its `from` is filled in, unless the layer starts empty */
    bool is_derived;
    bool is_absent; /* it is optional, and the input has nothing to make it from */
    size_t index;   /* among the source's layers, once it is made */
} map_layer;

typedef struct planner {
    pk_run *run;
    const pk_rules *rules;
    PK_LIST(map_layer) layers;
} planner;

static size_t find_input(const pk_source *source, const char *name) {
    for (size_t i = 0; i < source->layers.count; i++)
        if (strcmp(source->layers.items[i].name, name) == 0)
            return i;
    return NOWHERE;
}

static const char *input_names(pk_run *run) {
    const char *known = "";
    for (size_t i = 0; i < run->source.layers.count; i++)
        known = pk_arena_printf(&run->arena, "%s%s'%s'", known, i ? ", " : "",
                                run->source.layers.items[i].name);
    return known;
}

static pk_status demand_input(pk_run *run, pk_rule_text name) {
    if (find_input(&run->source, name.text) != NOWHERE)
        return PK_OK;
    return pk_fail(run->error, PK_BAD_RULES, "%s: the input has no layer '%s'; it has %s",
                   name.place, name.text, input_names(run));
}

static bool lists(pk_codes names, const char *name) {
    for (size_t i = 0; i < names.count; i++)
        if (strcmp(names.items[i].name.text, name) == 0)
            return true;
    return false;
}

static bool is_used(const planner *plan, const char *input) {
    for (size_t i = 0; i < plan->layers.count; i++)
        if (lists(plan->layers.items[i].recipe.from, input))
            return true;
    return false;
}

static bool is_read(const planner *plan, const char *input) {
    for (size_t i = 0; i < plan->layers.count; i++)
        if (lists(plan->layers.items[i].recipe.through, input))
            return true;
    return is_used(plan, input);
}

static bool is_planned(const planner *plan, const char *name) {
    for (size_t i = 0; i < plan->layers.count; i++)
        if (strcmp(plan->layers.items[i].name.text, name) == 0)
            return true;
    return false;
}

static void add_layer(planner *plan, pk_rule_text name, pk_recipe recipe) {
    bool is_derived = pk_recipe_changes_layer(&recipe);
    if (!recipe.from_place)
        recipe.from =
            (pk_codes){PK_COPY(&plan->run->arena, pk_code, &(pk_code){.name = name}, 1), 1};
    PK_PUSH(&plan->run->arena, plan->layers, (map_layer){name, recipe, is_derived, false, NOWHERE});
}

static void list_layers(planner *plan) {
    pk_run *run = plan->run;
    for (size_t i = 0; i < pk_rules_layer_count(plan->rules); i++) {
        pk_rule_text name = pk_rules_layer_at(plan->rules, i);
        bool is_made = run->takes_made_layers && find_input(&run->source, name.text) != NOWHERE;
        add_layer(plan, name,
                  is_made ? (pk_recipe){0} : pk_rules_recipe(&run->arena, plan->rules, name.text));
    }
    for (size_t i = 0; i < run->source.layers.count; i++) {
        pk_source_layer input = run->source.layers.items[i];
        if (!is_used(plan, input.name) && !is_planned(plan, input.name) &&
            !input.repeats_vertices && pk_rules_layer_reaches_map(plan->rules, input.name))
            add_layer(plan, (pk_rule_text){input.name, input.input}, (pk_recipe){0});
    }
    /* The layer of built-up areas needs no rules of its own, and then starts empty. */
    for (size_t i = 0; i < pk_rules_layer_count(plan->rules); i++) {
        pk_rule_text name = pk_rules_built_up(plan->rules, pk_rules_layer_at(plan->rules, i).text);
        if (!name.text || is_planned(plan, name.text))
            continue;
        if (run->takes_made_layers && find_input(&run->source, name.text) != NOWHERE)
            add_layer(plan, name, (pk_recipe){0});
        else
            PK_PUSH(&run->arena, plan->layers,
                    (map_layer){name, .is_derived = true, .index = NOWHERE});
    }
}

static bool feeds(const planner *plan, const map_layer *feeder, const map_layer *layer) {
    return feeder != layer &&
           lists(pk_rules_outlets(&plan->run->arena, plan->rules, feeder->name.text),
                 layer->name.text);
}

static bool is_fed(const planner *plan, const map_layer *layer) {
    for (size_t i = 0; i < plan->layers.count; i++)
        if (feeds(plan, &plan->layers.items[i], layer))
            return true;
    return false;
}

/* An optional layer is made from those of its inputs that are there. */
static void skip_missing_inputs(pk_run *run, map_layer *layer) {
    pk_codes from = layer->recipe.from;
    PK_LIST(pk_code) present = {0};
    for (size_t i = 0; i < from.count; i++)
        if (find_input(&run->source, from.items[i].name.text) != NOWHERE)
            PK_PUSH(&run->arena, present, from.items[i]);
    layer->recipe.from = (pk_codes){present.items, present.count};
    layer->is_absent = from.count && !present.count;
    layer->is_derived |= layer->is_absent;
}

/* One stays if another sends features to it, so each that goes may release more. */
static void drop_absent_layers(planner *plan) {
    for (size_t i = 0; i < plan->layers.count;) {
        map_layer *layer = &plan->layers.items[i++];
        if (layer->is_absent && !is_fed(plan, layer)) {
            memmove(layer, layer + 1, (plan->layers.count-- - i) * sizeof *layer);
            i = 0;
        }
    }
}

/* Rules for a whole sheet also serve a run on some of its layers. */
static bool is_optional(const planner *plan, const char *layer) {
    return plan->run->job.layer_count || pk_rules_layer_is_optional(plan->rules, layer);
}

/* A layer that the input lacks is created if the rules send features to it. */
static pk_status check_inputs(const planner *plan, map_layer *layer) {
    if (is_optional(plan, layer->name.text))
        skip_missing_inputs(plan->run, layer);
    if (is_fed(plan, layer) && !layer->recipe.from_place &&
        find_input(&plan->run->source, layer->name.text) == NOWHERE) {
        layer->recipe.from.count = 0;
        layer->is_derived = true;
    }
    for (size_t i = 0; i < layer->recipe.from.count; i++)
        PK_OR_RETURN(demand_input(plan->run, layer->recipe.from.items[i].name));
    for (size_t i = 0; i < layer->recipe.through.count; i++)
        if (!is_optional(plan, layer->recipe.through.items[i].name.text))
            PK_OR_RETURN(demand_input(plan->run, layer->recipe.through.items[i].name));
    return PK_OK;
}

static pk_status check_outlets(const planner *plan, const map_layer *layer) {
    pk_run *run = plan->run;
    pk_codes outlets = pk_rules_outlets(&run->arena, plan->rules, layer->name.text);
    for (const pk_code *outlet = outlets.items; outlets.count--; outlet++)
        if (!is_planned(plan, outlet->name.text))
            return pk_refuse(run->error, (pk_place){.source = outlet->name.place},
                             "the map has no layer '%s'; name it under layers, and it is created "
                             "if the input lacks it",
                             pk_excerpt(&run->arena, outlet->name.text));
    return PK_OK;
}

static pk_status check_name(const planner *plan, const map_layer *layer) {
    const char *name = layer->name.text;
    bool is_taken = pk_reserved_prefix(name) || strcasecmp(name, "layer_styles") == 0;
    for (size_t i = 0; i < plan->layers.count; i++)
        is_taken |= &plan->layers.items[i] != layer &&
                    strcasecmp(plan->layers.items[i].name.text, name) == 0;
    if (!layer->is_derived || !is_taken)
        return PK_OK;
    return pk_refuse(plan->run->error, (pk_place){.source = layer->name.place},
                     "the name '%s' is reserved in the output, or differs from another layer's by "
                     "case alone",
                     pk_excerpt(&plan->run->arena, name));
}

static bool any_uses(const planner *plans, size_t count, const char *input) {
    for (size_t i = 0; i < count; i++)
        if (is_read(&plans[i], input))
            return true;
    return false;
}

static pk_status choose_inputs(const planner *plan, size_t plan_count) {
    pk_run *run = plan->run;
    size_t chosen = 0;
    for (size_t i = 0; i < run->source.layers.count; i++) {
        pk_source_layer layer = run->source.layers.items[i];
        if (any_uses(plan, plan_count, layer.name))
            run->source.layers.items[chosen++] = layer;
        else
            pk_warn(&run->monitor, "%s: layer '%s' is left out: %s", layer.input, layer.name,
                    is_planned(plan, layer.name) ? "the map's layer of that name is from others"
                    : layer.repeats_vertices ? "it repeats the lines' vertices; --layer takes it"
                                             : "the rules do not name it");
    }
    run->source.layers.count = chosen;
    return chosen ? PK_OK : pk_fail(run->error, PK_BAD_RULES, "the rules name no layer to map");
}

/* One that starts empty has the fields of the layers that feed it, which are made before it. */
static pk_status make_layer(const planner *plan, map_layer *layer) {
    pk_run *run = plan->run;
    pk_source *source = &run->source;
    pk_codes from = layer->recipe.from;
    if (!layer->is_derived) {
        layer->index = find_input(source, layer->name.text);
        return PK_OK;
    }
    PK_LIST(pk_source_layer) parents = {0};
    for (size_t i = 0; i < from.count; i++)
        PK_PUSH(&run->arena, parents,
                source->layers.items[find_input(source, from.items[i].name.text)]);
    for (size_t i = 0; !from.count && i < plan->layers.count; i++)
        if (plan->layers.items[i].index != NOWHERE && feeds(plan, &plan->layers.items[i], layer))
            PK_PUSH(&run->arena, parents, source->layers.items[plan->layers.items[i].index]);
    PK_LIST(pk_source_layer) lakes = {0};
    for (size_t i = 0; i < layer->recipe.through.count; i++) {
        size_t at = find_input(source, layer->recipe.through.items[i].name.text);
        if (at != NOWHERE)
            PK_PUSH(&run->arena, lakes, source->layers.items[at]);
    }
    pk_status status = pk_derive_layer(&(pk_derivation){
        source, &run->filter, &run->arena, run->error, layer->name, layer->recipe, parents.items,
        parents.count, !from.count, lakes.items, lakes.count, &run->scratch, &run->monitor});
    layer->index = source->layers.count - 1;
    return status;
}

/* Each layer takes the place of its first input, and those that start empty come last. */
static pk_status make_layers(const planner *plan) {
    pk_source *source = &plan->run->source;
    size_t input_count = source->layers.count;
    PK_LIST(size_t) order = {0};
    for (size_t place = 0; place <= input_count; place++)
        for (size_t i = 0; i < plan->layers.count; i++) {
            map_layer *layer = &plan->layers.items[i];
            pk_codes from = layer->recipe.from;
            if ((from.count ? find_input(source, from.items->name.text) : input_count) != place)
                continue;
            PK_OR_RETURN(make_layer(plan, layer));
            PK_PUSH(&plan->run->arena, order, layer->index);
        }
    pk_source_layer *made = PK_NEW(&plan->run->arena, pk_source_layer, order.count);
    for (size_t i = 0; i < order.count; i++) {
        made[i] = source->layers.items[order.items[i]];
        source->layers.items[order.items[i]].records.count = 0;
    }
    for (size_t i = 0; i < source->layers.count; i++)
        pk_source_layer_release(&source->layers.items[i]);
    for (size_t i = 0; i < order.count; i++)
        source->layers.items[i] = made[i];
    source->layers.count = order.count;
    return PK_OK;
}

static pk_status plan_layers(planner *plan) {
    list_layers(plan);
    for (size_t i = 0; i < plan->layers.count; i++)
        PK_OR_RETURN(check_inputs(plan, &plan->layers.items[i]));
    drop_absent_layers(plan);
    if (!plan->layers.count)
        return pk_fail(plan->run->error, PK_BAD_RULES,
                       "the input has none of the layers that the rules name; it has %s",
                       input_names(plan->run));
    for (size_t i = 0; i < plan->layers.count; i++) {
        PK_OR_RETURN(check_name(plan, &plan->layers.items[i]));
        PK_OR_RETURN(check_outlets(plan, &plan->layers.items[i]));
    }
    return PK_OK;
}

pk_status pk_run_read_for(pk_run *run, const pk_rules *const *variants, size_t count) {
    pk_source *source = &run->source;
    /* Once in metres, so that bad rules fail before any time is spent on reading. */
    for (size_t i = 0; i < count; i++)
        PK_OR_RETURN(pk_rules_resolve(variants[i], 1, &run->spec, run->error));
    PK_OR_RETURN(
        pk_source_open(source, run->job.inputs, run->job.input_count, &run->monitor, run->error));
    PK_OR_RETURN(pk_source_spare(source, run->job.output, run->error));
    PK_OR_RETURN(pk_source_choose(source, &run->monitor, run->error));

    planner *plans = PK_NEW(&run->arena, planner, count);
    for (size_t i = 0; i < count; i++) {
        plans[i] = (planner){.run = run, .rules = variants[i]};
        PK_OR_RETURN(plan_layers(&plans[i]));
    }
    PK_OR_RETURN(choose_inputs(plans, count));
    return pk_source_read(source, &run->monitor, run->error);
}

pk_status pk_run_adopt(pk_run *run, const pk_rules *rules) {
    planner plan = {.run = run, .rules = rules};
    PK_OR_RETURN(plan_layers(&plan));
    PK_OR_RETURN(choose_inputs(&plan, 1));
    PK_OR_RETURN(pk_rules_resolve(rules, run->source.metres_per_unit, &run->spec, run->error));
    run->source.ground_per_mm = run->spec.ground_per_mm;
    return make_layers(&plan);
}

bool pk_run_takes_as_made(pk_run *run, const pk_rules *rules, const char *layer) {
    pk_recipe recipe = pk_rules_recipe(&run->arena, rules, layer);
    return run->takes_made_layers && pk_recipe_changes_layer(&recipe);
}
