#include "workflows/audit/one_audit.h"

#include "agents/preprocessing/mending.h"
#include "audit/audit.h"
#include "model/attributes/contour_marks.h"
#include "operators/repair/untangle.h"
#include "workflows/audit/tables.h"
#include "workflows/measure/matching.h"
#include "workflows/run/piles.h"

typedef struct request {
    const pk_rules *rules;
    const pk_audit_options *options;
    pk_run *run;
    pk_counterpart result;
    pk_audit_tables findings;
    pk_status writing; /* of the map, which needs no findings */
} request;

static pk_status link_by_id(request *asked, size_t layer) {
    pk_run *run = asked->run;
    const pk_source_layer *after = &run->compared.layers.items[layer];
    pk_matches matches;
    pk_status status = pk_match_pieces(&run->arena, &run->source.layers.items[layer], after,
                                       asked->options->id_field, &matches, run->error);
    bool *seen = PK_ZEROED(&run->arena, bool, run->dataset.feature_count);
    const char *repeated = NULL;
    for (size_t i = 0; !status && i < matches.count; i++) {
        pk_match match = matches.items[i];
        if (!match.a)
            continue;
        PK_PUSH(&run->arena, asked->findings.links,
                (pk_link){match.a->feature, match.b->feature, "id"});
        repeated = !repeated && seen[match.a->feature] ? match.id.text : repeated;
        seen[match.a->feature] = true;
    }
    if (repeated)
        pk_warn(&run->monitor,
                "%s: layer '%s': the id field '%s' is not unique; features that share a value, "
                "such as '%s', are taken for pieces of one",
                after->input, after->name, asked->options->id_field, repeated);
    return status;
}

static pk_status link_layer(request *asked, size_t layer) {
    pk_run *run = asked->run;
    pk_layer_match *match = &asked->findings.matches[layer];
    if (!match->result_layer || !run->source.layers.items[layer].records.count)
        return PK_OK;
    if (asked->options->id_field) {
        match->matched_by = "id";
        match->id_field = asked->options->id_field;
        return link_by_id(asked, layer);
    }
    bool has_lineage = run->stored.handle &&
                       strcmp(match->result_layer, run->dataset.layer_names[layer]) == 0 &&
                       pk_result_read_lineage(&run->stored, &run->arena, &run->source,
                                              &run->compared, layer, &asked->findings.links);
    match->matched_by = has_lineage ? "lineage" : pk_by_geometry;
    return PK_OK;
}

static pk_status link_features(request *asked) {
    pk_run *run = asked->run;
    if (asked->options->id_field || pk_result_open(&run->stored, run->job.inputs[1], NULL))
        pk_database_close(&run->stored);
    for (size_t i = 0; i < run->dataset.layer_count; i++)
        PK_OR_RETURN(link_layer(asked, i));
    return PK_OK;
}

static pk_status load(request *asked, bool has_source) {
    pk_run *run = asked->run;
    run->job.input_count = 1;
    run->selects_all = true;
    run->takes_made_layers = !has_source;
    PK_OR_RETURN(pk_run_read(run, asked->rules));
    if (has_source)
        PK_OR_RETURN(pk_counterpart_read(&asked->result, run, run->job.inputs[1], asked->rules,
                                         asked->options));
    PK_OR_RETURN(pk_run_select(run, asked->rules));
    run->spec.is_semantic_only =
        asked->options->phase && strcmp(asked->options->phase, "semantic") == 0;
    asked->result.dataset.neatline = run->dataset.neatline;
    if (!has_source) {
        asked->findings.matches = PK_ZEROED(&run->arena, pk_layer_match, run->dataset.layer_count);
        for (size_t i = 0; i < run->dataset.layer_count; i++)
            asked->findings.matches[i].result_layer = run->dataset.layer_names[i];
        return PK_OK;
    }
    asked->result.dataset.plates = run->dataset.plates;
    asked->findings.result = &asked->result;
    asked->findings.matches = asked->result.matches;
    for (size_t i = 0; i < run->compared.files.count; i++)
        PK_PUSH(&run->arena, run->source.files, run->compared.files.items[i]);
    return link_features(asked);
}

static bool has_row(const pk_history *history, const char *check, uint32_t layer) {
    for (size_t i = 0; i < history->quality.count; i++)
        if (history->quality.items[i].layer == layer &&
            strcmp(history->quality.items[i].check, check) == 0)
            return true;
    return false;
}

static void note_limits_on_measures(pk_run *run, pk_history *history) {
    uint32_t layer = 0;
    for (size_t rule = 0; rule < run->spec.limit_count; rule++) {
        layer += layer + 1 < run->dataset.layer_count && rule == run->layer_rules[layer + 1];
        for (size_t c = 0; c < run->spec.limits[rule].bound_count; c++) {
            const char *name = run->spec.limits[rule].bounds[c].measure->name;
            if (!has_row(history, name, layer))
                PK_PUSH(&run->arena, history->quality,
                        (pk_quality_record){
                            .check = name,
                            .layer = layer,
                            .value_before = NAN,
                            .value_after = NAN,
                            .value_pooled = NAN,
                            .phase = PK_GEOMETRIC,
                            .limit = NAN,
                            .skipped = "a limit on a measure holds for the agents' segments; "
                                       "perkal measure gives it for whole features"});
        }
    }
}

static pk_status write_early(void *context) {
    request *asked = context;
    asked->writing = pk_audit_write_map(asked->run, asked->findings.result);
    pk_source_digest(&asked->run->source, &asked->run->arena);
    return PK_OK;
}

/* A result owes nothing to the knots of its source, as in a run. One that has kept knots is
 * compared with the source as it came. */
static pk_status settle_knots(request *asked, pk_dataset *source) {
    pk_run *run = asked->run;
    pk_dataset result = pk_dataset_copy(&run->arena, &asked->result.dataset);
    for (size_t f = 0; f < result.feature_count; f++)
        result.features[f].rule = run->layer_rules[result.features[f].layer];
    PK_OR_RETURN(pk_run_check_piles(run, &run->compared, &result));
    if (pk_untangle_any(&run->arena, &result, &run->spec))
        return pk_run_check_knots(run);
    pk_untangle_any(&run->arena, source, &run->spec);
    return PK_OK;
}

static pk_status judge(request *asked) {
    pk_run *run = asked->run;
    pk_side_job meanwhile = {run->job.output ? write_early : NULL, asked};
    pk_audit_tables *findings = &asked->findings;
    if (!findings->result) {
        PK_OR_RETURN(pk_run_check_knots(run));
        pk_read_contour_marks(&run->arena, &run->spec, &run->attributes, &run->dataset);
        pk_case alone = {
            .spec = &run->spec,
            .map = &(pk_case_data){.dataset = &run->dataset, .attributes = &run->attributes}};
        return pk_audit_run(&run->arena, &alone, run->job.threads, meanwhile, &findings->history,
                            run->error);
    }
    pk_attributes attributes = pk_counterpart_attributes(&asked->result, run, asked->rules);
    pk_read_contour_marks(&run->arena, &run->spec, &attributes, &asked->result.dataset);
    pk_dataset source = pk_dataset_copy(&run->arena, &run->dataset);
    PK_OR_RETURN(settle_knots(asked, &source));
    source = pk_mended_dataset(&run->arena, &source);
    pk_comparison comparison = {.spec = &run->spec,
                                .layer_rules = run->layer_rules,
                                .source = &source,
                                .result = &asked->result.dataset,
                                .excused = run->unwanted.items,
                                .links = findings->links,
                                .source_attributes = &run->attributes,
                                .result_attributes = &attributes,
                                .meanwhile = meanwhile};
    pk_status status = pk_audit_comparison(&run->arena, &comparison, run->job.threads,
                                           &findings->lineage, &findings->history, run->error);
    findings->links = comparison.links;
    return status;
}

pk_status pk_audit_one(pk_run *run, const pk_rules *rules, const pk_audit_options *options,
                       bool *met) {
    request asked = {.rules = rules, .options = options, .run = run};
    bool has_source = run->job.input_count == 2;
    double started = pk_clock_seconds();
    PK_OR_RETURN(load(&asked, has_source));
    double loaded = pk_clock_seconds();
    PK_OR_RETURN(pk_progress(&run->monitor, "checking", 0, 1, run->error));
    PK_OR_RETURN(judge(&asked));
    PK_OR_RETURN(asked.writing);
    PK_OR_RETURN(pk_progress(&run->monitor, "writing the findings", 0, 1, run->error));
    double judged = pk_clock_seconds();
    *met = asked.findings.history.met;
    if (!run->spec.is_semantic_only)
        note_limits_on_measures(run, &asked.findings.history);
    pk_audit_write_tables(run, &asked.findings);
    pk_run_write_record(
        run, rules,
        (pk_run_record){.command = "audit",
                        .met = *met,
                        .reading_seconds = loaded - started,
                        .working_seconds = judged - loaded,
                        .writing_since = judged,
                        .result_files = (has_source ? &run->compared : &run->source)->files.count});
    pk_result_supply_tables(&run->tables);
    return PK_OK;
}
