/* perkal rules init, check with data, and schema. */
#include <string.h>

#include "support/command.h"
#include "support/layers.h"
#include "support/query.h"

#define HOSTILE "a: #b\n- \"c\" {d}"

static void write_data(void) {
    write_features("in.gpkg", "roads", {"LINESTRING (0 0, 4000 0)", "class=trunk"},
                   {"LINESTRING (0 900, 4000 900)", "class=lane"},
                   {"LINESTRING (0 1800, 4000 1800)", "class=lane"});
}

/* Takes up every rule that the draft offers. */
static const char *uncommented(const char *draft) {
    char *text = text_of("%s", draft);
    for (char *at = text; (at = strstr(at, "\n    # ")); at++)
        if (at[7] < 'A' || at[7] > 'Z')
            memmove(at + 5, at + 7, strlen(at + 7) + 1);
    return text;
}

static void a_draft_runs_as_it_is(void **state) {
    (void)state;
    write_data();
    write_features("in.gpkg", HOSTILE, {"POINT (0 5000)", "it's \"a\": #x=o'\nneil"},
                   {"POINT (900 5000)", "it's \"a\": #x=[null], #"},
                   {"POINT (1800 5000)", "it's \"a\": #x=[null], #"});
    write_features("in.gpkg", "null", {"POLYGON ((0 7000, 900 7000, 900 7900, 0 7000))", NULL});
    assert_status(run_perkal("rules", "init", "in.gpkg", "--scale", "100k", "-o", "r.yaml"), 0);
    assert_status(run_perkal("rules", "init", "in.gpkg", "--scale", "100k", "-o", "r.yaml"), 2);
    const char *draft = read_file("r.yaml");
    assert_contains(draft, "min_gap: 0.2mm  # The least white between lines; 20 m on the ground");
    assert_contains(draft, "# Lines: 3. Fields: uid, class.");
    assert_contains(draft, "# rank: {field: class, order: [trunk, lane]}");
    assert_status(run_perkal("series", "in.gpkg", "--rules", "r.yaml", "-o", "out"), 0);
    assert_int_equal(count_rows("out/200000.gpkg", "perkal_lineage WHERE fate = 'kept'"), 7);

    write_file("all.yaml", uncommented(draft));
    assert_status(run_perkal("generalize", "in.gpkg", "--rules", "all.yaml", "-o", "map.gpkg"), 0);
    assert_contains(query_text("map.gpkg", "SELECT rules FROM perkal_run"), "'o''\\u000Aneil'");
    assert_int_equal(count_rows("map.gpkg", "perkal_lineage WHERE rule = 'keep'"), 0);
}

static command_result check(const char *rules) {
    write_file("r.yaml", rules);
    return run_perkal("rules", "check", "r.yaml", "in.gpkg", "--strict", "--json");
}

static void check_tries_every_sheet_on_the_data(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"layers: {rods: }", "r.yaml:3:26: the input has no layer 'rods'"},
        {"layers: {roads: {rank: {field: clas}}}",
         "r.yaml:3:48: layer 'roads' has no field 'clas'"},
        {"layers: {roads: {keep: class = }}", "r.yaml:3:40: condition on layer 'roads'"},
        {"layers: {roads: {keep: \"1); ATTACH 'x.db' AS x; --\"}}", "r.yaml:3:40: condition"},
    };
    write_data();
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        command_result result =
            check(text_of("series:\n- scale: 50k\n- {scale: 100k, %s}", cases[i][0]));
        assert_status(result, 2);
        assert_contains(result.err, cases[i][1]);
    }
    assert_false(file_exists("x.db"));
    assert_contains(check("extends: r.yaml").err, "r.yaml:1:10: the rules extend themselves");
    assert_status(check("series: [{scale: 50k}]"), 0);
    command_result result = check("series: [{scale: 50k, layers: {roads: {keep: class = 'x'}}}]");
    assert_status(result, 1);
    assert_contains(result.out, "\"warnings\": [\"r.yaml:1:46: no feature of layer 'roads' meets");
}

static void the_shipped_schema_is_the_parsers(void **state) {
    (void)state;
    const char *schema = run_perkal("rules", "schema").out;
    assert_contains(schema, "\"enum\": [\"natural\", \"built\", \"building\"]");
    if (strcmp(schema, read_file(PK_TEST_SOURCE_DIR "/rules/perkal.schema.json")) != 0)
        fail_msg(
            "the rule language has changed; run: %s rules schema > %s/rules/perkal.schema.json",
            PK_TEST_COMMAND, PK_TEST_SOURCE_DIR);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(a_draft_runs_as_it_is),
        sandbox_test(check_tries_every_sheet_on_the_data),
        sandbox_test(the_shipped_schema_is_the_parsers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
