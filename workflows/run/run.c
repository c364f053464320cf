#include "workflows/run/run.h"

#include "base/locale.h"
#include "base/sized.h"
#include "base/text.h"
#include "rules/resolve.h"
#include "store/output/layers.h"
#include "store/output/map_only.h"
#include "store/output/styles.h"

/* A job as the first release declared it. */
static const size_t LEAST_JOB_BYTES = offsetof(pk_job, context) + sizeof(void *);

typedef struct performance {
    pk_run *run;
    pk_run_steps *steps;
    void *context;
} performance;

static pk_status adopt_job(pk_job *own, const pk_job *job, pk_error *error) {
    if (!pk_copy_sized(own, sizeof *own, job, LEAST_JOB_BYTES))
        return pk_fail(error, PK_BAD_USAGE, "the job's size must be set to sizeof(pk_job)");
    if ((unsigned)own->history > PK_HISTORY_NONE)
        return pk_fail(error, PK_BAD_USAGE, "the job's history must be a pk_history_detail");
    if (!own->inputs || own->input_count == 0)
        return pk_fail(error, PK_BAD_USAGE, "no input is given");
    for (size_t i = 0; i < own->input_count; i++)
        if (!own->inputs[i] || !*own->inputs[i])
            return pk_fail(error, PK_BAD_USAGE, "input %zu has no name", i + 1);
    for (size_t i = 0; i < own->waiver_count; i++)
        if (!own->waivers || !own->waivers[i] || !*own->waivers[i])
            return pk_fail(error, PK_BAD_USAGE, "file of waivers %zu has no name", i + 1);
    for (size_t i = 0; i < own->layer_count; i++)
        if (!own->layers || !own->layers[i] || !*own->layers[i])
            return pk_fail(error, PK_BAD_USAGE, "layer %zu has no name", i + 1);
    return PK_OK;
}

/* Whatever SQLite refuses while it writes a file of our own is the system's fault. */
static pk_status check_tables(pk_run *run) {
    if (run->tables.status == PK_BAD_INPUT)
        run->tables.status = PK_IO_FAILED;
    const char *subject = pk_arena_printf(&run->arena, "%s: cannot be written", run->output.name);
    return pk_database_check(&run->tables, subject, run->error);
}

static pk_status write_layers(pk_run *run, const pk_source *source, pk_heritage heritage) {
    PK_OR_RETURN(pk_progress(&run->monitor, "writing the map", 0, 1, run->error));
    if (!run->output.draft)
        PK_OR_RETURN(pk_output_begin(&run->output, &run->arena, run->error));
    PK_OR_RETURN(pk_layers_write(&run->output, source, &heritage, &run->monitor, run->error));
    pk_database_open(&run->tables, run->output.draft, PK_ACCESS_BUILD);
    pk_database_script(&run->tables, "BEGIN");
    return check_tables(run);
}

pk_status pk_run_write_map(pk_run *run, const pk_dataset *map, const pk_lineage_record *lineage) {
    pk_heritage heritage =
        pk_heritage_of(&run->arena, &run->attributes, lineage, run->dataset.feature_count, map);
    heritage.spec = lineage ? &run->spec : NULL;
    return write_layers(run, &run->source, heritage);
}

pk_status pk_run_write_layers(pk_run *run, const pk_source *source, const pk_dataset *map) {
    return write_layers(run, source, (pk_heritage){.source_count = map->feature_count, .map = map});
}

pk_result pk_run_result(pk_run *run) {
    return (pk_result){.database = &run->tables,
                       .monitor = &run->monitor,
                       .source = &run->source,
                       .map = &run->dataset,
                       .is_for_summary = !run->job.output};
}

void pk_run_write_styles(pk_run *run, const pk_dataset *map) {
    if (map)
        pk_symbology_store(&run->tables, &run->arena, run->rules, map, run->override_matches.items);
    bool has_project =
        run->output.path && !run->job.map_only && !pk_is_standard_output(run->output.name);
    pk_styles_write(&run->tables, &run->arena, run->rules, map,
                    has_project ? pk_file_name(run->output.path) : NULL);
    pk_order_layers(&run->tables);
}

void pk_run_write_record(pk_run *run, const pk_rules *rules, pk_run_record record) {
    record.rules = pk_rules_yaml(&run->arena, rules);
    record.scale_denominator = run->spec.scale_denominator;
    record.ground_per_mm = run->spec.ground_per_mm;
    pk_result result = pk_run_result(run);
    if (!result.is_for_summary && !run->source.checksums)
        pk_source_digest(&run->source, &run->arena);
    pk_result_write_run(&result, &record);
}

pk_status pk_run_finish_draft(pk_run *run) {
    pk_database_script(&run->tables, "COMMIT");
    pk_status status = check_tables(run);
    pk_database_close(&run->tables);
    return status;
}

static pk_status publish(pk_run *run) {
    PK_OR_RETURN(pk_run_finish_draft(run));
    PK_OR_RETURN(pk_progress(&run->monitor, "saving", 1, 1, run->error));
    return pk_outputs_publish(&run->output, 1, &run->arena, run->error);
}

static pk_status write_output(pk_run *run, void *context) {
    const performance *work = context;
    if (!run->job.output || !*run->job.output)
        return pk_fail(run->error, PK_BAD_USAGE, "no output is given");
    PK_OR_RETURN(pk_output_plan(&run->output, &run->arena, &run->job, run->error));
    PK_OR_RETURN(work->steps(run, work->context));
    return publish(run);
}

static pk_status perform(void *context) {
    const performance *work = context;
    return work->steps(work->run, work->context);
}

void pk_run_start(pk_run *run, pk_job job, pk_error *error) {
    *run =
        (pk_run){.job = job, .monitor = {.arena = &run->arena, .job = &run->job}, .error = error};
}

void pk_run_release(pk_run *run) {
    pk_database_close(&run->tables);
    pk_database_close(&run->stored);
    pk_filter_close(&run->filter);
    pk_source_close(&run->compared);
    pk_source_close(&run->source);
    for (size_t i = 0; i < run->own_rules.count; i++)
        pk_rules_free(run->own_rules.items[i]);
    pk_arena_free(&run->scratch);
    pk_arena_free(&run->arena);
}

pk_rules **pk_run_own_rules(pk_run *run) {
    PK_PUSH(&run->arena, run->own_rules, NULL);
    return &run->own_rules.items[run->own_rules.count - 1];
}

static bool tell_progress(void *context, const char *stage, double share) {
    const pk_job *job = context;
    unsigned suspended = pk_locale_suspend();
    bool goes_on = job->progress(job->context, stage, share);
    pk_locale_resume(suspended);
    return goes_on;
}

static void tell_warning(void *context, const char *message) {
    const pk_job *job = context;
    unsigned suspended = pk_locale_suspend();
    job->warning(job->context, message);
    pk_locale_resume(suspended);
}

static void tell_summary(void *context, const char *text, const char *json) {
    const pk_job *job = context;
    unsigned suspended = pk_locale_suspend();
    job->summary(job->context, text, json);
    pk_locale_resume(suspended);
}

/* The same job, but its callbacks run in the caller's locale. */
static pk_job relayed(pk_job *callers) {
    pk_job job = *callers;
    job.progress = job.progress ? tell_progress : NULL;
    job.warning = job.warning ? tell_warning : NULL;
    job.summary = job.summary ? tell_summary : NULL;
    job.context = callers;
    return job;
}

pk_status pk_run_inspect(const pk_job *job, pk_run_steps *steps, void *context, pk_error *error) {
    pk_job own;
    pk_status status = adopt_job(&own, job, error);
    if (status)
        return status;
    pk_run run;
    pk_run_start(&run, relayed(&own), error);

    pk_store_enter();
    status = pk_arena_try(&run.arena, &run.scratch, perform, &(performance){&run, steps, context},
                          error);
    pk_database_close(&run.tables); /* before its file is removed */
    pk_output_discard(&run.output);
    pk_run_release(&run);
    pk_store_leave();
    return status;
}

pk_status pk_run_perform(const pk_job *job, pk_run_steps *steps, void *context, pk_error *error) {
    return pk_run_inspect(job, write_output, &(performance){.steps = steps, .context = context},
                          error);
}
