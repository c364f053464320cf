/* `perkal segment` from outside. */
#include <stdlib.h>

#include "perkal/segment.h"
#include "support/command.h"
#include "support/layers.h"
#include "support/query.h"
#include "support/terrain.h"

#define OUT "out.gpkg"
#define segment(...)                                                                               \
    run_perkal("segment", "in.gpkg", "--scale", "1:1000000", "-o", OUT, __VA_ARGS__)

static const char INLET_AND_CAPE[] =
    "POLYGON ((0 0, 2000 0, 2000 -600, 2100 -600, 2100 0, 5000 0, 5000 5000, 2100 5000, "
    "2100 4600, 2000 4600, 2000 5000, 0 5000, 0 0))";

static void an_island_is_described_in_three_layers(void **state) {
    (void)state;
    write_features("in.gpkg", "segments", {INLET_AND_CAPE, NULL},
                   {"POLYGON ((9000 0, 9050 0, 9050 50, 9000 0))", NULL});
    command_result result = segment("--overwrite");
    assert_status(result, 0);
    assert_contains(result.out, "2 A, 0 B, 0 C, 3 D");
    assert_contains(result.out, "1 inner, 1 outer");
    assert_string_equal(query_text(OUT,
                                   "SELECT group_concat(table_name) FROM (SELECT table_name FROM "
                                   "gpkg_geometry_columns WHERE srs_id = 32633 ORDER BY 1)"),
                        "critical_points,pockets,segments");
    assert_near(query_number(OUT, "SELECT area_m2 FROM pockets WHERE side = 'outer'"), 39511.6,
                400);
    assert_near(query_number(OUT, "SELECT area_mm2 FROM pockets WHERE side = 'inner'"), 0.0595,
                1e-3);
    assert_int_equal(count_rows(OUT, "pockets p JOIN segments s ON s.id = segment_id WHERE class = "
                                     "'A' AND p.layer = 'segments' AND p.feature_id = 1"),
                     2);
    assert_int_equal(count_rows(OUT, "segments WHERE feature_id = 2"), 1);
    /* The island's four corners and the two at the cape's foot. The inlet's head outshines its
     * mouth. */
    assert_int_equal(count_rows(OUT, "critical_points WHERE abs(alr - 1.414214) < 1e-6 AND "
                                     "group_name = 'C' AND feature_id = 1"),
                     6);
}

static void sides_follow_the_direction_of_each_line(void **state) {
    (void)state;
    write_features(
        "in.gpkg", "rivers",
        {"LINESTRING (0 0, 2000 0, 2000 -400, 2100 -400, 2100 0, 4000 0)", NULL},
        {"LINESTRING (4000 9000, 2100 9000, 2100 8600, 2000 8600, 2000 9000, 0 9000)", NULL});
    assert_status(segment("--quiet"), 0);
    assert_string_equal(query_text(OUT, "SELECT side FROM pockets WHERE feature_id = 1"), "left");
    assert_string_equal(query_text(OUT, "SELECT side FROM pockets WHERE feature_id = 2"), "right");
    shape_list segments = read_layer(OUT, "segments");
    assert_int_equal(segments.count, 6);
    for (size_t i = 0; i < segments.count; i++) {
        pk_line line = line_of(segments.items[i]);
        assert_int_equal(line.points[0].x < line.points[line.count - 1].x, line.points[0].y < 1);
    }
}

static void a_strait_is_one_neck_between_two_features(void **state) {
    (void)state;
    write_features("in.gpkg", "land", {"POLYGON ((0 0, 2000 0, 2000 2000, 0 2000, 0 0))", NULL},
                   {"POLYGON ((2200 0, 4200 0, 4200 2000, 2200 2000, 2200 0))", NULL});
    command_result result = segment("--json");
    assert_contains(result.out, "\"necks\":1,");
    assert_contains(result.out, "\"legible\":false,");
    assert_contains(result.out, "\"C\":{\"count\":2,");
    assert_contains(result.out, "\"bends\":null");
    assert_int_equal(
        count_rows(
            OUT,
            "pockets WHERE side = 'outer' AND mouths = 2 AND feature_id + other_feature_id = 3"),
        1);
    result = segment("--json", "--overwrite", "--set", "constraints.legibility.min_gap=0.02mm");
    assert_contains(result.out, "\"legible\":true,");
}

static void pockets_are_valid_and_segments_add_up(void **state) {
    (void)state;
    rng random = {5};
    shape_list islands = random_archipelago(&random, 25, 2500, 40);
    write_shapes("in.gpkg", "islands", islands);
    assert_status(segment("--tree"), 0);
    shape land = collection_of(islands);
    assert_near(length_of(collection_of(read_layer(OUT, "segments"))), length_of(land), 1e-3);
    shape_list pockets = read_layer(OUT, "pockets");
    assert_true(pockets.count > 20);
    for (size_t i = 0; i < pockets.count; i++) {
        shape pocket = pockets.items[i];
        const char *row = text_of("FROM pockets WHERE id = %zu", i + 1);
        assert_true(holds(GEOSisValid_r(geos(), pocket)));
        assert_near(area_of(pocket), query_number(OUT, text_of("SELECT area_m2 %s", row)), 1e-3);
        double on_land = area_of(owned(GEOSIntersection_r(geos(), pocket, land))) / area_of(pocket);
        assert_near(on_land, query_number(OUT, text_of("SELECT side = 'inner' %s", row)), 0.02);
    }
    assert_true(count_rows(OUT, "bends WHERE parent_id") > 0);
    assert_int_equal(count_rows(OUT, "bends b JOIN bends p ON p.id = b.parent_id WHERE p.level >= "
                                     "b.level OR p.side <> b.side OR p.root_id <> b.root_id"),
                     0);
}

static void an_islet_in_a_lagoon_is_a_hole_in_its_pocket(void **state) {
    (void)state;
    write_features("in.gpkg", "land",
                   {"POLYGON ((-3000 -3000, 3000 -3000, 3000 3000, -3000 3000, -3000 -3000), "
                    "(0 0, 900 0, 900 900, 0 900, 0 0))",
                    NULL},
                   {"POLYGON ((100 100, 800 100, 800 800, 100 800, 100 100))", NULL});
    assert_status(segment("--quiet"), 0);
    assert_int_equal(count_rows(OUT, "pockets"), 1);
    assert_near(area_of(read_feature(OUT, "pockets", 1)), 900 * 900 - 700 * 700, 50);
}

static void points_alone_give_empty_layers(void **state) {
    (void)state;
    write_features("in.gpkg", "places", {"POINT (5000 5000)", NULL});
    command_result result = segment("--tree");
    assert_status(result, 0);
    assert_contains(result.err, "no line or polygon");
    assert_int_equal(count_rows(OUT, "segments") + count_rows(OUT, "bends"), 0);
}

static void a_refusal_leaves_no_file(void **state) {
    (void)state;
    write_features("in.gpkg", "land", {INLET_AND_CAPE, NULL});
    assert_contains(run_perkal("segment", "in.gpkg", "-o", OUT).err, "needs a scale");
    assert_contains(run_perkal("segment", "in.gpkg", "--scale", "1:5000").err, "needs an output");
    assert_status(segment("missing.gpkg"), 2);
    command_result huge = run_perkal("segment", "in.gpkg", "--scale", "1:1", "-o", OUT);
    assert_status(huge, 2);
    assert_contains(huge.err, "what one run can take");
    assert_int_equal(count_files("."), 1);
    write_file(OUT, "mine");
    assert_status(segment("--quiet"), 2);
    assert_string_equal(read_file(OUT), "mine");
}

static void a_file_of_the_first_format_is_still_read(void **state) {
    (void)state;
    char *text = NULL;
    assert_int_equal(pk_summarize_segments(PK_TEST_SOURCE_DIR "/tests/samples/segments_1.gpkg",
                                           PK_SUMMARY_TEXT, &text, NULL),
                     PK_OK);
    assert_contains(defer(text, free), "pockets          1 left");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(an_island_is_described_in_three_layers),
        sandbox_test(sides_follow_the_direction_of_each_line),
        sandbox_test(a_strait_is_one_neck_between_two_features),
        sandbox_test(pockets_are_valid_and_segments_add_up),
        sandbox_test(an_islet_in_a_lagoon_is_a_hole_in_its_pocket),
        sandbox_test(points_alone_give_empty_layers),
        sandbox_test(a_refusal_leaves_no_file),
        sandbox_test(a_file_of_the_first_format_is_still_read),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
