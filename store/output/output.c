#define _XOPEN_SOURCE 700 // NOLINT: realpath is outside base POSIX

#include "store/output/output.h"

#include <cpl_vsi.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "store/database.h"
#include "store/output/draft_folder.h"
#include "store/postgis.h"
#include "store/session.h"

static const char EXTENSION[] = ".gpkg";

static const char *folder_of(pk_arena *arena, const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? pk_arena_printf(arena, "%.*s", (int)(slash - path + 1), path) : "./";
}

static bool exists(const char *path) {
    return access(path, F_OK) == 0;
}

static pk_status refuse_existing(const pk_output *output, pk_error *error) {
    return pk_fail(error, PK_BAD_USAGE, "%s: already exists; --overwrite replaces it",
                   output->name);
}

static pk_status fail_to_write(const pk_output *output, pk_status status, pk_error *error) {
    return pk_fail(error, status, "%s: cannot be written: %s", output->name, VSIStrerror(errno));
}

bool pk_has_extension(const char *path, const char *extension) {
    const char *last = strrchr(path, '.');
    return last && strcasecmp(last, extension) == 0;
}

bool pk_is_standard_output(const char *name) {
    return name[0] == '-' && (!name[1] || (name[1] == '.' && !strpbrk(name + 2, "./")));
}

pk_output pk_output_in_passing(pk_arena *arena, const char *name) {
    return (pk_output){.name = name, .path = pk_path_within(arena, pk_temporary_folder(), "")};
}

pk_status pk_output_spare(const char *output, const char *const *inputs, size_t count,
                          pk_error *error) {
    struct stat written;
    struct stat read;
    if (!output ||
        (pk_is_standard_output(output) ? fstat(STDOUT_FILENO, &written) : stat(output, &written)) ||
        (pk_is_standard_output(output) && !S_ISREG(written.st_mode)))
        return PK_OK;
    for (size_t i = 0; i < count; i++)
        if (stat(inputs[i], &read) == 0 && read.st_dev == written.st_dev &&
            read.st_ino == written.st_ino)
            return pk_fail(error, PK_BAD_USAGE, "%s: is also an input; choose another output",
                           output);
    return PK_OK;
}

pk_status pk_output_plan_file(pk_output *output, pk_arena *arena, const pk_job *job,
                              pk_error *error) {
    *output = (pk_output){.name = job->output, .path = job->output, .overwrite = job->overwrite};
    PK_OR_RETURN(pk_output_spare(job->output, job->inputs, job->input_count, error));
    PK_OR_RETURN(pk_output_spare(job->output, job->waivers, job->waiver_count, error));
    if (pk_is_standard_output(job->output)) {
        *output = pk_output_in_passing(arena, job->output);
        return PK_OK;
    }
    struct stat existing;
    if (stat(output->name, &existing) == 0) {
        if (!S_ISREG(existing.st_mode))
            return pk_fail(error, PK_BAD_USAGE, "%s: exists and is not a file", output->name);
        if (!output->overwrite)
            return refuse_existing(output, error);
        output->path = realpath(output->name, PK_NEW(arena, char, PATH_MAX));
    }
    if (!output->path || access(folder_of(arena, output->path), W_OK | X_OK) != 0)
        return fail_to_write(output, PK_BAD_USAGE, error);
    return PK_OK;
}

pk_status pk_output_plan(pk_output *output, pk_arena *arena, const pk_job *job, pk_error *error) {
    if (pk_has_extension(job->output, EXTENSION))
        return pk_output_plan_file(output, arena, job, error);
    PK_OR_RETURN(pk_output_spare(job->output, job->inputs, job->input_count, error));
    return pk_fail(error, PK_BAD_USAGE,
                   "%s: the output is a GeoPackage, so its name must end in %s", job->output,
                   EXTENSION);
}

pk_status pk_output_begin(pk_output *output, pk_arena *arena, pk_error *error) {
    /* An absolute path, so that GDAL cannot take its start for the name of a driver. */
    const char *beside = realpath(folder_of(arena, output->path), PK_NEW(arena, char, PATH_MAX));
    if (beside)
        output->folder = pk_draft_folder_make(arena, beside, &output->lock);
    if (!output->folder)
        return fail_to_write(output, PK_IO_FAILED, error);
    output->draft = pk_arena_printf(arena, "%s/draft%s", output->folder, EXTENSION);
    return PK_OK;
}

pk_status pk_output_open_text(pk_output *output, pk_arena *arena, FILE **out, pk_error *error) {
    PK_OR_RETURN(pk_output_begin(output, arena, error));
    *out = output->text = fopen(output->draft, "we");
    return *out ? PK_OK : fail_to_write(output, PK_IO_FAILED, error);
}

static bool close_text(pk_output *output) {
    FILE *text = output->text;
    output->text = NULL;
    bool failed = text && ferror(text);
    return (!text || fclose(text) == 0) && !failed;
}

static bool reaches_disk(const char *path) {
    int file = open(path, O_RDWR | O_CLOEXEC);
    if (file < 0)
        return false;
    bool synced = fsync(file) == 0;
    return close(file) == 0 && synced;
}

/* SQLite would apply an earlier file's journal to the new one, and ruin it. So the journal goes
 * first, once the earlier file has taken in whatever it holds. */
static pk_status retire_journals(const pk_output *output, pk_arena *arena, pk_error *error) {
    const char *journals[] = {pk_arena_printf(arena, "%s-wal", output->path),
                              pk_arena_printf(arena, "%s-journal", output->path),
                              pk_arena_printf(arena, "%s-shm", output->path)};
    if ((exists(journals[0]) || exists(journals[1])) && !pk_database_settle(output->path))
        return pk_fail(error, PK_IO_FAILED,
                       "%s: cannot be replaced while its journal holds another program's edits; "
                       "close it there",
                       output->name);
    for (size_t i = 0; i < PK_COUNT(journals); i++)
        if (exists(journals[i]) && unlink(journals[i]) != 0)
            return fail_to_write(output, PK_IO_FAILED, error);
    return PK_OK;
}

/* A private file must not become public by being replaced. */
static void inherit_permissions(const pk_output *output) {
    struct stat earlier;
    if (stat(output->path, &earlier) == 0)
        (void)chmod(output->draft, earlier.st_mode & (S_IRWXU | S_IRWXG | S_IRWXO));
}

/* Syncs the folder, so that the new name survives a power cut. Not every file system can. */
static void sync_folder(const char *path) {
    int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder < 0)
        return;
    (void)fsync(folder);
    close(folder);
}

static pk_status make_ready(pk_output *output, pk_arena *arena, pk_error *error) {
    if (!output->draft)
        return PK_OK;
    if (!close_text(output) || !reaches_disk(output->draft))
        return fail_to_write(output, PK_IO_FAILED, error);
    if (pk_is_standard_output(output->name))
        return PK_OK;
    if (!output->overwrite && exists(output->path))
        return refuse_existing(output, error);
    inherit_permissions(output);
    bool is_sqlite =
        pk_has_extension(output->name, EXTENSION) || pk_has_extension(output->name, ".mbtiles");
    return is_sqlite ? retire_journals(output, arena, error) : PK_OK;
}

/* Past the host's stream, whose buffer and state are its own. */
static bool write_out(const char *bytes, size_t count) {
    for (size_t done = 0; done < count;) {
        ssize_t written = write(STDOUT_FILENO, bytes + done, count - done);
        if (written < 0 && errno != EINTR)
            return false;
        done += written > 0 ? (size_t)written : 0;
    }
    return true;
}

static bool pour_out(const char *path) {
    char chunk[BUFSIZ];
    FILE *file = fopen(path, "rbe");
    bool is_whole = file != NULL;
    for (size_t count = sizeof chunk; is_whole && count == sizeof chunk;) {
        count = fread(chunk, 1, sizeof chunk, file);
        is_whole = !ferror(file) && write_out(chunk, count);
    }
    return file && fclose(file) == 0 && is_whole;
}

static pk_status put_in_place(const pk_output *output, pk_error *error) {
    if (!output->draft) {
        (void)unlink(output->path);
        return PK_OK;
    }
    if (pk_is_standard_output(output->name))
        return pour_out(output->draft) ? PK_OK : fail_to_write(output, PK_IO_FAILED, error);
    /* A link fails if the name was taken during the run. Some file systems have no links. */
    if (!output->overwrite && link(output->draft, output->path) == 0)
        return PK_OK;
    if (!output->overwrite && exists(output->path))
        return refuse_existing(output, error);
    return rename(output->draft, output->path) == 0 ? PK_OK
                                                    : fail_to_write(output, PK_IO_FAILED, error);
}

void pk_output_discard(pk_output *output) {
    close_text(output);
    if (output->folder)
        pk_draft_folder_remove(output->folder, output->lock);
    output->folder = NULL;
}

typedef struct earlier_file {
    const char *kept_as; /* in the hidden folder */
    bool is_kept, was_absent;
} earlier_file;

/* A hard link keeps the earlier file, so that a failure can be undone. One with side files leaves
 * its place now, so that after a kill nobody opens it with the new ones. */
static void keep_earlier(const pk_output *output, earlier_file *earlier) {
    earlier->was_absent = !exists(output->path);
    if (earlier->was_absent)
        return;
    earlier->is_kept = output->has_side_files && output->overwrite
                           ? rename(output->path, earlier->kept_as) == 0
                           : link(output->path, earlier->kept_as) == 0;
}

static void take_back(const pk_output *outputs, const earlier_file *earlier, size_t placed,
                      size_t count) {
    for (size_t i = 0; i < placed; i++)
        if (earlier[i].was_absent || outputs[i].has_side_files)
            (void)unlink(outputs[i].path);
    for (size_t i = 0; i < count; i++)
        if (earlier[i].is_kept && (i < placed || outputs[i].has_side_files))
            (void)rename(earlier[i].kept_as, outputs[i].path);
}

pk_status pk_outputs_publish(pk_output *outputs, size_t count, pk_arena *arena, pk_error *error) {
    const char *folder = count ? folder_of(arena, outputs[0].path) : "./";
    earlier_file *earlier = PK_ZEROED(arena, earlier_file, count);
    for (size_t i = 0; i < count; i++) {
        PK_OR_RETURN(make_ready(&outputs[i], arena, error));
        earlier[i].kept_as = pk_arena_printf(arena, "%s-earlier-%zu", outputs[count - 1].draft, i);
    }
    for (size_t i = 0; count > 1 && i < count; i++)
        keep_earlier(&outputs[i], &earlier[i]);
    for (size_t i = 0; i < count; i++) {
        pk_status status = put_in_place(&outputs[i], error);
        if (status) {
            take_back(outputs, earlier, i, count);
            return status;
        }
    }
    sync_folder(folder);
    return PK_OK;
}

pk_status pk_folder_ensure(const char *path, bool *is_new, pk_error *error) {
    struct stat existing;
    if (pk_is_standard_output(path) || pk_is_postgis(path))
        return pk_fail(error, PK_BAD_USAGE, "%s: this command writes several files; give a folder",
                       path);
    if (stat(path, &existing) == 0)
        return S_ISDIR(existing.st_mode)
                   ? PK_OK
                   : pk_fail(error, PK_BAD_USAGE, "%s: exists and is not a folder", path);
    if (mkdir(path, S_IRWXU | S_IRWXG | S_IRWXO) != 0)
        return fail_to_write(&(pk_output){.name = path}, PK_BAD_USAGE, error);
    *is_new = true;
    return PK_OK;
}

const char *pk_path_within(pk_arena *arena, const char *folder, const char *name) {
    bool has_slash = *folder && folder[strlen(folder) - 1] == '/';
    return pk_arena_printf(arena, "%s%s%s", folder, has_slash ? "" : "/", name);
}
