/* A run whose output may be an export instead of a GeoPackage. */
#include <stdlib.h>

#include "base/sized.h"
#include "store/output/export.h"
#include "workflows/run/run.h"

static const char STORED_EXTENSION[] = ".gpkg";

typedef struct delivery {
    pk_run_steps *steps;
    void *context;
    bool has_history;
} delivery;

char *pk_stored_path(const char *output) {
    size_t bytes = strlen(output) + sizeof STORED_EXTENSION;
    char *path = malloc(bytes);
    if (path)
        (void)snprintf(path, bytes, "%s%s", output, pk_format_of(output) ? STORED_EXTENSION : "");
    return path;
}

static pk_status plan(pk_run *run, const pk_export *export) {
    if (!export->format)
        return pk_fail(run->error, PK_BAD_USAGE,
                       "%s: the output's name must end in %s, or for an export in one of %s",
                       export->name, STORED_EXTENSION, pk_format_extensions(&run->arena));
    pk_status status = pk_output_plan_file(&(pk_output){0}, &run->arena, &run->job, run->error);
    run->job.output = pk_arena_printf(&run->arena, "%s%s", export->name, STORED_EXTENSION);
    if (status || export->keeps_stored)
        return status ? status : pk_output_plan(&run->output, &run->arena, &run->job, run->error);
    run->output = (pk_output){.name = export->name, .path = export->name};
    run->job.output = export->name;
    return PK_OK;
}

static void tell_places(pk_run *run, const pk_export *export) {
    const char *files = export->files.items[0];
    for (size_t i = 1; i < export->files.count; i++)
        files = pk_arena_printf(&run->arena, "%s, %s", files, export->files.items[i]);
    if (export->files.count > 1)
        pk_warn(&run->monitor, "%s: %s holds one layer, so the map is in %s", export->name,
                export->format->title, files);
    if (export->keeps_stored)
        pk_warn(&run->monitor, "%s holds the map alone; its history is in %s", export->name,
                run->output.name);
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

static pk_status export_map(pk_run *run, void *context) {
    const delivery *work = context;
    pk_export export = {.format = pk_format_of(run->job.output),
                        .name = run->job.output,
                        .stored = &run->output,
                        .source = &run->source,
                        .overwrite = run->job.overwrite,
                        .keeps_stored = work->has_history,
                        .monitor = &run->monitor,
                        .error = run->error};
    PK_OR_RETURN(plan(run, &export));
    PK_OR_RETURN(work->steps(run, work->context));
    PK_OR_RETURN(pk_run_finish_draft(run));
    size_t stored_warnings = run->monitor.warnings.count;
    PK_OR_RETURN(pk_export_write(&export));
    if (export.keeps_stored)
        PK_OR_RETURN(store_warnings(run, stored_warnings));
    PK_OR_RETURN(pk_progress(&run->monitor, "saving", 1, 1, run->error));
    PK_OR_RETURN(pk_export_publish(&export));
    tell_places(run, &export);
    return PK_OK;
}

pk_status pk_run_deliver(const pk_job *job, pk_run_steps *steps, void *context, bool has_history,
                         pk_error *error) {
    if (!job || job->size < PK_SIZE_THROUGH(pk_job, output) || !job->output || !*job->output ||
        pk_has_extension(job->output, STORED_EXTENSION))
        return pk_run_perform(job, steps, context, error);
    return pk_run_inspect(job, export_map, &(delivery){steps, context, has_history}, error);
}
