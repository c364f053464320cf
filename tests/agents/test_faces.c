/* The face agents of a coverage, from outside. */
#include <math.h>
#include <stdio.h>

#include "measures/cover/classes.h"
#include "support/cover.h"
#include "support/oracle.h"

#define MAP COVER_MAP
#define BOX wkt_of_box
#define LIMITED ", constraints: {shape: {max_class_change: 10%}}"

static const char *accepted(void) {
    return query_text(MAP,
                      "SELECT group_concat(DISTINCT operator) FROM perkal_states WHERE accepted "
                      "AND operator IN ('merge', 'amalgamate', 'enlarge', 'widen', 'share_out')");
}

static void assert_audit_and_replay_agree(void) {
    assert_status(run_perkal("audit", "in.gpkg", MAP, "--rules", "rules.yaml"), 0);
    assert_status(
        run_perkal("replay", "in.gpkg", "--history", MAP, "-o", "again.gpkg", "--overwrite"), 0);
    const char *sql = "SELECT group_concat(fid || code || hex(geom)) FROM cover";
    assert_string_equal(query_text("again.gpkg", sql), query_text(MAP, sql));
}

static void similarity_comes_from_digits_or_the_most_exact_pair(void **state) {
    (void)state;
    pk_class_pair pairs[] = {
        {{"*", "*"}, PK_BY_DIGITS}, {{"5*", "*"}, PK_NEVER}, {{"411", "512"}, 0.8}};
    pk_coverage_rules rules = {.pairs = {pairs, 3, 3}};
    assert_near(pk_similarity(&rules, "311", "312"), 2.0 / 3, 1e-12);
    assert_near(pk_similarity(&rules, "311", "321"), 1.0 / 3, 1e-12);
    assert_near(pk_similarity(&rules, "311", "411"), 0, 0);
    assert_near(pk_similarity(&rules, "311", "512"), PK_NEVER, 0);
    assert_near(pk_similarity(&rules, "512", "411"), 0.8, 0);
}

/* Feature 3 has a quarter of its border with 312, and the rest with 512. */
static void paint_speck(void) {
    paint({BOX(0, 0, 2000, 1000), "code=512"}, {BOX(0, 0, 1000, 1000), "code=312"},
          {BOX(1000, 400, 1120, 520), "code=311"});
}

static void a_small_face_joins_its_most_similar_neighbour(void **state) {
    (void)state;
    paint_speck();
    assert_status(generalize_cover("digits", LIMITED), 0);
    assert_int_equal(code_at(MAP, 1060, 460), 312);
    assert_is_partition(MAP);
    assert_string_equal(
        query_text(MAP, "SELECT fate || rule FROM perkal_lineage WHERE feature_id = 3"),
        "mergedsize.min_area");
    assert_contains(run_perkal("explain", MAP, "--feature", "cover:3").out,
                    "neighbour of class 312");
    assert_audit_and_replay_agree();

    assert_status(generalize_cover("none", ""), 0);
    assert_int_equal(code_at(MAP, 1060, 460), 512);
    assert_status(generalize_cover("{311: {512: 90%, 312: 10%}}", ""), 0);
    assert_int_equal(code_at(MAP, 1060, 460), 512);
    assert_status(generalize_cover("{'*': {'*': digits}, 311: {312: never}}", ""), 0);
    assert_int_equal(code_at(MAP, 1060, 460), 512);
}

static void a_face_that_may_join_nobody_is_enlarged(void **state) {
    (void)state;
    paint({BOX(0, 0, 1000, 1000), "code=512"}, {BOX(400, 400, 560, 560), "code=311"});
    assert_status(generalize_cover("{'3*': {'5*': never}}", ""), 0);
    assert_between(area_of(ground_of(MAP, 311)), 40000, 46000);
    assert_is_partition(MAP);
}

static void a_rare_or_protected_face_is_enlarged_and_a_common_one_is_not(void **state) {
    (void)state;
    paint({BOX(0, 0, 3000, 2000), "code=211"}, {BOX(0, 0, 1500, 2000), "code=311"},
          {BOX(2000, 400, 2170, 570), "code=311"}, {BOX(2000, 1400, 2170, 1570), "code=512"});
    assert_status(generalize_cover("digits", ""), 0);
    assert_int_equal(code_at(MAP, 2085, 485), 211);
    assert_between(area_of(ground_of(MAP, 512)), 40000, 46000);
    assert_status(generalize_cover("digits", ", protect: uid = 3"), 0);
    assert_int_equal(code_at(MAP, 2085, 485), 311);
    assert_between(area_of(read_feature(MAP, "cover", 3)), 40000, 46000);
    assert_audit_and_replay_agree();
}

static void limits_differ_by_class(void **state) {
    (void)state;
    paint({BOX(0, 0, 2000, 1000), "code=211"}, {BOX(400, 400, 520, 520), "code=311"},
          {BOX(1400, 400, 1520, 520), "code=512"});
    assert_status(
        generalize_cover(
            "digits", ", overrides: [{where: code = 512, constraints: {size: {min_area: 1mm2}}}]"),
        0);
    assert_int_equal(code_at(MAP, 460, 460), 211);
    assert_near(area_of(ground_of(MAP, 512)), 14400, 500);
}

static void small_faces_join_their_like_nearby(void **state) {
    (void)state;
    paint({BOX(0, 0, 1000, 1000), "code=211"}, {BOX(300, 400, 430, 530), "code=311"},
          {BOX(450, 400, 580, 530), "code=311"}, {BOX(600, 400, 730, 530), "code=311"});
    assert_status(generalize_cover("digits", ""), 0);
    assert_contains(accepted(), "amalgamate");
    assert_int_equal(count_rows(MAP, "cover"), 2);
    assert_between(area_of(ground_of(MAP, 311)), 3 * 16900, 3 * 16900 + 2 * 2600 + 1000);
}

static void a_sliver_is_shared_out_and_a_ribbon_widened(void **state) {
    (void)state;
    paint({BOX(0, 0, 3000, 2000), "code=211"}, {BOX(0, 0, 3000, 500), "code=311"},
          {BOX(0, 490, 3000, 510), "code=411"}, {BOX(0, 1480, 3000, 1522), "code=511"});
    assert_status(generalize_cover("digits", ""), 0);
    for (int x = 100; x < 3000; x += 400) {
        assert_int_equal(code_at(MAP, x, 492), 311);
        assert_int_equal(code_at(MAP, x, 508), 211);
    }
    assert_between(area_of(ground_of(MAP, 511)) / 3000, 50, 68);
    assert_is_partition(MAP);
    assert_audit_and_replay_agree();
}

static void equal_neighbours_dissolve_and_straight_borders_stay(void **state) {
    (void)state;
    paint({BOX(0, 0, 2000, 1000), "code=211"}, {BOX(0, 0, 700, 1000), "code=211"},
          {"POLYGON ((300 400, 900 150, 1600 330, 1500 800, 500 830, 300 400))", "code=311"});
    assert_status(generalize_cover("digits", ""), 0);
    assert_int_equal(count_rows(MAP, "cover"), 2);
    assert_between(farthest_from(ground_of(MAP, 311), ground_of("in.gpkg", 311), 5), 0, 1e-6);
    assert_near(area_of(ground_of(MAP, 311)), area_of(ground_of("in.gpkg", 311)), 1e-3);
    assert_is_partition(MAP);
}

static void a_locked_coverage_only_loses_borders(void **state) {
    (void)state;
    paint_speck();
    assert_status(generalize_cover("digits", ", constraints: {accuracy: {max_shift: 0mm}}"), 0);
    assert_near(area_of(ground_of(MAP, 312)), 1e6 + 120 * 120, 1e-3);
    assert_is_partition(MAP);
}

/* Sixteen specks lie between two classes that are equally unlike them. */
static void class_totals_steer_the_merges(void **state) {
    (void)state;
    test_feature all[18] = {{BOX(0, 0, 6600, 2000), "code=211"},
                            {BOX(0, 0, 6600, 100), "code=411"}};
    for (int i = 0; i < 16; i++)
        all[2 + i] = (test_feature){BOX(200 + 400 * i, 60, 330 + 400 * i, 160), "code=412"};
    paint_cover(all, COUNT_OF(all));
    generalize_cover("digits", ", operators: {face: [merge]}");
    assert_between(area_of(ground_of(MAP, 411)) / area_of(ground_of("in.gpkg", 411)), 1.3, 1.4);
    generalize_cover("digits", ", operators: {face: [merge]}" LIMITED);
    assert_between(area_of(ground_of(MAP, 411)) / area_of(ground_of("in.gpkg", 411)), 0.98, 1.1);
}

static void the_report_tells_what_became_of_each_class(void **state) {
    (void)state;
    paint_speck();
    command_result run = generalize_cover("digits", LIMITED);
    assert_contains(run.out, "cover 311");
    assert_contains(run.out, "-100.0%");
    assert_near(query_number(MAP, "SELECT total(area_mm2) FROM perkal_class_flows"), 200, 1e-6);
    assert_near(query_number(MAP, "SELECT area_mm2 FROM perkal_class_flows WHERE class_before = "
                                  "'311' AND class_after = '312'"),
                1.44, 0.02);
    assert_near(
        query_number(MAP, "SELECT value_after FROM perkal_quality WHERE check_name = 'reclassed'"),
        0.72, 0.02);
    assert_status(run_perkal("report", MAP, "-o", "page.html"), 0);
    assert_contains(read_file("page.html"), "data-class-flows");
    assert_contains(
        query_text(MAP, "SELECT styleQML FROM layer_styles WHERE f_table_name = 'cover'"),
        "cover 312");
}

static void the_audit_finds_each_fault_of_another_tool(void **state) {
    (void)state;
    paint({BOX(0, 0, 3000, 1000), "code=211"}, {BOX(200, 200, 800, 800), "code=311"},
          {BOX(1400, 400, 1460, 460), "code=512"});
    assert_int_equal(rename("in.gpkg", "source.gpkg"), 0);
    paint({BOX(0, 0, 3000, 1000), "code=211"}, {BOX(2000, 0, 3000, 1000), "code=211"},
          {BOX(100, 100, 1900, 125), "code=311"});
    write_cover_rules("{512: {'*': never}}", LIMITED);
    assert_status(
        run_perkal("audit", "source.gpkg", "in.gpkg", "--rules", "rules.yaml", "-o", "audit.gpkg"),
        1);
    for (const char *const *name = (const char *[]){"equal_neighbours", "face_width", "face_loss",
                                                    "class_change", "forbidden_merges", NULL};
         *name; name++)
        require(count_rows("audit.gpkg",
                           text_of("perkal_violations WHERE constraint_name = '%s'", *name)) > 0,
                "%s", *name);
}

static void assert_refused(const test_feature second, const char *cause, const char *place) {
    (void)remove("in.gpkg");
    write_features("in.gpkg", "cover", {BOX(0, 0, 1000, 1000), "code=211"}, second);
    command_result run = generalize_cover("digits", "");
    assert_true(run.status > 1);
    assert_contains(run.err, "in.gpkg");
    assert_contains(run.err, cause);
    assert_contains(run.err, place);
    assert_false(file_exists(MAP));
}

static void what_is_no_classed_partition_is_named_with_its_place(void **state) {
    (void)state;
    assert_refused((test_feature){BOX(1000, 0, 2000, 1000), NULL}, "feature 2 has no class",
                   "1500,500");
    assert_refused((test_feature){BOX(600, 0, 2000, 1000), "code=311"}, "overlaps feature",
                   "800,500");
    assert_refused((test_feature){"LINESTRING (5 7, 90 90)", "code=311"}, "is no polygon", "5,7");

    assert_int_equal(remove("in.gpkg"), 0);
    write_features("in.gpkg", "cover", {BOX(0, 0, 1000, 1000), "kind=211"});
    assert_contains(generalize_cover("digits", "").err,
                    "rules.yaml:7:29: layer 'cover' has no field 'code'");
    assert_contains(generalize_cover("{211: {311: much}}", "").err,
                    "from 0% to 100%, never or digits");

    assert_int_equal(remove("in.gpkg"), 0);
    write_features("in.gpkg", "cover",
                   {"POLYGON ((0 0, 900 0, 900 900, 0 900, 0 0), (300 300, 300 600, 600 600, 600 "
                    "300, 300 300))",
                    "code=211"});
    assert_contains(generalize_cover("digits", "").err, "borders on a gap, at 450,450");
    assert_is_partition(MAP);
}

static void a_border_along_a_road_stays_on_it(void **state) {
    (void)state;
    const char *border =
        "0 500, 230 560, 233 560, 236 559, 239 559, 242 558, 300 540, 350 580, 700 520, 1000 600";
    paint({BOX(0, 0, 1000, 1000), "code=211"},
          {text_of("POLYGON ((%s, 1000 0, 0 0, 0 500))", border), "code=311"},
          {BOX(400, 800, 450, 850), "code=411"});
    write_features("in.gpkg", "roads", {text_of("LINESTRING (%s)", border), NULL},
                   {"LINESTRING (425 700, 425 825)", NULL});
    assert_status(generalize_cover("digits", "}\n  roads: {"), 0);
    assert_between(farthest_from(read_feature(MAP, "roads", 1), outline_of(ground_of(MAP, 311)), 5),
                   0, 1e-6);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(similarity_comes_from_digits_or_the_most_exact_pair),
        sandbox_test(a_small_face_joins_its_most_similar_neighbour),
        sandbox_test(a_face_that_may_join_nobody_is_enlarged),
        sandbox_test(a_rare_or_protected_face_is_enlarged_and_a_common_one_is_not),
        sandbox_test(limits_differ_by_class),
        sandbox_test(small_faces_join_their_like_nearby),
        sandbox_test(a_sliver_is_shared_out_and_a_ribbon_widened),
        sandbox_test(equal_neighbours_dissolve_and_straight_borders_stay),
        sandbox_test(a_locked_coverage_only_loses_borders),
        sandbox_test(class_totals_steer_the_merges),
        sandbox_test(the_report_tells_what_became_of_each_class),
        sandbox_test(the_audit_finds_each_fault_of_another_tool),
        sandbox_test(what_is_no_classed_partition_is_named_with_its_place),
        sandbox_test(a_border_along_a_road_stays_on_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
