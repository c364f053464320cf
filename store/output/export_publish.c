/* Moving the files of an export into place, all or none. */
#include <cpl_string.h>
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "store/gdal.h"
#include "store/output/export.h"

typedef struct publisher {
    pk_export *export;
    const char *beside; /* the user's folder, ending in a slash, or "" */
    pk_names drafts;
    PK_LIST(pk_output) outputs;
    pk_names stale;
} publisher;

static pk_status plan_file(publisher *work, const char *name) {
    pk_export *export = work->export;
    pk_arena *arena = export->monitor->arena;
    pk_job job = {.output = pk_arena_printf(arena, "%s%s", work->beside, name),
                  .overwrite = export->overwrite};
    pk_output output = {0};
    PK_OR_RETURN(pk_source_spare(export->source, job.output, export->error));
    PK_OR_RETURN(pk_output_plan_file(&output, arena, &job, export->error));
    output.draft = pk_path_within(arena, export->folder, name);
    PK_PUSH(arena, work->outputs, output);
    return PK_OK;
}

static void find_stale_files(publisher *work, const char *file) {
    pk_arena *arena = work->export->monitor->arena;
    if (access(pk_arena_printf(arena, "%s%s", work->beside, file), F_OK) != 0)
        return;
    for (const char *const *extension = work->export->format->stale; *extension; extension++) {
        const char *name =
            pk_arena_printf(arena, "%.*s.%s", (int)(strrchr(file, '.') - file), file, *extension);
        if (pk_find_name(work->drafts.items, work->drafts.count, name) == work->drafts.count)
            PK_PUSH(arena, work->stale, pk_arena_printf(arena, "%s%s", work->beside, name));
    }
}

/* The files that users open come last, after their side files. */
static pk_status plan_files(publisher *work) {
    const pk_export *export = work->export;
    pk_status status = PK_OK;
    for (int main_files = 0; main_files < 2; main_files++)
        for (size_t i = 0; !status && i < work->drafts.count; i++) {
            const char *name = work->drafts.items[i];
            bool is_folder = !strcmp(name, ".") || !strcmp(name, "..");
            if (!is_folder && pk_has_extension(name, export->format->extension) == main_files)
                status = plan_file(work, name);
        }
    for (size_t i = 0; i < export->files.count; i++)
        find_stale_files(work, export->files.items[i]);
    for (size_t i = 0; !status && i < work->stale.count; i++)
        status = pk_source_spare(export->source, work->stale.items[i], export->error);
    return status;
}

/* A hard link keeps each earlier file until all are replaced, so a failure can be undone. */
static pk_status replace_files(const publisher *work) {
    const pk_export *export = work->export;
    pk_arena *arena = export->monitor->arena;
    size_t count = work->outputs.count;
    const char **earlier = PK_NEW(arena, const char *, count);
    bool *is_new = PK_NEW(arena, bool, count);
    for (size_t i = 0; i < count; i++) {
        earlier[i] = pk_arena_printf(arena, "%s/earlier-%zu", export->stored->folder, i);
        is_new[i] = link(work->outputs.items[i].path, earlier[i]) != 0 && errno == ENOENT;
    }
    pk_status status = pk_outputs_publish(work->outputs.items, count, arena, export->error);
    for (size_t i = 0; status && i < count; i++) {
        const pk_output *output = &work->outputs.items[i];
        if (!is_new[i])
            (void)rename(earlier[i], output->path);
        else if (status != PK_BAD_USAGE) /* else another program has taken the name */
            unlink(output->path);
    }
    return status;
}

pk_status pk_export_publish(pk_export *export) {
    pk_arena *arena = export->monitor->arena;
    char **drafts = VSIReadDir(export->folder);
    if (!drafts)
        return pk_fail(export->error, PK_IO_FAILED, "%s: cannot be written: %s", export->name,
                       VSIStrerror(errno));
    publisher work = {.export = export, .drafts = pk_take_names(arena, drafts)};
    work.beside = pk_arena_printf(arena, "%.*s", (int)(pk_file_name(export->name) - export->name),
                                  export->name);
    if (export->keeps_stored)
        PK_PUSH(arena, work.outputs, *export->stored);
    PK_OR_RETURN(plan_files(&work));
    PK_OR_RETURN(replace_files(&work));
    for (size_t i = 0; i < work.stale.count; i++)
        unlink(work.stale.items[i]);
    return PK_OK;
}
