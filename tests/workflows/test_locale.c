/* A host in Turkey, which has a decimal comma, and for which I is not the capital of i. */
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "perkal/perkal.h"
#include "support/jobs.h"
#include "support/layers.h"
#include "support/query.h"

static const char LOCALE[] = "tr_TR.ISO-8859-9";

/* glibc keeps the list of LOCPATH for good. */
const char *__lsan_default_suppressions(void) {
    return "leak:argz_add_sep\n";
}

static void enter_locale(void) {
    pid_t child = fork();
    if (child == 0)
        _exit(execlp("localedef", "localedef", "-i", "tr_TR", "-f", "ISO-8859-9",
                     text_of("./%s", LOCALE), NULL));
    assert_int_equal(waitpid(child, NULL, 0), child);
    assert_int_equal(setenv("LOCPATH", getcwd(scratch(FILENAME_MAX, 1), FILENAME_MAX), 1), 0);
    assert_non_null(setlocale(LC_ALL, LOCALE));
}

static bool check_comma(void *context, const char *stage, double share) {
    (void)context, (void)stage, (void)share;
    assert_string_equal(text_of("%.1f", 1.5), "1,5");
    return true;
}

static const char *all_that_is_stored(void) {
    pk_job job = {.progress = strcmp(setlocale(LC_NUMERIC, NULL), "C") ? check_comma : NULL};
    assert_done(generalize_with(job, "in.shp", "map.gpkg",
                                "layers: {in: {merge: {within: 0.35mm}, keep: SIZE > 0.5}}"));
    assert_done(generalize_with(job, "in.sqlite", "map.csv", ""));
    pk_job report = {sizeof report, (const char *[]){"map.gpkg"}, 1, "map.svg", .overwrite = true};
    assert_int_equal(pk_report(&report, NULL), PK_OK);
    return text_of("%s%s%s",
                   query_text("map.gpkg", "SELECT (SELECT group_concat(parameters) FROM "
                                          "perkal_states) || rules || warnings FROM perkal_run"),
                   read_file("map.csv"), read_file("map.svg"));
}

static void the_hosts_locale_neither_matters_nor_changes(void **state) {
    (void)state;
    write_features(
        "in.gpkg", "lakes",
        {"POLYGON ((0 0, 300.5 0, 300 200, 160 200, 155 120, 150 200, 0 200, 0 0))", "size=1.5"},
        {"POLYGON ((312.5 0, 500 0, 500 200, 312.5 200, 312.5 0))", "size=2.25"});
    convert("in.gpkg", "in.shp", "");
    convert("in.gpkg", "in.sqlite", "-f SQLite");
    const char *expected = all_that_is_stored();
    enter_locale();
    assert_string_equal(all_that_is_stored(), expected);
    check_comma(NULL, NULL, 0);
    assert_non_null(setlocale(LC_ALL, "C"));
}

int main(void) {
    const struct CMUnitTest tests[] = {sandbox_test(the_hosts_locale_neither_matters_nor_changes)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
