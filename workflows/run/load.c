/* From files and rules to a data set in which every feature knows its limits. */

#include <strings.h>

#include "base/sort.h"
#include "model/clearance.h"
#include "rules/keys/setting.h"
#include "rules/resolve.h"
#include "store/input/fields/mistyped.h"
#include "store/input/waivers.h"
#include "workflows/generalize/engine.h"
#include "workflows/run/coverages.h"
#include "workflows/run/cut_off.h"
#include "workflows/run/outlines.h"
#include "workflows/run/piles.h"

typedef struct loader {
    pk_run *run;
    const pk_rules *rules;
    PK_LIST(pk_feature) features;
    PK_LIST(pk_limits) limits;
    pk_joining **joining; /* [layer][record]; NULL for a layer that is not mended */
    PK_LIST(pk_joining) joining_of_features;
} loader;

/* Which of a layer's conditions hold for which of its records. */
typedef struct conditions {
    bool *kept;       /* [record], or NULL if the layer has no `keep` */
    bool *protects;   /* likewise, for `protect` */
    bool **overrides; /* [override][record] */
    size_t override_count;
    uint32_t layer;
    size_t first_limits;      /* the index of the layer's first set of limits */
    PK_LIST(bool *) patterns; /* [set of limits][override], and last whether it is protected */
} conditions;

/* A layer that was made before may lack a condition's fields; all matches are then `otherwise`. */
static pk_status match(const loader *load, const pk_source_layer *layer, pk_rule_text condition,
                       bool otherwise, bool **matches) {
    pk_run *run = load->run;
    pk_error error;
    bool is_made = pk_run_takes_as_made(run, load->rules, layer->name);
    run->filter.fields_only = is_made;
    pk_status status = pk_filter_match(&run->filter, &run->arena, layer, condition.text,
                                       condition.place, matches, is_made ? &error : run->error);
    if (!status)
        pk_warn_of_mistyped_sql(&run->monitor, layer, condition);
    if (!status || !is_made)
        return status;
    pk_warn(&run->monitor, "%s; it is passed over", error.message);
    pk_filter_close(&run->filter);
    for (size_t i = 0; i < layer->records.count; i++)
        (*matches)[i] = otherwise;
    return PK_OK;
}

static pk_status test_conditions(const loader *load, const pk_source_layer *layer,
                                 conditions *found) {
    size_t count = pk_rules_override_count(load->rules, layer->name);
    *found = (conditions){.overrides = PK_NEW(&load->run->arena, bool *, count),
                          .override_count = count,
                          .first_limits = load->limits.count};
    pk_rule_text keep = pk_rules_keep(load->rules, layer->name);
    if (keep.text)
        PK_OR_RETURN(match(load, layer, keep, true, &found->kept));
    pk_rule_text shielded = pk_rules_protect(load->rules, layer->name);
    if (shielded.text)
        PK_OR_RETURN(match(load, layer, shielded, false, &found->protects));
    for (size_t i = 0; i < count; i++)
        PK_OR_RETURN(match(load, layer, pk_rules_override_where(load->rules, layer->name, i), false,
                           &found->overrides[i]));
    return PK_OK;
}

/* The limits that only dropping it could meet do not hold for a protected feature. */
static void protect(pk_limits *limits) {
    limits->is_protected = true;
    limits->min_length = limits->min_dangle = 0;
    limits->drop_orphans = limits->drop_coincident = false;
    if (limits->is_building && limits->too_small == PK_TOO_SMALL_ELIMINATE)
        limits->too_small = PK_TOO_SMALL_ENLARGE;
}

/* Features that match the same overrides share one set of limits. */
static pk_status find_limits(loader *load, const char *layer, conditions *found,
                             const bool *pattern, uint32_t *rule) {
    pk_run *run = load->run;
    size_t at = 0, length = found->override_count + 1;
    while (at < found->patterns.count &&
           memcmp(found->patterns.items[at], pattern, length * sizeof(bool)) != 0)
        at++;
    *rule = (uint32_t)(found->first_limits + at);
    if (at < found->patterns.count)
        return PK_OK;
    PK_PUSH(&run->arena, found->patterns, PK_COPY(&run->arena, bool, pattern, length));
    PK_PUSH(&run->arena, run->override_matches,
            (pk_override_matches){found->layer, found->patterns.items[at]});
    PK_PUSH(&run->arena, load->limits, (pk_limits){0});
    PK_OR_RETURN(pk_rules_limits(&run->arena, load->rules, layer, pattern, run->spec.ground_per_mm,
                                 &load->limits.items[*rule], run->error));
    pk_limits *limits = &load->limits.items[*rule];
    limits->layer = found->layer;
    if (pattern[found->override_count])
        protect(limits);
    return PK_OK;
}

static pk_status select_features(loader *load, uint32_t layer_index) {
    pk_run *run = load->run;
    pk_source_layer *layer = &run->source.layers.items[layer_index];
    conditions found;
    PK_OR_RETURN(test_conditions(load, layer, &found));
    found.layer = layer_index;
    /* The layer's own limits come first, so that even an empty layer has some. */
    bool *pattern = PK_ZEROED(&run->arena, bool, found.override_count + 1);
    uint32_t rule = 0;
    PK_OR_RETURN(find_limits(load, layer->name, &found, pattern, &rule));
    size_t wanted = 0, strays = 0;
    int64_t first_stray = 0;
    bool holds_blocks =
        run->takes_made_layers && pk_rules_source_of_blocks(load->rules, layer->name);
    bool absorbs = pk_rules_absorb(load->rules, layer->name);
    PK_LIST(pk_record *) records = {0};
    for (size_t i = 0; i < layer->records.count; i++)
        PK_PUSH(&run->arena, records, &layer->records.items[i]);
    if (run->sorts_features)
        PK_SORT(records, pk_compare_records);
    for (size_t at = 0; at < records.count; at++) {
        pk_record *record = records.items[at];
        size_t i = (size_t)(record - layer->records.items);
        pattern[found.override_count] = found.protects && found.protects[i];
        pk_joining joining = load->joining[layer_index] ? load->joining[layer_index][i] : PK_JOINED;
        bool unwanted =
            found.kept && !found.kept[i] && !pattern[found.override_count] && joining != PK_LINK;
        record->feature = PK_NO_INDEX;
        wanted += !unwanted || run->selects_all;
        /* A polygon that is to give its ground away is dropped by an agent. */
        if (unwanted && !run->selects_all &&
            !(absorbs && record->shape.path_count && record->shape.paths->role == PK_ROLE_SHELL))
            continue;
        PK_PUSH(&run->arena, run->unwanted, unwanted);
        PK_PUSH(&run->arena, load->joining_of_features, joining);
        for (size_t k = 0; k < found.override_count; k++)
            pattern[k] = found.overrides[k][i];
        PK_OR_RETURN(find_limits(load, layer->name, &found, pattern, &rule));
        record->feature = (uint32_t)load->features.count;
        pk_feature feature = {record->fid,
                              layer_index,
                              rule,
                              record->shape.paths,
                              .path_count = record->shape.path_count,
                              .keeps_start = pk_shape_keeps_start(record->shape)};
        bool is_building = load->limits.items[rule].is_building;
        feature.is_solid = (is_building || holds_blocks) && pk_has_only_rings(&feature);
        if (is_building && !feature.is_solid && feature.path_count && !strays++)
            first_stray = feature.fid;
        PK_PUSH(&run->arena, load->features, feature);
    }
    if (strays)
        pk_warn(&run->monitor,
                "%s: layer '%s' holds buildings, but %zu of its features are no polygons, such as "
                "feature %lld; they are treated as built points and lines",
                layer->input, layer->name, strays, (long long)first_stray);
    /* `keep: false` says that it is meant. */
    if (layer->records.count > 0 && !wanted &&
        strcasecmp(pk_rules_keep(load->rules, layer->name).text, "false") != 0)
        pk_warn(&run->monitor, "%s: no feature of layer '%s' meets this condition",
                pk_rules_keep(load->rules, layer->name).place, layer->name);
    return PK_OK;
}

static pk_status select_all(pk_run *run, const pk_rules *rules, pk_joining **joining,
                            pk_limits **limits) {
    loader load = {.run = run, .rules = rules, .joining = joining};
    run->unwanted.count = run->override_matches.count = 0;
    run->rules = rules;
    size_t layer_count = run->source.layers.count;
    const char **names = PK_NEW(&run->arena, const char *, layer_count);
    run->layer_rules = PK_NEW(&run->arena, uint32_t, layer_count);
    pk_status status = PK_OK;
    for (uint32_t i = 0; !status && i < layer_count; i++) {
        run->layer_rules[i] = (uint32_t)load.limits.count;
        names[i] = run->source.layers.items[i].name;
        status = select_features(&load, i);
    }
    pk_filter_close(&run->filter);
    run->dataset = (pk_dataset){names, layer_count, load.features.items, load.features.count,
                                .frame = run->source.frame};
    run->spec.limits = *limits = load.limits.items;
    run->spec.limit_count = load.limits.count;
    pk_rules_checks(&run->arena, rules, names, layer_count, &run->spec);
    if (!status)
        status = pk_run_bind_statements(run, rules);
    run->attributes.joining = load.joining_of_features.items;
    return status;
}

static void warn_of_links(pk_run *run, const pk_source_layer *layer, const pk_joining *joining) {
    size_t links = 0;
    int64_t first = 0;
    for (size_t i = 0; joining && i < layer->records.count; i++)
        if (joining[i] == PK_LINK && !links++)
            first = layer->records.items[i].fid;
    if (links)
        pk_warn(&run->monitor,
                "%s: this condition cuts greater lines of layer '%s' off, so %zu that it refuses "
                "stay as links, such as feature %lld; `density.cut_off: leave` drops them",
                pk_rules_keep(run->rules, layer->name).place, layer->name, links, (long long)first);
}

static pk_status read_waivers(pk_run *run, const pk_rules *rules) {
    run->spec.waivers = (pk_waivers){0};
    for (size_t i = 0; i < run->job.waiver_count; i++)
        PK_OR_RETURN(pk_waivers_read(&run->monitor, &run->stored, run->job.waivers[i],
                                     pk_check_names(&run->arena, &rules->vocabulary),
                                     run->spec.scale_denominator, &run->spec.waivers, run->error));
    return PK_OK;
}

pk_status pk_run_select(pk_run *run, const pk_rules *rules) {
    size_t layer_count = run->source.layers.count;
    pk_joining **joining = PK_ZEROED(&run->arena, pk_joining *, layer_count);
    pk_limits *limits = NULL;
    PK_OR_RETURN(select_all(run, rules, joining, &limits));
    PK_OR_RETURN(pk_check_workload(&run->dataset, &run->spec, run->error));
    bool mends = false;
    for (uint32_t i = 0; i < layer_count; i++) {
        joining[i] = pk_find_joining(run, i);
        mends |= joining[i] != NULL;
        warn_of_links(run, &run->source.layers.items[i], joining[i]);
    }
    /* Ranks are known only once features are selected, so the links come in a second turn. */
    if (mends)
        PK_OR_RETURN(select_all(run, rules, joining, &limits));
    run->dataset.plates = pk_bind_clearances(&run->arena, run->spec.layers, layer_count, limits,
                                             run->spec.limit_count);
    if (!run->source.reads_as_first_release)
        PK_OR_RETURN(pk_run_check_own_piles(run));
    /* An audit reports such faults instead. */
    if (!run->selects_all)
        PK_OR_RETURN(pk_run_check_coverages(run));
    pk_run_study_outlines(run, limits);
    for (size_t i = 0; i < pk_rules_warning_count(rules); i++)
        pk_warn(&run->monitor, "%s", pk_rules_warning_at(rules, i));
    return read_waivers(run, rules);
}

pk_status pk_run_read(pk_run *run, const pk_rules *rules) {
    if (!rules)
        return pk_fail(run->error, PK_BAD_USAGE, "no rules are given");
    PK_OR_RETURN(pk_run_read_for(run, &rules, 1));
    return pk_run_adopt(run, rules);
}

pk_status pk_run_load(pk_run *run, const pk_rules *rules) {
    PK_OR_RETURN(pk_run_read(run, rules));
    return pk_run_select(run, rules);
}
