/* Accepted violations: what a waiver accepts, and the files that are refused. */

#include "support/command.h"
#include "support/layers.h"
#include "support/query.h"

#define AUDIT "audit.gpkg"
#define HEADER "constraint,layer,feature_id,x,y,reason\n"
#define audit(...)                                                                                 \
    run_perkal("audit", "in.gpkg", "--rules", "rules.yaml", "-o", AUDIT, "--overwrite",            \
               "--waivers", __VA_ARGS__)

/* The two lines are too close at x = 5,000 and at x = 20,000, and may hardly move. */
static void write_input(void) {
    write_features("in.gpkg", "roads", {"LINESTRING (0 0, 25000 0)", NULL},
                   {"LINESTRING (0 3000, 5000 100, 12000 3000, 20000 100, 25000 3000)", NULL});
    write_file("rules.yaml",
               "scale: 1:1000000\nchecks: {pockets: {binding: false}}\ncharacter: built\n"
               "constraints: {accuracy: {max_shift: 0.01mm}}\nseries: [{scale: 1:1000000}, {scale: "
               "1:2000000}]\n");
}

static size_t open_after(const char *csv) {
    write_file("w.csv", csv);
    command_result result = audit("w.csv");
    require(result.status < 2, "%s", result.err);
    size_t count = count_rows(AUDIT, "perkal_violations WHERE binding");
    assert_int_equal(result.status, count > 0);
    return count;
}

static void a_waiver_needs_its_constraint_feature_and_place(void **state) {
    (void)state;
    write_input();
    assert_int_equal(open_after(HEADER "separation,roads,1,5400,0,ramp\n"), 1);
    assert_int_equal(count_rows(AUDIT, "perkal_violations WHERE waiver = 'ramp' AND x < 6000"), 1);
    assert_int_equal(open_after(HEADER "separation,roads,2,5400,0,the other line\n"), 1);
    assert_int_equal(open_after(HEADER "separation,,,5000,0,a\nseparation,,,20000,0,b\n"), 0);
    assert_int_equal(open_after(HEADER "separation,roads,2.0,,,all along it\n"), 0);
    assert_int_equal(count_rows(AUDIT, "perkal_quality WHERE waived = 2 AND verdict = 'pass'"), 1);
    assert_int_equal(open_after(HEADER
                                "shift,roads,1,5000,0,a\nseparation,roads,3,5000,0,b\n"
                                "separation,rivers,1,5000,0,c\nseparation,roads,1,12000,0,d\n"),
                     2);
    assert_int_equal(count_rows(AUDIT, "perkal_waivers WHERE matches = 0"), 4);
    command_result result = audit("w.csv");
    assert_contains(result.out, "w.csv:5: separation on roads:1 at 12000,0, NO LONGER MATCHES: d");
    assert_contains(result.out, "; 4 waivers no longer match");
}

static void a_table_is_read_as_a_spreadsheet_saves_it(void **state) {
    (void)state;
    write_input();
    assert_int_equal(open_after("\xef\xbb\xbfsep=;\r\nReason;Check;X;Y;;\r\n\r\n\"a "
                                "\"\"ramp\"\";\r\nsee plan\";separation;5000,5;0\r\n;;;\r\n"),
                     1);
    assert_string_equal(query_text(AUDIT, "SELECT given_in || reason FROM perkal_waivers"),
                        "w.csv:4a \"ramp\";\r\nsee plan");
    assert_int_equal(open_after("constraint\tx\ty\treason\tscale\nseparation\t5000\t0\ta\t1:1,000,"
                                "000\nseparation\t20000\t0\tb\t1:50000\n"),
                     1);
    write_file("w.csv", HEADER "separation,,,5000,0,Br\xfc"
                               "cke\n");
    assert_status(audit("w.csv", "--encoding", "CP1252"), 1);
    assert_string_equal(query_text(AUDIT, "SELECT reason FROM perkal_waivers"), "Brücke");
}

static void a_malformed_file_is_refused_with_its_line(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"", "w.csv:1: the file is empty"},
        {"separation,roads,1,5000,0,ramp\n", "w.csv:1: the header must name"},
        {"check,constraint,reason\n", "w.csv:1: two columns give the constraint"},
        {"constraint_name,origin,reason\n", "w.csv:1: these violations have no column 'waiver'"},
        {HEADER "\nseperation,roads,1,,,a\n",
         "w.csv:3: constraint 'seperation' is no check; did you mean 'separation'?"},
        {HEADER "separation,roads,1,,,\"a\nb\"\nseparation,roads,1,,, \n",
         "w.csv:4: a waiver needs a reason"},
        {HEADER "separation,roads,1,east,0,a\n", "w.csv:2: x 'east' is not a number"},
        {HEADER "separation,roads,1,5000,,a\n", "w.csv:2: a place needs both"},
        {HEADER "separation,roads,1.5,,,a\n", "w.csv:2: feature_id '1.5' is not a whole"},
        {HEADER "separation,,1,,,a\n", "w.csv:2: a feature_id needs its layer"},
        {HEADER "separation,roads,,,,a\n", "w.csv:2: a waiver needs a feature_id, a place"},
        {HEADER "separation,roads,1,,,a, b\n", "w.csv:2: 7 cells, but the header has 6"},
        {HEADER "separation,roads,1,,,\"a\nseparation,roads,2,,,b\n",
         "w.csv:2: a quote is never closed"},
        {HEADER "separation,roads,1,,,\"a\"b\n", "w.csv:2: text follows a closing quote"},
        {HEADER "separation,roads,1,,,\xfc\n", "w.csv:2: the text is not UTF-8"}};
    write_input();
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_file("w.csv", cases[i][0]);
        command_result result = audit("w.csv");
        assert_status(result, 2);
        assert_contains(result.err, cases[i][1]);
    }
    assert_contains(audit("absent.csv").err, "absent.csv: No such file");
    assert_contains(audit("in.gpkg").err, "in.gpkg: it holds no violations");
    assert_false(file_exists(AUDIT));
}

static void marks_in_a_stored_map_hold_for_later_runs(void **state) {
    (void)state;
    write_input();
#define generalize(...)                                                                            \
    run_perkal("generalize", "in.gpkg", "--rules", "rules.yaml", "--strict", "--overwrite", "-o",  \
               __VA_ARGS__)
    assert_status(generalize("map.gpkg"), 1);
    change_rows("map.gpkg", "UPDATE perkal_violations SET waiver = 'a ramp' WHERE binding");
    assert_contains(generalize("map.gpkg", "--waivers", "map.gpkg").err, "is also an input");
    command_result result = generalize("next.gpkg", "--waivers", "map.gpkg");
    assert_status(result, 0);
    assert_contains(result.out, "is met; 2 accepted by waivers");
    assert_int_equal(count_rows("next.gpkg", "perkal_agents WHERE outcome = 'unresolved'"), 0);
    assert_contains(run_perkal("explain", "next.gpkg", "--feature", "roads:1").out,
                    "Accepted (a ramp)");
    assert_status(audit("next.gpkg"), 0);
    /* They were given for one scale. */
    assert_status(run_perkal("series", "in.gpkg", "--rules", "rules.yaml", "-o", "sheets",
                             "--waivers", "next.gpkg"),
                  0);
    assert_int_equal(count_rows("sheets/1000000.gpkg", "perkal_run WHERE met"), 1);
    assert_int_equal(count_rows("sheets/2000000.gpkg", "perkal_run WHERE met"), 0);
    change_rows(
        "map.gpkg",
        "UPDATE perkal_violations SET constraint_name = 'x' WHERE id = (SELECT max(id) FROM "
        "perkal_violations WHERE binding)");
    assert_contains(audit("map.gpkg").err, "map.gpkg, violation ");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(a_waiver_needs_its_constraint_feature_and_place),
        sandbox_test(a_table_is_read_as_a_spreadsheet_saves_it),
        sandbox_test(a_malformed_file_is_refused_with_its_line),
        sandbox_test(marks_in_a_stored_map_hold_for_later_runs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
