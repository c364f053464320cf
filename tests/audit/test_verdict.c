/* What the verdict holds against a map and what it does not, and how it is told. At 1:1,000,000 a
 * millimetre is 1,000 m. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "support/command.h"
#include "support/layers.h"
#include "support/query.h"

#define AUDIT "audit.gpkg"
#define audit(...)                                                                                 \
    run_perkal("audit", "in.gpkg", "out.gpkg", "--scale", "1000000", "-o", AUDIT, "--overwrite",   \
               __VA_ARGS__)
#define QUIETLY "-q"

static const char LOWER[] = "LINESTRING (0 0, 4000 0, 6000 0, 10000 0)";
static const char UPPER[] = "LINESTRING (0 3000, 4000 200, 6000 200, 10000 3000)";

static size_t found(const char *check, const char *condition) {
    return count_rows(
        AUDIT, text_of("perkal_violations WHERE constraint_name = '%s' AND %s", check, condition));
}

static double value_of(const char *check) {
    return query_number(
        AUDIT, text_of("SELECT value_after FROM perkal_quality WHERE check_name = '%s'", check));
}

static const char *closing_line(command_result result) {
    return strstr(result.out, "out.gpkg: the");
}

static void deliver(const char *layer, const test_feature *features, size_t count) {
    (void)remove("out.gpkg");
    write_layer("out.gpkg", layer, features, count);
}
#define deliver(layer, ...)                                                                        \
    deliver(layer, (const test_feature[]){__VA_ARGS__},                                            \
            COUNT_OF(((const test_feature[]){__VA_ARGS__})))

/* A sine wave along y = 0, with its coordinates rounded to `unit`. */
static const char *wave(double height, double length, double step, double unit) {
    const char *text = "";
    for (int i = 0; i <= 400; i++)
        text = text_of("%s%s%.2f %.2f", text, i ? "," : "", unit * round(i * step / unit),
                       unit * round(height * sin(i * step * 6.283185 / length) / unit));
    return text_of("LINESTRING (%s)", text);
}

static void a_copy_binds_however_it_is_drawn(void **state) {
    (void)state;
    const char *const copies[] = {LOWER, "LINESTRING (10000 5, 5000 5, 0 5)",
                                  "LINESTRING (4000 0, 6000 0)",
                                  "LINESTRING (0 0, 5000 200, 10000 0)"};
    write_features("in.gpkg", "roads", {LOWER, "ref=A1"});
    for (size_t i = 0; i < COUNT_OF(copies); i++) {
        deliver("roads", {LOWER, "ref=A1"}, {copies[i], "ref=A1"});
        assert_status(audit(QUIETLY), 1);
        assert_int_equal(found("duplicates", "binding"), 1);
    }
}

static void what_the_source_has_twice_only_warns(void **state) {
    (void)state;
    write_features("in.gpkg", "roads", {LOWER, "ref=A1"}, {LOWER, "ref=A1"}, {LOWER, "ref=E4"});
    deliver("roads", {LOWER, "ref=A1"}, {LOWER, "ref=A1"}, {LOWER, "ref=E4"});
    assert_status(audit(QUIETLY), 0);
    assert_int_equal(found("duplicates", "origin = 'inherited' AND feature_id = 2"), 1);
    assert_int_equal(found("duplicates", "1"), 1);
    deliver("roads", {LOWER, "ref=A1"}, {LOWER, "ref=A1"}, {LOWER, "ref=E4"}, {LOWER, "ref=A1"});
    assert_status(audit(QUIETLY), 1);
}

static void a_point_for_a_small_area_is_no_excess(void **state) {
    (void)state;
    write_features("in.gpkg", "towns", {"POLYGON ((0 0, 300 0, 300 300, 0 300, 0 0))", NULL});
    write_features("in.gpkg", "places", {"POINT (9000 0)", NULL});
    write_features("out.gpkg", "places", {"POINT (9000 0)", NULL}, {"POINT (150 150)", NULL},
                   {"POINT (5000 0)", NULL});
    audit("--set", "layers.towns.constraints.size.too_small={to_point: places}");
    assert_int_equal(found("excess", "1"), 1);
    assert_int_equal(found("excess", "x = 5000 AND binding"), 1);
}

static void direction_counts_where_the_rules_say_so(void **state) {
    (void)state;
    write_features("in.gpkg", "rivers", {"LINESTRING (0 0, 6000 0)", NULL},
                   {"LINESTRING (10000 0, 6000 0)", NULL});
    deliver("rivers", {"LINESTRING (6000 0, 0 0)", NULL}, {"LINESTRING (10000 0, 6000 0)", NULL});
    assert_status(audit(QUIETLY), 0);
    assert_status(audit("--set", "layers.rivers.directed=true"), 1);
    assert_int_equal(found("direction", "feature_id = 1 AND reason LIKE 'the river flows%'"), 1);
    assert_int_equal(found("direction", "1"), 1);
    /* Joined, one of the two pieces must run the wrong way. */
    deliver("rivers", {"LINESTRING (0 0, 10000 0)", NULL});
    assert_status(audit("--set", "layers.rivers.directed=true"), 1);
    assert_int_equal(found("direction", "1"), 1);
}

static void only_what_can_be_seen_is_a_kink(void **state) {
    (void)state;
    const struct {
        const char *line;
        bool is_seen;
    } lines[] = {{wave(1000, 8000, 20, 0.01), false},
                 {wave(1000, 8000, 3, 4), false},
                 {wave(45, 200, 4, 0.01), true},
                 {wave(45, 200, 50, 0.01), true}};
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        deliver("coast", {lines[i].line, NULL});
        run_perkal("audit", "out.gpkg", "--scale", "1000000", "-o", AUDIT, "--overwrite");
        assert_int_equal(found("granularity", "binding") > 0, lines[i].is_seen);
        assert_true(lines[i].is_seen || value_of("surplus_vertices") > 100);
    }
}

static void pieces_may_touch_end_to_end_but_a_junction_is_new(void **state) {
    (void)state;
    write_features("in.gpkg", "lines", {"LINESTRING (0 0, 4900 0)", "h=20"},
                   {"LINESTRING (5100 0, 9000 0)", "h=20"},
                   {"LINESTRING (5000 200, 5000 4000)", "h=20"});
    deliver("lines", {"LINESTRING (0 0, 5000 0)", "h=20"}, {"LINESTRING (5000 0, 9000 0)", "h=20"},
            {"LINESTRING (5000 400, 5000 4000)", "h=20"});
    assert_status(audit(QUIETLY), 0);
    deliver("lines", {"LINESTRING (0 0, 5000 0)", "h=20"}, {"LINESTRING (5000 0, 9000 0)", "h=20"},
            {"LINESTRING (5000 0, 5000 4000)", "h=20"});
    assert_status(audit(QUIETLY), 1);
    assert_int_equal(found("crossings", "1"), 3);
}

/* Levels lie 0.3 mm apart. Every second is delivered, cut in two and moved by 0.2 mm. */
static void a_contour_is_tied_to_its_own_height(void **state) {
    (void)state;
    test_feature levels[8], pieces[12];
    for (int i = 0; i < 8; i++)
        levels[i] = (test_feature){text_of("LINESTRING (0 %d, 20000 %d)", 300 * i, 300 * i),
                                   text_of("h=%d", 20 * i)};
    for (int i = 0; i < 12; i++) {
        int level = i / 3 * 2, y = 300 * level + (i % 3 ? 50 : 200);
        pieces[i] = (test_feature){
            text_of("LINESTRING (%d %d, %d %d)", 7000 * (i % 3), y, 7000 * (i % 3) + 6000, y),
            levels[level].attributes};
    }
    write_layer("in.gpkg", "lines", levels, COUNT_OF(levels));
    write_layer("out.gpkg", "lines", pieces, COUNT_OF(pieces));
    audit(QUIETLY);
    assert_int_equal(count_rows(AUDIT, "perkal_links"), 12);
    assert_int_equal(count_rows(AUDIT, "perkal_links JOIN lines l ON l.rowid = into_feature_id "
                                       "WHERE h = 20 * (feature_id - 1)"),
                     12);
}

static void swapped_names_are_not_matched_away(void **state) {
    (void)state;
    const char *a = "LINESTRING (0 0, 9000 0)", *b = "LINESTRING (0 400, 9000 400)",
               *c = "LINESTRING (0 5000, 9000 5000)", *d = "LINESTRING (0 9000, 9000 9000)";
    write_features("in.gpkg", "roads", {a, "name=A;ref=1"}, {b, "name=B;ref=2"},
                   {c, "name=C;ref=3"}, {d, "name=D;ref=4"});
    deliver("roads", {a, "name=B"}, {b, "name=A"}, {c, "name=C"}, {d, "name=D"});
    command_result result = audit("--threads", "1");
    assert_status(result, 0);
    assert_string_equal(closing_line(result),
                        "out.gpkg: the specification for 1:1,000,000 is met; 2 attribute values "
                        "changed (roads.name); 1 field missing (roads.ref).\n");
    assert_status(audit("--rules", "blana-audit"), 1);
    assert_string_equal(
        query_text(AUDIT, "SELECT group_concat(phase || met || places) FROM perkal_verdicts"),
        "semantic03,geometric10");
}

static void a_conflict_is_one_place_and_the_closing_line_counts_it(void **state) {
    (void)state;
    write_features("in.gpkg", "roads", {LOWER, NULL}, {UPPER, NULL});
    deliver("roads", {LOWER, NULL}, {UPPER, NULL});
    command_result result = audit("--set", "checks.pockets.binding=false");
    assert_int_equal(found("separation", "1"), 1);
    /* Each line is too close for about 2.4 mm, of 21.8 mm in all. */
    assert_string_equal(closing_line(result),
                        "out.gpkg: the specification for 1:1,000,000 is NOT met: 1 place to "
                        "review, of 1 in the source (22% of the line); separation fails.\n");
    assert_int_equal(found("pockets", "reason LIKE 'a bend, or the space beside%'"), 1);
}

static void a_locked_layer_is_not_at_fault(void **state) {
    (void)state;
    write_features("in.gpkg", "border", {LOWER, NULL}, {UPPER, NULL});
    deliver("border", {LOWER, NULL}, {UPPER, NULL});
    assert_status(audit("--set", "layers.border.constraints.accuracy.max_shift=0"), 0);
    assert_int_equal(count_rows(AUDIT, "perkal_violations"), 0);
    assert_int_equal(count_rows(AUDIT, "perkal_remarks WHERE constraint_name = 'separation'"), 1);
    /* What may move answers for a conflict with what may not. */
    write_features("in.gpkg", "roads", {"LINESTRING (0 -200, 3000 -200)", NULL});
    write_features("out.gpkg", "roads", {"LINESTRING (0 -200, 3000 -200)", NULL});
    assert_status(audit("--set", "layers.border.constraints.accuracy.max_shift=0"), 1);
    assert_int_equal(count_rows(AUDIT, "perkal_violations WHERE layer = 'border'"), 0);
    assert_int_equal(found("separation", "layer = 'roads' AND other_layer = 'border'"), 1);
}

static void a_district_that_must_stay_only_warns(void **state) {
    (void)state;
    write_features("in.gpkg", "districts",
                   {"POLYGON ((0 0, 9000 0, 9000 4000, 9000 4060, 9000 9000, 0 9000, 0 0))", NULL},
                   {"POLYGON ((9000 4000, 9060 4000, 9060 4060, 9000 4060, 9000 4000))", NULL});
    assert_status(
        run_perkal("generalize", "in.gpkg", "--scale", "1000000", "-o", "out.gpkg", "--strict"), 0);
    assert_status(audit(QUIETLY), 0);
    assert_int_equal(found("min_area", "NOT binding"), 1);
    assert_status(audit("--set", "constraints.size.too_small=eliminate"), 1);
}

static void a_warning_stands_beside_the_value_that_earned_it(void **state) {
    (void)state;
    const char *large = "POLYGON ((0 0, 9000 0, 9000 9000, 0 9000, 0 0))";
    write_features(
        "in.gpkg", "lakes", {large, NULL},
        {"POLYGON ((20000 1000, 21000 1000, 21000 2000, 20000 2000, 20000 1000))", NULL});
    deliver("lakes", {large, NULL},
            {"POLYGON ((20000 1000, 21200 1000, 21200 2000, 20000 2000, 20000 1000))", NULL});
    audit(QUIETLY);
    assert_near(value_of("area"), 20, 1e-6);
    assert_near(
        query_number(AUDIT, "SELECT value_pooled FROM perkal_quality WHERE check_name = 'area'"),
        20.0 / 82, 1e-6);
}

static void the_semantic_phase_can_run_alone(void **state) {
    (void)state;
    write_features("in.gpkg", "roads", {LOWER, NULL}, {UPPER, NULL});
    deliver("roads", {LOWER, NULL}, {UPPER, NULL});
    command_result result = audit("--phase", "semantic");
    assert_status(result, 0);
    assert_contains(closing_line(result), "the semantic phase of the specification");
    assert_int_equal(count_rows(AUDIT, "perkal_quality WHERE phase <> 'semantic'"), 0);
    assert_int_equal(count_rows(AUDIT, "perkal_verdicts"), 1);
    assert_status(audit("--rules", "blana-audit"), 0);
    deliver("roads", {LOWER, NULL});
    assert_status(audit("--phase", "semantic"), 1);
}

static void a_check_can_bind_only_what_is_new(void **state) {
    (void)state;
    const char *holed = "POLYGON ((0 0, 9000 0, 9000 9000, 0 9000, 0 0), (2000 2000, 4000 2000, "
                        "4000 4000, 2000 4000, 2000 2000))";
    write_features("in.gpkg", "lakes", {holed, NULL});
    deliver("lakes", {holed, NULL});
    assert_status(audit("--set", "checks.holes.binding=introduced"), 0);
    assert_contains(run_perkal("rules", "show", "blana-audit", "--json").out,
                    "\"binding\": \"introduced\"");
    assert_status(audit("--set", "checks.holes.binding=true"), 1);
    assert_status(run_perkal("audit", "out.gpkg", "--scale", "1000000", "--rules", "blana-audit"),
                  1);
}

/* The shift rises evenly from 0 to 0.2 mm: its RMSE is 0.2 / sqrt 3, and its CE90 0.18. */
static void accuracy_and_density_have_their_worked_values(void **state) {
    (void)state;
    write_features("in.gpkg", "roads", {"LINESTRING (5000 1000, 25000 1000)", NULL},
                   {"POINT (1000 5000)", NULL});
    deliver("roads", {"LINESTRING (5000 1000, 25000 1200)", NULL});
    audit("--set", "constraints.legibility.line_width=0.5mm");
    assert_near(value_of("shift_rmse"), 0.2 / sqrt(3), 1e-4);
    assert_near(value_of("shift_ce90"), 0.18, 0.002);
    assert_near(value_of("ink_density"), 5, 1e-3);
    assert_string_equal(
        query_text(AUDIT, "SELECT group_concat(format('%d %d %d %.0f %.1f', x, objects_before, "
                          "objects_after, line_mm_after, ink_percent_before), '; ') FROM (SELECT * "
                          "FROM perkal_density ORDER BY x)"),
        "5000 2 1 5 2.5; 15000 1 1 10 5.0; 25000 1 1 5 2.5");
}

static void several_deliveries_stand_side_by_side(void **state) {
    (void)state;
    write_features("in.gpkg", "roads", {LOWER, NULL});
    deliver("roads", {LOWER, NULL}, {LOWER, NULL});
#define compare(...)                                                                               \
    run_perkal("audit", "in.gpkg", "in.gpkg", "out.gpkg", "--scale", "1000000", __VA_ARGS__)
    command_result result = compare("-o", "all");
    assert_status(result, 1);
    assert_contains(result.out, "Verdict                           met    NOT met\n");
    assert_contains(result.out, "duplicates                       pass     FAIL 1\n");
    assert_int_equal(count_rows("all/1-in.gpkg", "perkal_run WHERE met") +
                         count_rows("all/2-out.gpkg", "perkal_run WHERE NOT met"),
                     2);
    assert_contains(read_file("all/index.html"), "href=\"2-out.gpkg\"");
    assert_contains(compare("--csv").out, "\nout.gpkg,duplicates,roads,");
    assert_string_equal(
        query_text("in.gpkg",
                   text_of("SELECT (doc ->> 'met') || (doc ->> '$.deliveries[0].met') || (doc ->> "
                           "'$.deliveries[1].result') FROM (SELECT '%s' AS doc)",
                           compare("--json").out)),
        "01out.gpkg");
    assert_status(compare("-o", "page.html"), 1);
    assert_status(compare("absent.gpkg", "-o", "none"), 2);
    assert_int_equal(count_files("."), 4);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(a_copy_binds_however_it_is_drawn),
        sandbox_test(what_the_source_has_twice_only_warns),
        sandbox_test(a_point_for_a_small_area_is_no_excess),
        sandbox_test(direction_counts_where_the_rules_say_so),
        sandbox_test(only_what_can_be_seen_is_a_kink),
        sandbox_test(pieces_may_touch_end_to_end_but_a_junction_is_new),
        sandbox_test(a_contour_is_tied_to_its_own_height),
        sandbox_test(swapped_names_are_not_matched_away),
        sandbox_test(a_conflict_is_one_place_and_the_closing_line_counts_it),
        sandbox_test(a_locked_layer_is_not_at_fault),
        sandbox_test(a_district_that_must_stay_only_warns),
        sandbox_test(a_warning_stands_beside_the_value_that_earned_it),
        sandbox_test(the_semantic_phase_can_run_alone),
        sandbox_test(a_check_can_bind_only_what_is_new),
        sandbox_test(accuracy_and_density_have_their_worked_values),
        sandbox_test(several_deliveries_stand_side_by_side),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
