/* The files of an export, from memory to their places, all or none. */
#include <cpl_string.h>
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "store/gdal.h"
#include "store/output/export.h"

typedef struct publisher {
    pk_export *export;
    pk_arena *arena;
    const char *beside; /* the user's folder, ending in a slash, or "" */
    pk_names built;     /* the names of the files in memory */
    PK_LIST(pk_output) outputs;
} publisher;

static pk_status save_draft(const publisher *work, pk_output *output, const char *name) {
    pk_bytes content = pk_memory_bytes(pk_path_within(work->arena, work->export->folder, name));
    output->draft = pk_arena_printf(work->arena, "%s/export-%zu", work->export->stored->folder,
                                    work->outputs.count);
    FILE *file = fopen(output->draft, "we");
    bool is_whole = file && fwrite(content.start, 1, content.count, file) == content.count;
    if (file && fclose(file) == 0 && is_whole)
        return PK_OK;
    return pk_fail(work->export->error, PK_IO_FAILED, "%s: cannot be written: %s", output->name,
                   VSIStrerror(errno));
}

static bool is_main_file(const publisher *work, const char *name) {
    return pk_has_extension(name, work->export->format->extension);
}

static pk_status add_file(publisher *work, const char *name) {
    pk_export *export = work->export;
    pk_job job = {.output = pk_is_standard_output(export->name)
                                ? export->name
                                : pk_arena_printf(work->arena, "%s%s", work->beside, name),
                  .overwrite = export->overwrite};
    pk_output output = {0};
    PK_OR_RETURN(pk_source_spare(export->source, job.output, export->error));
    PK_OR_RETURN(pk_output_plan_file(&output, work->arena, &job, export->error));
    PK_OR_RETURN(save_draft(work, &output, name));
    output.has_side_files = is_main_file(work, name) && work->built.count > export->files.count;
    PK_PUSH(work->arena, work->outputs, output);
    return PK_OK;
}

static pk_status add_stale_files(publisher *work, const char *file) {
    pk_arena *arena = work->arena;
    if (access(pk_arena_printf(arena, "%s%s", work->beside, file), F_OK) != 0)
        return PK_OK;
    for (const char *const *extension = work->export->format->stale; *extension; extension++) {
        const char *name =
            pk_arena_printf(arena, "%.*s.%s", (int)(strrchr(file, '.') - file), file, *extension);
        const char *path = pk_arena_printf(arena, "%s%s", work->beside, name);
        if (pk_find_name(work->built.items, work->built.count, name) < work->built.count)
            continue;
        PK_OR_RETURN(pk_source_spare(work->export->source, path, work->export->error));
        PK_PUSH(arena, work->outputs, (pk_output){.name = path, .path = path});
    }
    return PK_OK;
}

static pk_status add_side_files(publisher *work) {
    const pk_export *export = work->export;
    for (size_t i = 0; i < work->built.count; i++)
        if (!is_main_file(work, work->built.items[i]))
            PK_OR_RETURN(add_file(work, work->built.items[i]));
    for (size_t i = 0; i < export->files.count; i++)
        PK_OR_RETURN(add_stale_files(work, export->files.items[i]));
    return PK_OK;
}

/* The files that users open come last, after their side files. */
pk_status pk_export_publish(pk_export *export) {
    pk_arena *arena = export->monitor->arena;
    publisher work = {export, arena, .built = pk_take_names(arena, VSIReadDir(export->folder))};
    work.beside = pk_arena_printf(arena, "%.*s", (int)(pk_file_name(export->name) - export->name),
                                  export->name);
    if (export->keeps_stored)
        PK_PUSH(arena, work.outputs, *export->stored);
    if (!pk_is_standard_output(export->name))
        PK_OR_RETURN(add_side_files(&work));
    else if (work.built.count > 1)
        pk_warn(export->monitor, "standard output carries no side files, which hold the types%s",
                export->format->text == PK_TEXT_IN_CSV ? " and the coordinate system" : "");
    for (size_t i = 0; i < export->files.count; i++)
        PK_OR_RETURN(add_file(&work, export->files.items[i]));
    return pk_outputs_publish(work.outputs.items, work.outputs.count, arena, export->error);
}
