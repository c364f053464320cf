#include "workflows/run/delivery.h"

#include <stdlib.h>
#include <unistd.h>

#include "base/secrets.h"
#include "store/output/export.h"
#include "store/output/map_only.h"
#include "store/postgis.h"

static const char STORED_EXTENSION[] = ".gpkg";

typedef struct delivery {
    pk_run_steps *steps;
    void *context;
    pk_summary_writer *summarize;
    pk_run *run;
    pk_export export;   /* it has no format if the output is a GeoPackage */
    char *summaries[2]; /* by pk_summary_format */
} delivery;

char *pk_stored_path(const char *output) {
    size_t bytes = strlen(output) + sizeof STORED_EXTENSION;
    char *path = malloc(bytes);
    if (path)
        (void)snprintf(path, bytes, "%s%s", output, pk_format_of(output) ? STORED_EXTENSION : "");
    return path;
}

static pk_status plan_export(pk_run *run, pk_export *export) {
    bool is_stream = pk_is_standard_output(export->name);
    if (is_stream && pk_has_extension(export->name, ".shp"))
        return pk_fail(run->error, PK_BAD_USAGE,
                       "a Shapefile is several files; for standard output, give -o -.zip");
    export->keeps_stored &= !is_stream;
    PK_OR_RETURN(pk_output_plan_file(&run->output, &run->arena, &run->job, run->error));
    if (!export->keeps_stored) {
        run->output.path = is_stream ? run->output.path : export->name;
        return PK_OK;
    }
    run->job.output = pk_arena_printf(&run->arena, "%s%s", export->name, STORED_EXTENSION);
    return pk_output_plan(&run->output, &run->arena, &run->job, run->error);
}

static pk_status plan(pk_run *run, pk_export *export) {
    if (export->address) {
        run->job.output = export->name;
        run->output = pk_output_in_passing(&run->arena, export->name);
        return pk_export_connect(export);
    }
    if (export->format)
        return plan_export(run, export);
    if (pk_has_extension(export->name, STORED_EXTENSION))
        return pk_output_plan(&run->output, &run->arena, &run->job, run->error);
    return pk_fail(run->error, PK_BAD_USAGE,
                   "%s: the output's name must end in %s, or for an export in one of %s",
                   export->name, STORED_EXTENSION, pk_format_extensions(&run->arena));
}

/* Worded beforehand, since nothing may fail once the files are in place. */
static pk_names words_on_places(pk_run *run, const pk_export *export) {
    pk_arena *arena = &run->arena;
    pk_names words = {0};
    const char *files = export->files.items[0];
    for (size_t i = 1; i < export->files.count; i++)
        files = pk_arena_printf(arena, "%s, %s", files, export->files.items[i]);
    if (export->files.count > 1)
        PK_PUSH(arena, words,
                pk_arena_printf(arena, "%s: %s holds one layer, so the map is in %s", export->name,
                                export->format->title, files));
    const char *history = pk_arena_printf(arena, "%s%s", export->name, STORED_EXTENSION);
    if (export->keeps_stored)
        PK_PUSH(arena, words,
                pk_arena_printf(arena, "%s holds the map alone; its history is in %s", export->name,
                                history));
    else if (run->job.map_only && access(history, F_OK) == 0)
        PK_PUSH(arena, words,
                pk_arena_printf(arena, "%s is the history of an earlier map", history));
    return words;
}

static pk_status store_warnings(pk_run *run, size_t first) {
    pk_database_open(&run->tables, run->output.draft, PK_ACCESS_BUILD);
    pk_database_script(&run->tables, "BEGIN");
    for (size_t i = first; i < run->monitor.warnings.count; i++)
        pk_database_run(&run->tables,
                        "UPDATE perkal_run SET warnings = json_insert(warnings, '$[#]', ?)",
                        PK_VALUES(pk_text(run->monitor.warnings.items[i])));
    return pk_run_finish_draft(run);
}

pk_status pk_run_keep_map_only(pk_run *run, const pk_output *output) {
    pk_database_open(&run->tables, output->draft, PK_ACCESS_BUILD);
    pk_keep_map_only(&run->tables, &run->arena);
    pk_database_close(&run->tables);
    return run->tables.status ? pk_fail(run->error, PK_IO_FAILED, "%s: cannot be written: %s",
                                        output->name, run->tables.problem)
                              : PK_OK;
}

static pk_status sum_up(delivery *work) {
    const pk_export *export = &work->export;
    bool can_be_read_later =
        export->keeps_stored && !export->address && !pk_is_standard_output(export->name);
    if (!work->summarize || !work->run->job.summary || can_be_read_later)
        return PK_OK;
    const char *name = pk_is_standard_output(export->name) ? "-" : export->name;
    for (pk_summary_format format = PK_SUMMARY_TEXT; format <= PK_SUMMARY_JSON; format++)
        PK_OR_RETURN(pk_summary_make_as(export->stored->draft, name, work->summarize, &format,
                                        &work->summaries[format], export->error));
    return PK_OK;
}

static pk_status publish(pk_run *run, pk_export *export) {
    if (!export->format && run->job.map_only)
        PK_OR_RETURN(pk_run_keep_map_only(run, &run->output));
    PK_OR_RETURN(pk_progress(&run->monitor, "saving", 1, 1, run->error));
    if (export->address)
        return pk_export_commit(export);
    if (!export->format)
        return pk_outputs_publish(&run->output, 1, &run->arena, run->error);
    pk_names words = words_on_places(run, export);
    PK_OR_RETURN(pk_export_publish(export));
    for (size_t i = 0; run->job.warning && i < words.count; i++) {
        pk_error one_line;
        pk_fail(&one_line, PK_OK, "%s", words.items[i]);
        run->job.warning(run->job.context, one_line.message);
    }
    return PK_OK;
}

static pk_status make_and_publish(void *context) {
    delivery *work = context;
    pk_run *run = work->run;
    pk_export *export = &work->export;
    PK_OR_RETURN(plan(run, export));
    if (!export->keeps_stored)
        run->job.history = PK_HISTORY_NONE;
    PK_OR_RETURN(work->steps(run, work->context));
    PK_OR_RETURN(pk_run_finish_draft(run));
    size_t stored_warnings = run->monitor.warnings.count;
    if (export->format)
        PK_OR_RETURN(export->address ? pk_export_load(export) : pk_export_write(export));
    if (work->summarize && run->monitor.warnings.count > stored_warnings)
        PK_OR_RETURN(store_warnings(run, stored_warnings));
    PK_OR_RETURN(sum_up(work));
    PK_OR_RETURN(publish(run, export));
    if (work->summaries[PK_SUMMARY_TEXT])
        run->job.summary(run->job.context, work->summaries[PK_SUMMARY_TEXT],
                         work->summaries[PK_SUMMARY_JSON]);
    return PK_OK;
}

static pk_status deliver(pk_run *run, void *context) {
    delivery *work = context;
    if (!run->job.output || !*run->job.output)
        return pk_fail(run->error, PK_BAD_USAGE, "no output is given");
    if (strcmp(run->job.output, "-") == 0)
        run->job.output = "-.geojson";
    const char *output = run->job.output, *address = pk_is_postgis(output) ? output : NULL;
    work->run = run;
    work->export = (pk_export){.format = pk_format_of(output),
                               .name = address ? pk_shown_name(&run->arena, output) : output,
                               .address = address,
                               .stored = &run->output,
                               .source = &run->source,
                               .overwrite = run->job.overwrite,
                               .keeps_stored = work->summarize && !run->job.map_only,
                               .monitor = &run->monitor,
                               .error = run->error};
    pk_status status = pk_arena_try(&run->arena, NULL, make_and_publish, work, run->error);
    pk_export_close(&work->export);
    free(work->summaries[PK_SUMMARY_TEXT]);
    free(work->summaries[PK_SUMMARY_JSON]);
    return status;
}

pk_status pk_run_deliver(const pk_job *job, pk_run_steps *steps, void *context,
                         pk_summary_writer *summarize, pk_error *error) {
    return pk_run_inspect(job, deliver, &(delivery){steps, context, .summarize = summarize}, error);
}
