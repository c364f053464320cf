/* perkal audit from outside: its verdicts, its forms of output and its refusals. */
#include <string.h>

#include "support/command.h"
#include "support/layers.h"
#include "support/query.h"

#define AUDIT "audit.gpkg"
#define audit(...) run_perkal("audit", "in.gpkg", "out.gpkg", "--scale", "1:1000000", __VA_ARGS__)

static const char SQUARE[] = "POLYGON ((0 0, 5000 0, 5000 5000, 0 5000, 0 0))";
static const char SLIT[] = "POLYGON ((0 0, 5000 0, 5000 2400, 3000 2400, 3000 2600, 5000 2600, "
                           "5000 5000, 0 5000, 0 0))";

static void write_pair(const char *layer, const char *source, const char *result) {
    write_features("in.gpkg", layer, {source, "kind=a"});
    write_features("out.gpkg", layer, {result, "kind=a"});
}

/* `sql` sees the JSON as `doc`. */
static const char *ask_json(const char *json, const char *sql) {
    char *hex = scratch(2 * strlen(json) + 1, 1);
    for (size_t i = 0; json[i]; i++) {
        hex[2 * i] = "0123456789abcdef"[(unsigned char)json[i] >> 4U];
        hex[2 * i + 1] = "0123456789abcdef"[(unsigned char)json[i] & 15U];
    }
    return query_text("in.gpkg",
                      text_of("WITH j (doc) AS (SELECT CAST(x'%s' AS TEXT)) %s", hex, sql));
}

static const char *check_in(const char *json, const char *name, const char *key) {
    return ask_json(json, text_of("SELECT value -> '%s' FROM j, json_each(doc, '$.checks') "
                                  "WHERE value ->> 'name' = '%s'",
                                  key, name));
}

static void assert_refused(command_result result, const char *words) {
    assert_status(result, 2);
    assert_string_equal(result.out, "");
    assert_contains(result.err, words);
}

static void a_fault_fails_the_audit_and_is_mapped(void **state) {
    (void)state;
    write_pair("land", SLIT, SLIT);
    command_result result = audit("-o", AUDIT);
    assert_status(result, 1);
    assert_contains(result.out, "out.gpkg: the specification for 1:1,000,000 is NOT met");
    assert_contains(result.out, "pockets: 1, 1 inherited; at ");
    assert_int_equal(count_rows(AUDIT, "perkal_violations WHERE constraint_name = 'pockets' AND "
                                       "x BETWEEN 3000 AND 5000 AND y BETWEEN 2400 AND 2600"),
                     1);
    assert_int_equal(count_rows(AUDIT, "perkal_run WHERE command = 'audit' AND NOT met AND "
                                       "json_array_length(inputs) = 2"),
                     1);
    assert_int_equal(count_rows(AUDIT, "land, perkal_source, perkal_lineage"), 1);
    assert_refused(audit("-o", AUDIT), "already exists");
    assert_refused(audit("-o", "out.gpkg", "--overwrite"), "is also an input");
}

static void neighbours_simplified_apart_fail_on_gaps_and_overlaps(void **state) {
    (void)state;
    const char *west = "POLYGON ((0 0, 4000 0, 3800 2000, 4200 6000, 4000 8000, 0 8000, 0 0))";
    write_features(
        "in.gpkg", "land", {west, NULL},
        {"POLYGON ((4000 0, 8000 0, 8000 8000, 4000 8000, 4200 6000, 3800 2000, 4000 0))", NULL});
    write_features("out.gpkg", "land", {west, NULL},
                   {"POLYGON ((4000 0, 8000 0, 8000 8000, 4000 8000, 4000 0))", NULL});
    command_result result = audit("--id", "uid", "--json");
    assert_status(result, 1);
    assert_string_equal(check_in(result.out, "gaps", "passed"), "false");
    assert_string_equal(check_in(result.out, "overlaps", "passed"), "false");
    assert_string_equal(check_in(result.out, "shift", "passed"), "true");
}

static void json_lists_each_check(void **state) {
    (void)state;
    write_pair("land", SLIT, SQUARE);
    command_result result = audit("--json");
    assert_status(result, 0);
    assert_string_equal(check_in(result.out, "pockets", "passed"), "true");
    assert_string_equal(check_in(result.out, "pockets", "value_before"), "1.0");
    assert_string_equal(check_in(result.out, "loss", "passed"), "false");
    assert_string_equal(check_in(result.out, "loss", "verdict"), "\"warning\"");
    assert_string_equal(check_in(result.out, "loss", "value"), "2.0");
    assert_string_equal(check_in(result.out, "loss", "limit"), "0.25");
    assert_string_equal(check_in(result.out, "loss", "layer"), "\"land\"");
    assert_string_equal(check_in(result.out, "loss", "element"), "\"omission\"");
    assert_int_equal(count_files("."), 2);
}

static void perkals_own_map_passes_by_its_geometry_alone(void **state) {
    (void)state;
    write_features("in.gpkg", "land", {SLIT, NULL});
    assert_status(run_perkal("generalize", "in.gpkg", "--scale", "1000000", "-o", "out.gpkg"), 0);
    command_result result = audit("--threads", "2");
    assert_status(result, 0);
    assert_contains(result.out, "matched by lineage");
    /* Its stored verdict is for another scale, and counts for nothing. */
    assert_status(run_perkal("audit", "in.gpkg", "out.gpkg", "--scale", "3000000"), 1);
}

static void a_map_alone_skips_what_needs_a_source(void **state) {
    (void)state;
    write_features("in.gpkg", "land", {SLIT, NULL});
    command_result result =
        run_perkal("audit", "in.gpkg", "--scale", "1000000", "--json", "-o", AUDIT);
    assert_status(result, 1);
    assert_string_equal(check_in(result.out, "pockets", "passed"), "false");
    assert_string_equal(ask_json(result.out, "SELECT value ->> 'reason' FROM j, json_each(doc, "
                                             "'$.skipped') WHERE value ->> 'name' = 'shift'"),
                        "it needs the source");
    assert_string_equal(
        query_text(AUDIT, "SELECT verdict FROM perkal_quality WHERE check_name = 'shift'"),
        "skipped");
}

static void the_rules_say_what_is_tolerated(void **state) {
    (void)state;
    write_pair("land", SLIT, SLIT);
    write_file("rules.yaml", "checks: {pockets: {max_rate: 1%}, separation: {binding: false}}\n"
                             "layers: {land: {checks: {pockets: {max_rate: 30%}}}}\n");
    assert_status(audit("--rules", "rules.yaml", "-o", AUDIT), 0);
    assert_string_equal(query_text(AUDIT, "SELECT group_concat(verdict || max_rate, ' ') FROM "
                                          "perkal_quality WHERE check_name IN ('pockets', "
                                          "'separation')"),
                        "pass0.3 warning0.0");
    write_file("stored.yaml", query_text(AUDIT, "SELECT rules FROM perkal_run"));
    assert_status(audit("--rules", "stored.yaml"), 0);
    assert_status(audit("--rules", "rules.yaml", "--set", "checks.pockets.max_rate=2%"), 1);
    assert_status(audit("--rules", "rules.yaml", "--set", "checks.separation.binding=true"), 1);
    assert_refused(audit("--set", "checks.pocket.max_rate=1%"), "did you mean 'pockets'");
    assert_refused(audit("--set", "checks.pockets.max_rate=101%"), "out of range");
    assert_refused(audit("--set", "checks.pockets.rate=1%"), "expected max_rate or binding");
}

static void a_limit_on_a_measure_is_not_passed_unseen(void **state) {
    (void)state;
    write_pair("land", SQUARE, SQUARE);
    assert_contains(audit("--set", "constraints.shape.limits.hausdorff=1mm").out,
                    "whole features: hausdorff");
}

static void hostile_names_stay_text(void **state) {
    (void)state;
    const char *name = "=1+1</script><b>'\"\033[2J";
    const char *file = "{\"type\": \"FeatureCollection\", \"name\": "
                       "\"=1+1</script><b>'\\\"\\u001b[2J\", \"crs\": {\"type\": \"name\", "
                       "\"properties\": {\"name\": \"EPSG:32633\"}}, \"features\": [{\"type\": "
                       "\"Feature\", \"properties\": {}, \"geometry\": {\"type\": \"LineString\", "
                       "\"coordinates\": [[0, 0], [5000, 0], [0, 300]]}}]}";
    write_file("a.json", file);
    write_features("in.gpkg", "land", {SQUARE, NULL});
    command_result json = run_perkal("audit", "a.json", "a.json", "--scale", "1000000", "--json",
                                     "-o", AUDIT, "--layer", text_of("%s=%s", name, name));
    assert_status(json, 1);
    assert_string_equal(ask_json(json.out, "SELECT doc ->> '$.checks[0].layer' FROM j"), name);
    assert_string_equal(query_text(AUDIT, "SELECT layer FROM perkal_violations"), name);
    assert_contains(run_perkal("audit", "a.json", "--scale", "1000000", "--csv").out,
                    "\npockets,\"'=1+1</script><b>'\"\"");
    assert_null(strchr(run_perkal("audit", "a.json", "--scale", "1000000").out, '\033'));
}

static void what_cannot_be_compared_is_refused(void **state) {
    (void)state;
    write_features("in.gpkg", "land", {SQUARE, "kind=a"}, {SLIT, "kind=a"});
    write_features("out.gpkg", "land", {SQUARE, "kind=a"});
    write_features("far.gpkg", "land", {"POLYGON ((90000 0, 95000 0, 95000 5000, 90000 0))", NULL});
    write_features("other.gpkg", "roads", {"LINESTRING (0 0, 5000 0)", NULL});
    assert_refused(audit("--id", "uuid"), "has no field 'uuid'; did you mean 'uid'?");
    assert_refused(audit("--id", "kind"), "both have 'a' in the id field 'kind'");
    assert_refused(audit("--layer", "land=sea"), "B one of the result ('land')");
    assert_refused(audit("in.gpkg", "-o", AUDIT), "holds the audit of one delivery");
    assert_refused(audit("--phase", "both"), "semantic or geometric");
    assert_refused(run_perkal("audit", "in.gpkg", "out.gpkg"), "needs a scale");
    assert_refused(run_perkal("audit", "in.gpkg", "far.gpkg", "--scale", "1000000", "-o", AUDIT),
                   "no overlap in extent");
    assert_refused(run_perkal("audit", "in.gpkg", "other.gpkg", "--scale", "1000000"),
                   "no layer in common: in.gpkg has 'land', and other.gpkg has 'roads'");
    assert_int_equal(count_files("."), 4);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(a_fault_fails_the_audit_and_is_mapped),
        sandbox_test(neighbours_simplified_apart_fail_on_gaps_and_overlaps),
        sandbox_test(json_lists_each_check),
        sandbox_test(perkals_own_map_passes_by_its_geometry_alone),
        sandbox_test(a_map_alone_skips_what_needs_a_source),
        sandbox_test(the_rules_say_what_is_tolerated),
        sandbox_test(a_limit_on_a_measure_is_not_passed_unseen),
        sandbox_test(hostile_names_stay_text),
        sandbox_test(what_cannot_be_compared_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
