/* Every writer under a kill, a cancellation, a full disk and a folder that refuses it. */
#define _GNU_SOURCE // NOLINT: syscall, pwrite64 and setresuid

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "perkal/tune.h"
#include "support/query.h"
#include "support/random.h"
#include "support/writers.h"

/* A small heap is quick to fork. */
const char *__asan_default_options(void) {
    return "quarantine_size_mb=8:malloc_context_size=6";
}

/* The functions below stand in for the C library's, in SQLite and GDAL too. Each call is a moment
 * at which the process can be killed, or from which the disk is full. */
static struct disk {
    size_t moments, kill_at, full_from, fails_at, first_rename, last_rename;
} disk;

static bool disk_refuses(void) {
    if (++disk.moments == disk.kill_at)
        (void)raise(SIGKILL);
    if (disk.moments != disk.fails_at && (!disk.full_from || disk.moments < disk.full_from))
        return false;
    errno = ENOSPC;
    return true;
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
ssize_t pwrite64(int file, const void *bytes, size_t count, off64_t offset) {
    return disk_refuses() ? -1 : syscall(SYS_pwrite64, file, bytes, count, offset);
}

int fsync(int file) {
    (void)file;
    return disk_refuses() ? -1 : 0;
}

int fdatasync(int file) {
    return fsync(file);
}

int rename(const char *from, const char *to) {
    disk.first_rename = disk.first_rename ? disk.first_rename : disk.moments + 1;
    disk.last_rename = disk.moments + 1;
    return disk_refuses() ? -1 : renameat(AT_FDCWD, from, AT_FDCWD, to);
}

int unlink(const char *path) {
    (void)disk_refuses();
    return unlinkat(AT_FDCWD, path, 0);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

typedef struct whole_run {
    size_t moments, first_rename, last_rename;
    const char *sketches[MOST_FILES];
} whole_run;

static pk_status run_on(struct disk faulty, const writer *chosen, pk_error *error) {
    pk_job job = job_of(chosen);
    disk = faulty;
    pk_status status = run_writer(chosen, &job, error);
    disk.kill_at = disk.full_from = disk.fails_at = 0;
    return status;
}

static whole_run run_whole(const writer *chosen) {
    pk_error error;
    require(!run_on((struct disk){0}, chosen, &error), "%s", error.message);
    whole_run whole = {.moments = disk.moments,
                       .first_rename = disk.first_rename,
                       .last_rename = disk.last_rename};
    for (size_t i = 0; file_of(chosen, i); i++)
        whole.sketches[i] = sketch_of(file_of(chosen, i));
    return whole;
}

static int ending_with_kill_at(size_t moment, const writer *chosen) {
    pid_t child = fork();
    if (child == 0)
        _exit((int)run_on((struct disk){.kill_at = moment}, chosen, NULL));
    int ending = 0;
    assert_int_equal(waitpid(child, &ending, 0), child);
    return ending;
}

/* A study's writes vary a little in number with its timing. If it succeeds before the moment, it
 * runs again and is killed sooner. */
static void kill_at(size_t moment, const writer *chosen) {
    int ending = ending_with_kill_at(moment, chosen);
    while (chosen->grows && ending == 0 && --moment) {
        plant_earlier_output(chosen);
        ending = ending_with_kill_at(moment, chosen);
    }
    require(WIFSIGNALED(ending) && WTERMSIG(ending) == SIGKILL, "%s outlived moment %zu",
            chosen->output, moment);
}

/* Half of the moments are spread evenly, and half are the very last, when files change places. */
static size_t moment_of(size_t index, size_t count, size_t moments) {
    if (moments <= count)
        return index + 1;
    size_t last = count / 2;
    size_t spread = count - last;
    return index < spread ? 1 + index * (moments - last) / spread : moments - (count - 1 - index);
}

/* A study that was cut short can be read at once, with the trials that were committed. */
static void check_study(const char *path) {
    char *text = NULL;
    pk_error error;
    require(!pk_summarize_study(path, PK_TABLE_CSV, &text, &error), "%s", error.message);
    free(text);
    assert_contains(sketch_of(path), "perkal_trials");
}

/* Nobody can open an export with some side files of another. */
static void check_side_files(const writer *chosen) {
    const char *opened = file_of(chosen, 0);
    for (size_t i = 1; chosen->has_side_files && file_exists(opened) && file_of(chosen, i); i++)
        assert_int_equal(is_earlier(file_of(chosen, i)), is_earlier(opened));
}

static void kill_often(const writer *chosen, size_t count) {
    plant_earlier_output(chosen);
    whole_run whole = run_whole(chosen);
    size_t new_count = 0;
    count = count < whole.moments ? count : whole.moments;
    for (size_t k = 0; k < count; k++) {
        plant_earlier_output(chosen);
        kill_at(moment_of(k, count, whole.moments), chosen);
        check_side_files(chosen);
        for (size_t i = 0; file_of(chosen, i); i++) {
            const char *path = file_of(chosen, i);
            if ((i == 0 && chosen->has_side_files && !file_exists(path)) || is_earlier(path))
                continue;
            new_count++;
            if (chosen->grows)
                check_study(path);
            else
                assert_string_equal(sketch_of(path), whole.sketches[i]);
        }
    }
    assert_in_range(new_count, 1, count * file_count(chosen) - 1);
}

static void a_kill_leaves_the_earlier_output_or_the_whole_new_one(void **state) {
    (void)state;
    prepare_writers();
    const char *input = sketch_of("in.gpkg");
    for (const writer *chosen = WRITERS; chosen->input; chosen++)
        kill_often(chosen, seed_count(chosen == WRITERS ? 50 : 4));
    assert_string_equal(sketch_of("in.gpkg"), input);
}

static void a_shapefile_is_whole_or_absent_at_each_move(void **state) {
    (void)state;
    prepare_writers();
    const writer *chosen = WRITERS;
    while (!chosen->has_side_files)
        chosen++;
    plant_earlier_output(chosen);
    whole_run whole = run_whole(chosen);
    size_t absences = 0;
    for (size_t moment = whole.first_rename; moment <= whole.last_rename; moment++) {
        plant_earlier_output(chosen);
        kill_at(moment, chosen);
        check_side_files(chosen);
        absences += !file_exists(chosen->output);
        plant_earlier_output(chosen);
        /* Where only the setting aside fails, the new files are still put in place. */
        if (run_on((struct disk){.fails_at = moment}, chosen, NULL))
            check_nothing_lost(chosen);
        check_side_files(chosen);
    }
    assert_true(absences > 0);
}

static bool run_another(void *context, const char *stage, double share) {
    (void)share;
    if (strcmp(stage, "saving") == 0)
        *(pk_status *)context = run_on((struct disk){0}, &WRITERS[2], NULL);
    return true;
}

static void abandoned_drafts_are_cleared_and_live_ones_spared(void **state) {
    (void)state;
    prepare_writers();
    assert_int_equal(mkdir("out/.perkal-backup", S_IRWXU), 0);
    for (int i = 0; i < 3; i++) {
        kill_at(20, WRITERS);
        assert_int_equal(count_files("out"), 2);
    }
    pk_status other = PK_CANCELLED;
    pk_job job = job_of(WRITERS);
    job.progress = run_another;
    job.context = &other;
    assert_int_equal(run_writer(WRITERS, &job, NULL), PK_OK);
    assert_int_equal(other, PK_OK);
    assert_true(file_exists("out/.perkal-backup"));
    assert_int_equal(count_files("out"), 3);
}

/* As QGIS leaves a file that it was editing: the table is in the log alone. */
static sqlite3 *edit_with_a_log(const char *path) {
    sqlite3 *database = NULL;
    assert_int_equal(sqlite3_open(path, &database), SQLITE_OK);
    sqlite3_db_config(database, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    assert_int_equal(sqlite3_exec(database, "PRAGMA journal_mode = WAL; CREATE TABLE edits (a)",
                                  NULL, NULL, NULL),
                     SQLITE_OK);
    return database;
}

static void an_earlier_log_is_neither_lost_nor_applied_to_the_new_map(void **state) {
    (void)state;
    prepare_writers();
    const char *path = WRITERS->output;
    sqlite3_close(edit_with_a_log(path));
    whole_run whole = run_whole(WRITERS);
    for (size_t back = 0; back < 8; back++) {
        empty_out();
        sqlite3_close(edit_with_a_log(path));
        kill_at(whole.moments - back, WRITERS);
        if (strcmp(sketch_of(path), " edits0") != 0)
            assert_string_equal(sketch_of(path), whole.sketches[0]);
    }
}

static void a_file_in_mid_edit_is_not_replaced(void **state) {
    (void)state;
    prepare_writers();
    sqlite3 *editor = edit_with_a_log(WRITERS->output);
    sqlite3_exec(editor, "BEGIN; INSERT INTO edits VALUES (1)", NULL, NULL, NULL);
    pk_error error;
    assert_int_equal(run_on((struct disk){0}, WRITERS, &error), PK_IO_FAILED);
    assert_contains(error.message, "another program's edits");
    sqlite3_exec(editor, "COMMIT", NULL, NULL, NULL);
    sqlite3_close(editor);
    assert_int_equal(count_rows(WRITERS->output, "edits"), 1);
}

static void a_private_file_stays_private(void **state) {
    (void)state;
    prepare_writers();
    plant_earlier_output(WRITERS);
    assert_int_equal(chmod(WRITERS->output, S_IRUSR | S_IWUSR), 0);
    run_whole(WRITERS);
    struct stat file;
    assert_int_equal(stat(WRITERS->output, &file), 0);
    assert_int_equal(file.st_mode & (S_IRWXG | S_IRWXO), 0);
}

static void check_refused(const writer *chosen, pk_status status, pk_status expected,
                          const pk_error *error) {
    require(status == expected && strstr(error->message, "out/") &&
                strstr(error->message, "cannot be written"),
            "%s: status %d: %s", chosen->output, status, status ? error->message : "");
    check_nothing_lost(chosen);
}

static pk_status run_within(rlim_t file_bytes, const writer *chosen, pk_error *error) {
    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    (void)signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){file_bytes, usual.rlim_max});
    pk_status status = run_on((struct disk){0}, chosen, error);
    setrlimit(RLIMIT_FSIZE, &usual);
    return status;
}

static void a_full_disk_is_named_and_loses_nothing(void **state) {
    (void)state;
    prepare_writers();
    const size_t count = seed_count(2);
    pk_error error;
    for (const writer *chosen = WRITERS; chosen->input; chosen++) {
        plant_earlier_output(chosen);
        whole_run whole = run_whole(chosen);
        struct stat file;
        assert_int_equal(stat(file_of(chosen, 0), &file), 0);
        for (size_t k = 0; k < count; k++) {
            plant_earlier_output(chosen);
            rlim_t bytes = ((rlim_t)file.st_size - 1) * (k + 1) / count;
            check_refused(chosen, run_within(bytes, chosen, &error), PK_IO_FAILED, &error);
            plant_earlier_output(chosen);
            struct disk full = {.full_from = whole.first_rename - k * whole.first_rename / count};
            check_refused(chosen, run_on(full, chosen, &error), PK_IO_FAILED, &error);
        }
    }
}

static bool limit_when_saving(void *context, const char *stage, double share) {
    (void)share;
    if (strcmp(stage, "saving") == 0)
        setrlimit(RLIMIT_FSIZE, context);
    return true;
}

/* The GeoPackage behind an export is larger, and would meet a limit first. */
static void an_export_that_lacks_its_last_byte_is_not_published(void **state) {
    (void)state;
    prepare_writers();
    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    (void)signal(SIGXFSZ, SIG_IGN);
    for (const writer *chosen = WRITERS; chosen->input; chosen++) {
        if (!strstr(chosen->output, "out/map.") || strstr(chosen->output, ".gpkg") ||
            strstr(chosen->output, ".mbtiles"))
            continue;
        plant_earlier_output(chosen);
        run_whole(chosen);
        struct stat file;
        assert_int_equal(stat(file_of(chosen, 0), &file), 0);
        plant_earlier_output(chosen);
        pk_job job = job_of(chosen);
        job.progress = limit_when_saving;
        job.context = &(struct rlimit){(rlim_t)file.st_size - 1, usual.rlim_max};
        pk_error error;
        pk_status status = run_writer(chosen, &job, &error);
        setrlimit(RLIMIT_FSIZE, &usual);
        check_refused(chosen, status, PK_IO_FAILED, &error);
    }
}

static void a_read_only_folder_is_refused(void **state) {
    (void)state;
    enum { NOBODY = 65534, READ_ONLY = 0555, USUAL = 0755 };
    prepare_writers();
    assert_int_equal(chmod(".", USUAL), 0);
    const bool is_root = geteuid() == 0; /* who may write anywhere */
    for (const writer *chosen = WRITERS; chosen->input; chosen++) {
        plant_earlier_output(chosen);
        if (is_root && setresuid(NOBODY, NOBODY, 0) != 0)
            skip();
        assert_true(is_root || chmod("out", READ_ONLY) == 0);
        pk_error error;
        pk_status status = run_on((struct disk){0}, chosen, &error);
        assert_int_equal(is_root ? setresuid(0, 0, 0) : chmod("out", USUAL), 0);
        check_refused(chosen, status, PK_BAD_USAGE, &error);
    }
}

static void an_output_that_is_an_input_is_refused_by_any_name(void **state) {
    (void)state;
    prepare_writers();
    for (const writer *chosen = WRITERS; chosen->input; chosen++) {
        for (int symbolic = 0; symbolic < 2; symbolic++) {
            empty_out();
            const char *path = file_of(chosen, file_count(chosen) - 1);
            assert_int_equal(symbolic ? symlink(text_of("../%s", chosen->input), path)
                                      : link(chosen->input, path),
                             0);
            pk_error error;
            assert_int_equal(run_on((struct disk){0}, chosen, &error), PK_BAD_USAGE);
            assert_contains(error.message, "is also an input");
        }
    }
}

static bool count_down(void *context, const char *stage, double share) {
    (void)stage;
    (void)share;
    return --*(long *)context > 0;
}

static void a_caller_can_cancel_at_any_report_of_progress(void **state) {
    (void)state;
    enum { NEVER = 1 << 30 };
    prepare_writers();
    for (const writer *chosen = WRITERS; chosen->input; chosen++) {
        long left = NEVER;
        pk_job job = job_of(chosen);
        job.progress = count_down;
        job.context = &left;
        assert_int_equal(run_writer(chosen, &job, NULL), PK_OK);
        size_t reports = (size_t)(NEVER - left);
        require(reports > 0, "%s reports no progress", chosen->output);
        for (size_t k = 0, count = seed_count(3); k < count && k < reports; k++) {
            plant_earlier_output(chosen);
            left = (long)moment_of(k, count, reports);
            pk_status status = run_writer(chosen, &job, NULL);
            /* A study reports by the clock, so it may be over first. */
            require(status == PK_CANCELLED || (chosen->grows && left > 0), "%s: status %d",
                    chosen->output, status);
            check_nothing_lost(chosen);
        }
    }
}

int main(void) {
    /* GDAL stamps a table at each change. SQLite skips that write within one millisecond, and the
     * moments of two runs would then differ. */
    setenv("OGR_CURRENT_DATE", "2000-01-01T00:00:00.000Z", true);
    const struct CMUnitTest tests[] = {
        sandbox_test(a_kill_leaves_the_earlier_output_or_the_whole_new_one),
        sandbox_test(abandoned_drafts_are_cleared_and_live_ones_spared),
        sandbox_test(an_earlier_log_is_neither_lost_nor_applied_to_the_new_map),
        sandbox_test(a_file_in_mid_edit_is_not_replaced),
        sandbox_test(a_private_file_stays_private),
        sandbox_test(a_full_disk_is_named_and_loses_nothing),
        sandbox_test(a_shapefile_is_whole_or_absent_at_each_move),
        sandbox_test(an_export_that_lacks_its_last_byte_is_not_published),
        sandbox_test(a_read_only_folder_is_refused),
        sandbox_test(an_output_that_is_an_input_is_refused_by_any_name),
        sandbox_test(a_caller_can_cancel_at_any_report_of_progress),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
