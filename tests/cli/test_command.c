/* The command from outside: its help, its summary, its refusals and its exit statuses. */
#include <string.h>
#include <unistd.h>

#include "perkal/version.h"
#include "support/command.h"
#include "support/layers.h"
#include "support/query.h"

#define MAP "map.gpkg"
#define generalize(...) run_perkal("generalize", "in.gpkg", "--scale", "1:1000000", __VA_ARGS__)

static void write_island_and_speck(void) {
    write_features("in.gpkg", "land",
                   {"POLYGON ((0 0, 5000 0, 5000 2400, 3000 2400, 3000 2600, 5000 2600, "
                    "5000 5000, 0 5000, 0 0))",
                    NULL},
                   {"POLYGON ((9000 0, 9100 0, 9100 100, 9000 0))", NULL});
}

/* Eight lines within a millimetre cannot be parted by a quarter of one. */
static void write_crowd(void) {
    shape_list lines = {0};
    for (int y = 0; y < 800; y += 100)
        add_shape(&lines, shape_from_wkt(text_of("LINESTRING (0 %d, 2000 %d)", y, y)));
    write_shapes("in.gpkg", "contours", lines);
}

static void assert_refused(command_result result, const char *words) {
    assert_status(result, 2);
    assert_string_equal(result.out, "");
    assert_contains(result.err, words);
    require(strchr(result.err, '\n') == result.err + strlen(result.err) - 1, "not one line: %s",
            result.err);
}

static void help_and_version_go_to_standard_output(void **state) {
    (void)state;
    command_result overview = run_perkal("--help");
    assert_status(overview, 0);
    assert_contains(overview.out, "perkal generalize coast.gpkg --scale");
    command_result help = run_perkal("generalize", "--help");
    assert_status(help, 0);
    assert_contains(help.out, "--set KEY=VALUE");
    assert_null(strstr(help.out, "--history MAP.gpkg"));
    assert_string_equal(run_perkal("help", "generalize").out, help.out);
    assert_string_equal(run_perkal("--version").out, "perkal " PK_VERSION "\n");
    assert_status(run_arguments((const char *[]){NULL}), 2);
}

static void bad_usage_is_one_line(void **state) {
    (void)state;
    write_island_and_speck();
    assert_refused(run_perkal("generalise"), "did you mean 'generalize'?");
    assert_refused(generalize("--overwite"), "did you mean --overwrite?");
    assert_refused(generalize("--x\ny"), "has no flag --x y");
    assert_refused(generalize("-o", "--strict"), "--output needs a value");
    assert_refused(generalize("--scale=1:5000"), "--scale is given twice");
    assert_refused(generalize("--threads", "-1"), "whole number");
    assert_refused(generalize("--json=yes"), "takes no value");
    assert_refused(generalize("--json"), "needs an output");
    assert_refused(run_perkal("generalize", "in.gpkg", "-o", MAP), "needs a scale");
    assert_int_equal(count_files("."), 1);
}

static void bad_files_and_rules_are_one_line_and_leave_nothing(void **state) {
    (void)state;
    write_island_and_speck();
    write_file("rules.yaml", "version: 1\nconstraints:\n  legibility: {min_gap: 0.2}\n");
    assert_refused(generalize("absent.shp", "-o", MAP), "absent.shp: No such file");
    assert_refused(generalize("rules.yaml", "-o", MAP), "rules.yaml: not vector data");
    assert_refused(generalize("--rules", "rules.yaml", "-o", MAP), "rules.yaml:3:");
    assert_refused(generalize("--set", "constraints.legibility.mingap=1mm", "-o", MAP), "min_gap");
    assert_refused(generalize("-o", "map.tif"), "must end in .gpkg");
    assert_refused(generalize("-o", "absent/map.gpkg"), "absent/map.gpkg: cannot be written");
    assert_int_equal(count_files("."), 2);
}

static void only_overwrite_replaces_a_file_and_never_an_input(void **state) {
    (void)state;
    write_island_and_speck();
    write_file(MAP, "precious");
    assert_refused(generalize("-o", MAP), "already exists; --overwrite");
    assert_refused(generalize("absent.shp", "-o", MAP, "--overwrite"), "absent.shp");
    assert_string_equal(read_file(MAP), "precious");
    assert_int_equal(symlink("in.gpkg", "alias.gpkg"), 0);
    assert_refused(generalize("-o", "alias.gpkg", "--overwrite"), "is also an input");
    assert_status(generalize("-o", MAP, "--overwrite"), 0);
    assert_int_equal(count_rows(MAP, "land"), 1);
    assert_int_equal(count_files("."), 3);
}

static void the_summary_tells_what_happened(void **state) {
    (void)state;
    write_island_and_speck();
    command_result result = generalize("-o", MAP, "--strict", "--threads=2");
    assert_status(result, 0);
    assert_string_equal(result.err, "");
    assert_contains(result.out,
                    query_text(MAP, "SELECT format('pockets %32d %9d  pass', violations_before, 0) "
                                    "FROM perkal_quality WHERE check_name = 'pockets'"));
    assert_contains(result.out, "land: 1 feature, by size.min_area");
    assert_contains(result.out, "map.gpkg: the specification for 1:1,000,000 is met");
    assert_null(strstr(result.out, "Unresolved"));
}

static const char *json_at(const char *json, const char *path) {
    return query_text(MAP, text_of("SELECT '%s' -> '%s'", json, path));
}

static void json_and_quiet_suit_scripts(void **state) {
    (void)state;
    write_island_and_speck();
    write_file("bare.csv", "WKT,name\nPOINT (20000 20000),x\n");
    command_result quiet = generalize("bare.csv", "-o", MAP, "--quiet");
    assert_status(quiet, 0);
    assert_string_equal(quiet.out, "");
    assert_string_equal(quiet.err, "");

    command_result result = generalize("-o", MAP, "--json", "--overwrite");
    assert_status(result, 0);
    assert_string_equal(json_at(result.out, "$.scale"), "1000000");
    assert_string_equal(json_at(result.out, "$.met"), "true");
    assert_string_equal(json_at(result.out, "$.layers[0].features_after"), "1");
    assert_string_equal(json_at(result.out, "$.eliminated[0].rule"), "\"size.min_area\"");
    assert_string_equal(json_at(result.out, "$.unresolved"), "[]");
}

static void progress_reaches_a_log_as_plain_lines(void **state) {
    (void)state;
    write_island_and_speck();
    command_result result = generalize("-o", MAP, "--progress", "--quiet");
    assert_status(result, 0);
    assert_string_equal(result.out, "");
    assert_contains(result.err, "perkal:    0.0 s   0% opening\nperkal: ");
    assert_contains(result.err, "% writing the map\n");
    assert_contains(result.err, " s 100% done\n");
    assert_null(strpbrk(result.err, "\r\033"));
    assert_contains(run_perkal("report", MAP, "-o", "map.svg", "--progress").err, "% drawing\n");
    assert_contains(run_perkal("audit", MAP, "--scale", "1:1000000", "--progress").err,
                    "% checking\n");

    result = generalize("-o", MAP, "--progress");
    assert_status(result, 2);
    assert_null(strstr(result.err, "% done"));
}

static void timings_go_to_standard_error_or_into_the_json(void **state) {
    (void)state;
    write_island_and_speck();
    command_result result = generalize("-o", MAP, "--timings", "--quiet");
    assert_status(result, 0);
    assert_string_equal(result.out, "");
    assert_contains(result.err, "\nwriting the history ");
    assert_contains(result.err, " 100% ");

    result = generalize("-o", MAP, "--overwrite", "--timings", "--json");
    assert_string_equal(result.err, "");
    assert_string_equal(json_at(result.out, "$.met"), "true");
    assert_string_equal(json_at(result.out, "$.timings[1].stage"), "\"reading\"");
    assert_string_not_equal(json_at(result.out, "$.timings[1].cpu_seconds"), "0.000000");
}

static void only_strict_fails_a_map_that_falls_short(void **state) {
    (void)state;
    write_crowd();
    command_result result = generalize("-o", MAP);
    assert_status(result, 0);
    assert_contains(result.out, "Unresolved");
    assert_contains(result.out, "is NOT met");
    assert_status(generalize("-o", "strict.gpkg", "--strict"), 1);
    assert_true(count_rows("strict.gpkg", "perkal_violations WHERE binding") > 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(help_and_version_go_to_standard_output),
        sandbox_test(bad_usage_is_one_line),
        sandbox_test(bad_files_and_rules_are_one_line_and_leave_nothing),
        sandbox_test(only_overwrite_replaces_a_file_and_never_an_input),
        sandbox_test(the_summary_tells_what_happened),
        sandbox_test(json_and_quiet_suit_scripts),
        sandbox_test(progress_reaches_a_log_as_plain_lines),
        sandbox_test(timings_go_to_standard_error_or_into_the_json),
        sandbox_test(only_strict_fails_a_map_that_falls_short),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
