/* A study, from the plan to the findings. */
#include "perkal/tune.h"

#include <string.h>
#include <unistd.h>

#include "base/sized.h"
#include "perkal/version.h"
#include "workflows/tune/study.h"

pk_status pk_study_check_writing(const pk_study *study) {
    const pk_run *run = study->reader;
    if (!run->tables.status)
        return PK_OK;
    return pk_fail(run->error, PK_IO_FAILED, "%s: cannot be written: %s", run->job.output,
                   run->tables.problem);
}

static void write_fixed_maps(pk_study *study) {
    pk_run *run = study->reader;
    const pk_run *base = &study->yardstick;
    pk_dataset source = pk_dataset_copy(&run->arena, &base->dataset);
    for (size_t f = 0; f < source.feature_count; f++)
        if (base->unwanted.items[f])
            source.features[f].path_count = 0;
    pk_study_add_clippings(&run->tables, &run->arena, "source", 0,
                           pk_study_clip(study, &run->arena, &source, &base->spec, NULL));
    pk_study_add_clippings(&run->tables, &run->arena, "reference", 0,
                           pk_study_clip(study, &run->arena, &study->reference.dataset, &base->spec,
                                         base->layer_rules));
}

/* The file appears whole, with no trial in it yet. */
static pk_status create_file(pk_study *study, double reading_seconds) {
    pk_run *run = study->reader;
    run->spec = study->yardstick.spec;
    double started = pk_clock_seconds();
    study->record.place = pk_study_choose_place(study);
    pk_status status = pk_output_begin(&run->output, &run->arena, run->error);
    if (!status)
        status = pk_study_create(&run->output, &run->arena, &run->source, study->record.place,
                                 run->error);
    if (status)
        return status;
    pk_database_open(&run->tables, run->output.draft, PK_ACCESS_BUILD);
    pk_database_script(&run->tables, "BEGIN");
    pk_study_write_plan(&run->tables, &run->arena, &study->record);
    write_fixed_maps(study);
    pk_run_write_record(run, study->rules,
                        (pk_run_record){.command = "tune",
                                        .reading_seconds = reading_seconds,
                                        .working_seconds = NAN,
                                        .writing_since = started});
    status = pk_run_finish_draft(run);
    if (!status)
        status = pk_outputs_publish(&run->output, 1, &run->arena, run->error);
    pk_output_discard(&run->output);
    return status;
}

static pk_status plan_output(pk_study *study, bool resumes) {
    pk_run *run = study->reader;
    pk_job job = run->job;
    if (pk_is_standard_output(job.output))
        return pk_fail(run->error, PK_BAD_USAGE,
                       "a study grows trial by trial, so it needs a file");
    if (study->options.resume && job.overwrite)
        return pk_fail(run->error, PK_BAD_USAGE, "give --resume or --overwrite, not both");
    if (!resumes && !job.overwrite && access(job.output, F_OK) == 0)
        return pk_fail(run->error, PK_BAD_USAGE,
                       "%s: already exists; --resume carries it on, and --overwrite replaces it",
                       job.output);
    job.overwrite |= resumes;
    return pk_output_plan(&run->output, &run->arena, &job, run->error);
}

/* A file that is no study is refused later. */
static void heed_release(pk_run *run) {
    pk_database_open(&run->stored, run->output.path, PK_ACCESS_READ);
    const char *version =
        pk_database_text(&run->stored, &run->arena,
                         "SELECT program_version FROM perkal_run, perkal_study", PK_NO_VALUES);
    run->source.reads_as_first_release = version && pk_result_is_of_first_release(&run->stored);
    pk_database_close(&run->stored);
    if (run->source.reads_as_first_release || (version && strcmp(version, PK_VERSION) != 0))
        pk_warn(
            &run->monitor,
            "%s was begun by another release, so its trials may differ from those that this one "
            "would make; --overwrite in place of --resume starts anew",
            run->job.output);
}

static pk_status prepare(pk_study *study) {
    pk_run *run = study->reader;
    double started = pk_clock_seconds();
    bool resumes = study->options.resume && access(run->job.output, F_OK) == 0;
    PK_OR_RETURN(pk_study_plan(study));
    PK_OR_RETURN(plan_output(study, resumes));
    if (resumes)
        heed_release(run);
    PK_OR_RETURN(pk_study_read(study));
    PK_OR_RETURN(pk_study_load_yardstick(study));
    if (!resumes)
        PK_OR_RETURN(create_file(study, pk_clock_seconds() - started));
    pk_study_open_to_add(&run->tables, run->output.path);
    return pk_study_recall(&run->tables, run->job.output, &run->arena, &study->record, run->error);
}

static pk_status take_steps(void *context) {
    pk_study *study = context;
    pk_database *tables = &study->reader->tables;
    pk_status status = prepare(study);
    if (status)
        return status;
    pk_study_lay_out(study);
    status = pk_study_run_trials(study, 0, study->sample_count);
    for (size_t first = study->sample_count; !status && first < study->record.trial_count;) {
        size_t end = pk_study_search(study, first);
        status = pk_study_run_trials(study, first, end);
        first = end;
    }
    pk_database_script(tables, "BEGIN IMMEDIATE");
    pk_study_conclude(study);
    pk_database_script(tables, "UPDATE perkal_run SET finished = strftime('%Y-%m-%dT%H:%M:%fZ'), "
                               "working_seconds = (SELECT total(seconds) FROM perkal_trials), "
                               "met = EXISTS (SELECT 1 FROM perkal_trials WHERE outcome = 'met'); "
                               "COMMIT");
    return status ? status : pk_study_check_writing(study);
}

static pk_status tune(pk_run *run, void *context) {
    pk_study *study = context;
    if (!run->job.output || !*run->job.output)
        return pk_fail(run->error, PK_BAD_USAGE, "no output is given");
    study->reader = run;
    pk_status status = pk_arena_try(&run->arena, NULL, take_steps, study, run->error);
    pk_study_stop_trials(study);
    pk_study_drop_probes(study);
    pk_run_release(&study->yardstick);
    pk_rules_free(study->rules);
    return status;
}

pk_status pk_tune(const pk_job *job, const pk_rules *rules, const pk_tune_options *options,
                  pk_error *error) {
    if (!rules)
        return pk_fail(error, PK_BAD_USAGE, "no rules are given");
    pk_study study = {.given_rules = rules};
    if (!pk_copy_sized(&study.options, sizeof study.options, options, 0))
        return pk_fail(error, PK_BAD_USAGE,
                       "the options' size must be set to sizeof(pk_tune_options)");
    return pk_run_inspect(job, tune, &study, error);
}
