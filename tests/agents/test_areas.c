/* Merging, collapsing and moving polygons, through the command. At 1:500,000 a millimetre is
 * 500 m, and ε is 175 m. */
#include "support/judge.h"

static const char *const IN = "in.gpkg";
static const char *const MAP = "map.gpkg";

static const char *box(int west, int south, int east, int north) {
    return text_of("POLYGON ((%d %d, %d %d, %d %d, %d %d, %d %d))", west, south, east, south, east,
                   north, west, north, west, south);
}

static void assert_promises_kept(const char *path) {
    const char *broken = query_text(
        path, "SELECT coalesce(group_concat(constraint_name || ': ' || reason), '') FROM "
              "perkal_violations WHERE constraint_name IN "
              "('shift', 'crossings', 'sides', 'connections', 'missing', 'invalid')");
    assert_string_equal(broken, "");
}

/* Generalizes, and sees that the checks, an audit and a replay all agree. */
static void generalize(const char *layers, const char *replayed_layer) {
    write_file("rules.yaml", text_of("version: 1\nscale: 1:500000\nlayers: {%s}\n", layers));
    assert_status(run_perkal("generalize", IN, "--rules", "rules.yaml", "-o", MAP, "--overwrite"),
                  0);
    assert_promises_kept(MAP);
    run_perkal("audit", IN, MAP, "--rules", "rules.yaml", "-o", "audit.gpkg", "--overwrite");
    assert_promises_kept("audit.gpkg");
    assert_status(run_perkal("replay", IN, "--history", MAP, "-o", "again.gpkg", "--overwrite"), 0);
    const char *shapes =
        text_of("SELECT coalesce(group_concat(hex(geom)), '') FROM %s", replayed_layer);
    assert_string_equal(query_text("again.gpkg", shapes), query_text(MAP, shapes));
}

static const char *fate_of(const char *layer, int id) {
    return query_text(MAP, text_of("SELECT fate || coalesce(' ' || into_layer || ':' || "
                                   "into_feature_id, '') FROM perkal_lineage WHERE layer = '%s' "
                                   "AND feature_id = %d",
                                   layer, id));
}

static const char *explained(const char *feature) {
    return run_perkal("explain", MAP, "--feature", feature).out;
}

/* The worked case of Blana (2022): each square is 0.64 km², under the minimum of 1 km². */
static void size_is_judged_after_merging(void **state) {
    (void)state;
    write_features(IN, "towns", {box(0, 0, 800, 800), NULL}, {box(900, 0, 1700, 800), NULL});
    generalize("towns: {merge: {within: 125m}, constraints: {size: {min_area: 4mm2}}}", "towns");
    assert_string_equal(fate_of("towns", 2), "merged towns:1");
    assert_near(area_of(read_feature(MAP, "towns", 1)), 1.36e6, 1);
    assert_contains(explained("towns:2"), "merge");
}

static void a_corner_that_a_merge_makes_is_smoothed(void **state) {
    (void)state;
    write_features(IN, "land", {box(0, 0, 600, 600), NULL}, {box(950, 200, 1150, 400), NULL},
                   {box(50, 900, 150, 1000), NULL});
    generalize("land: {merge: {within: 1mm}}", "land");
    assert_int_equal(count_rows(MAP, "land"), 1);
    assert_int_equal(count_rows(MAP, "perkal_violations WHERE binding"), 0);
}

static void the_largest_inherits_and_keys_must_agree(void **state) {
    (void)state;
    write_features(IN, "towns", {box(0, 0, 800, 800), "name=a"},
                   {box(1200, 0, 3000, 800), "name=a"}, {box(3400, 0, 4200, 800), "name=b"});
    generalize("towns: {merge: {within: 1mm}, group_by: [name]}", "towns");
    assert_string_equal(fate_of("towns", 1), "merged towns:2");
    assert_string_equal(fate_of("towns", 3), "kept");
    assert_int_equal(count_rows(MAP, "perkal_violations WHERE constraint_name IN ('loss', 'area')"),
                     0);
}

static void a_road_parts_polygons_unless_roads_run_through_them(void **state) {
    (void)state;
    write_features(IN, "towns", {box(0, 0, 2000, 2000), NULL}, {box(2400, 0, 4000, 2000), NULL});
    write_features(IN, "roads", {"LINESTRING (2200 -2000, 2200 4000)", "way=1"},
                   {"LINESTRING (1000 -2000, 1000 4000)", "way=2"});
    generalize("towns: {merge: {within: 1mm}}, roads: {keep: way = 1}", "towns");
    assert_string_equal(fate_of("towns", 2), "kept");
    assert_contains(explained("towns:2"), "roads:1 is in the way");
    generalize("towns: {merge: {within: 1mm}}, roads: {}", "towns");
    assert_string_equal(fate_of("towns", 2), "merged towns:1");
    generalize("towns: {merge: {within: 1mm, across: []}}, roads: {}", "towns");
    assert_string_equal(fate_of("towns", 2), "kept");
    generalize("towns: {merge: {within: 1mm, across: [roads]}}, roads: {keep: way = 1}", "towns");
    assert_string_equal(fate_of("towns", 2), "merged towns:1");
}

static void a_forest_merges_across_what_it_overprints(void **state) {
    (void)state;
    write_features(IN, "forest", {box(0, 0, 2000, 2000), NULL}, {box(2400, 0, 4000, 2000), NULL});
    write_features(IN, "roads", {"LINESTRING (2200 -2000, 2200 4000)", NULL});
    write_features(IN, "parks", {box(2050, -1000, 2350, 3000), NULL});
    generalize("forest: {merge: {within: 1mm}}, roads: {}, parks: {}", "forest");
    assert_string_equal(fate_of("forest", 2), "kept");
    generalize("forest: {merge: {within: 1mm}, constraints: {legibility: {clear_of: [forest]}}}, "
               "roads: {}, parks: {}",
               "forest");
    assert_string_equal(fate_of("forest", 2), "merged forest:1");
    assert_near(area_of(read_feature(MAP, "forest", 1)), 8e6, 1);
}

static void a_line_that_overprints_holds_no_small_ring(void **state) {
    (void)state;
    write_features(IN, "forest", {box(0, 0, 400, 400), NULL},
                   {"POLYGON ((2000 0, 5000 0, 5000 3000, 2000 3000, 2000 0), "
                    "(3000 1000, 3000 1400, 3400 1400, 3400 1000, 3000 1000))",
                    NULL});
    write_features(IN, "roads", {"LINESTRING (200 200, 3200 1200)", NULL});
    generalize("forest: {constraints: {size: {min_area: 4mm2}}}, roads: {}", "forest");
    assert_string_equal(fate_of("forest", 1), "kept");
    generalize("forest: {constraints: {size: {min_area: 4mm2}, legibility: {clear_of: [forest]}}}, "
               "roads: {}",
               "forest");
    assert_string_equal(fate_of("forest", 1), "eliminated");
    assert_near(area_of(read_feature(MAP, "forest", 2)), 9e6, 1);
    assert_int_equal(count_rows(MAP, "perkal_violations WHERE binding"), 0);
}

static void a_relation_binds_layers_that_overprint(void **state) {
    (void)state;
    write_features(IN, "land", {box(0, 0, 400, 400), NULL}, {box(2000, 0, 2400, 400), NULL});
    write_features(IN, "huts", {"POINT (200 200)", NULL});
    generalize("land: {constraints: {size: {min_area: 4mm2}, legibility: {clear_of: [land]}}}, "
               "huts: {}}\nrelations: [{layer: huts, inside: land}]\nsearch: {",
               "land");
    assert_string_equal(fate_of("land", 1), "kept");
    assert_string_equal(fate_of("land", 2), "eliminated");
}

static void an_island_moves_under_a_line_that_it_overprints(void **state) {
    (void)state;
    write_features(IN, "land", {box(0, 0, 3000, 3000), NULL}, {box(3100, 1000, 3700, 1600), NULL});
    write_features(IN, "grid", {"LINESTRING (3400 -2000, 3400 5000)", NULL});
    generalize("land: {constraints: {legibility: {move_islands: true, clear_of: [land]}}}, "
               "grid: {}",
               "land");
    assert_near(distance_between(read_feature(MAP, "land", 2), shape_from_wkt("POINT (3000 1300)")),
                175, 1);
}

static void a_centre_line_has_no_branch_to_what_it_overprints(void **state) {
    (void)state;
    write_features(IN, "banks", {box(0, 0, 4000, 100), NULL});
    write_features(IN, "rivers", {"LINESTRING (-2000 50, 0 50)", NULL});
    write_features(IN, "grid", {"LINESTRING (2000 -2000, 2000 0)", NULL});
    generalize("banks: {constraints: {size: {too_thin: {to_line: rivers}}}}, rivers: {}, "
               "grid: {constraints: {legibility: {clear_of: [grid]}}}",
               "rivers");
    shape line = read_feature(MAP, "rivers", 2);
    assert_near(distance_between(line, read_feature(MAP, "rivers", 1)), 0, 1e-9);
    assert_near(distance_between(line, read_feature(MAP, "grid", 1)), 50, 10);
}

/* Parts that share an edge, fills that overlap, and a part in a hole that closes. */
static void an_amalgam_is_one_polygon_however_its_pieces_meet(void **state) {
    (void)state;
    write_features(IN, "towns", {box(0, 0, 2000, 2000), NULL}, {box(2000, 0, 4000, 2000), NULL},
                   {box(0, 2200, 1900, 4000), NULL},
                   {"MULTIPOLYGON (((2100 2200, 4000 2200, 4000 4000, 2100 4000, 2100 2200), "
                    "(2400 2500, 2400 3700, 3700 3700, 3700 2500, 2400 2500)), "
                    "((3000 3050, 3100 3050, 3100 3150, 3000 3150, 3000 3050)))",
                    NULL});
    generalize("towns: {merge: {within: 1mm}, constraints: {size: {min_area: 8mm2}}}", "towns");
    assert_int_equal(count_rows(MAP, "towns"), 1);
    shape whole = read_feature(MAP, "towns", 1);
    assert_int_equal(parts_of(whole).count, 1);
    assert_near(area_of(whole), 16e6, 10);
}

static void a_fill_goes_round_a_lake_and_not_over_the_sea(void **state) {
    (void)state;
    write_features(IN, "towns", {box(0, 0, 2000, 3000), NULL}, {box(2900, 0, 4000, 3000), NULL},
                   {box(4900, 0, 6000, 3000), NULL});
    write_features(IN, "lakes", {box(2300, 2000, 2600, 3500), NULL});
    write_features(IN, "land", {box(-900, -900, 4300, 4500), NULL},
                   {box(4600, -900, 7000, 4500), NULL});
    generalize("towns: {merge: {within: 2mm}}, lakes: {}, land: {}", "towns");
    assert_string_equal(fate_of("towns", 2), "merged towns:1");
    assert_string_equal(fate_of("towns", 3), "kept");
}

static void corners_get_a_neck_and_a_courtyard_closes(void **state) {
    (void)state;
    write_features(IN, "towns", {box(0, 0, 2000, 2000), NULL}, {box(2340, 2340, 4000, 4000), NULL},
                   {"POLYGON ((9000 0, 11000 0, 11000 600, 9600 600, 9600 1400, 11000 1400, "
                    "11000 2000, 9000 2000, 9000 0))",
                    NULL},
                   {box(11100, 0, 12000, 2000), NULL});
    generalize("towns: {merge: {within: 1mm}, constraints: {size: {min_area: 6mm2}}}", "towns");
    assert_string_equal(fate_of("towns", 2), "merged towns:1");
    assert_int_equal(
        count_rows(MAP, "perkal_violations WHERE constraint_name IN ('separation', 'holes')"), 0);
    assert_near(area_of(read_feature(MAP, "towns", 3)), 6e6, 1);
}

static void a_merged_group_that_is_still_small_becomes_a_point(void **state) {
    (void)state;
    write_features(IN, "towns", {box(0, 0, 400, 400), NULL}, {box(500, 0, 800, 400), NULL});
    write_features(IN, "places", {"POINT (9000 9000)", NULL});
    generalize("towns: {merge: {within: 1mm}, constraints: {size: {min_area: 4mm2, too_small: "
               "{to_point: places}}}}, places: {}",
               "places");
    assert_string_equal(fate_of("towns", 1), "collapsed places:2");
    assert_near(distance_between(read_feature(MAP, "places", 2), shape_from_wkt("POINT (400 200)")),
                0, 0.01);
    assert_contains(explained("towns:1"), "point");
}

static void ribbons_become_lines_that_join_their_streams(void **state) {
    (void)state;
    write_features(IN, "banks", {box(0, 0, 4000, 100), NULL}, {box(4000, 0, 8000, 100), NULL},
                   {box(0, 5000, 2000, 7000), NULL});
    write_features(IN, "rivers", {"LINESTRING (-2000 50, 0 50)", NULL},
                   {"LINESTRING (2000 -2000, 2000 0)", NULL});
    generalize("banks: {constraints: {size: {too_thin: {to_line: rivers}}}}, rivers: {}", "rivers");
    assert_string_equal(fate_of("banks", 1), "collapsed rivers:3");
    assert_string_equal(fate_of("banks", 3), "kept");
    shape line = read_feature(MAP, "rivers", 3);
    for (size_t id = 1; id <= 4; id++)
        assert_near(distance_between(line, read_feature(MAP, "rivers", id)), 0, 1e-9);
    assert_near(distance_between(line, shape_from_wkt("POINT (1000 50)")), 0, 10);
}

static void the_smaller_island_moves_if_it_has_not_far_to_go(void **state) {
    (void)state;
    write_features(IN, "land", {box(0, 0, 3000, 3000), NULL}, {box(3100, 1000, 3700, 1600), NULL},
                   {box(-620, 1000, -20, 1600), NULL});
    generalize("land: {constraints: {legibility: {move_islands: true}}}", "land");
    assert_near(distance_between(read_feature(MAP, "land", 2), shape_from_wkt("POINT (3000 1300)")),
                175, 1);
    assert_near(area_of(read_feature(MAP, "land", 2)), 360000, 1);
    assert_int_equal(count_rows(MAP,
                                "perkal_states WHERE operator = 'move_island' AND NOT accepted "
                                "AND reason LIKE '%too far'"),
                     1);
}

static void a_part_that_moves_leaves_the_other_parts_their_shift(void **state) {
    (void)state;
    write_features(IN, "land",
                   {"MULTIPOLYGON (((0 0, 3000 0, 3000 3000, 0 3000, 0 0)), "
                    "((3100 1000, 3700 1000, 3700 1600, 3100 1600, 3100 1000)))",
                    NULL});
    generalize("land: {constraints: {legibility: {move_islands: true}}}", "land");
    shape_list parts = parts_of(read_feature(MAP, "land", 1));
    assert_true(distance_between(parts.items[0], parts.items[1]) >= 149);
    assert_int_equal(count_rows(MAP, "perkal_revisions WHERE NOT after_edits"), 0);
}

/* The strip between 1 and 2 is two small parts of other features, and each gets the nearer. */
static void neighbours_may_meet_across_several_specks(void **state) {
    (void)state;
    write_features(IN, "land", {box(0, 0, 2000, 300), NULL}, {box(2200, 0, 4200, 300), NULL},
                   {"MULTIPOLYGON (((2000 0, 2100 50, 2100 250, 2000 300, 2000 0)), "
                    "((0 5000, 2000 5000, 2000 7000, 0 7000, 0 5000)))",
                    NULL},
                   {"MULTIPOLYGON (((2200 0, 2200 300, 2100 250, 2100 50, 2200 0)), "
                    "((5000 5000, 7000 5000, 7000 7000, 5000 7000, 5000 5000)))",
                    NULL});
    generalize("land: {constraints: {size: {too_small: eliminate}}}", "land");
    assert_true(shapes_meet(read_feature(MAP, "land", 1), read_feature(MAP, "land", 2)));
}

static void a_missing_layer_is_refused(void **state) {
    (void)state;
    write_features(IN, "towns", {box(0, 0, 400, 400), NULL});
    const char *const settings[] = {
        "merge: {within: 1mm, across: [nowhere]}",
        "constraints: {size: {too_small: {to_point: nowhere}}}",
        "overrides: [{where: uid = 1, constraints: {size: {too_thin: {to_line: nowhere}}}}]"};
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        write_file("rules.yaml",
                   text_of("version: 1\nscale: 1:500000\nlayers: {towns: {%s}}\n", settings[i]));
        command_result result = run_perkal("generalize", IN, "--rules", "rules.yaml", "-o", MAP);
        assert_status(result, 2);
        assert_contains(result.err, "rules.yaml:3");
        assert_contains(result.err, "nowhere");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(size_is_judged_after_merging),
        sandbox_test(a_corner_that_a_merge_makes_is_smoothed),
        sandbox_test(the_largest_inherits_and_keys_must_agree),
        sandbox_test(a_road_parts_polygons_unless_roads_run_through_them),
        sandbox_test(a_forest_merges_across_what_it_overprints),
        sandbox_test(a_line_that_overprints_holds_no_small_ring),
        sandbox_test(a_relation_binds_layers_that_overprint),
        sandbox_test(an_island_moves_under_a_line_that_it_overprints),
        sandbox_test(a_centre_line_has_no_branch_to_what_it_overprints),
        sandbox_test(an_amalgam_is_one_polygon_however_its_pieces_meet),
        sandbox_test(a_fill_goes_round_a_lake_and_not_over_the_sea),
        sandbox_test(corners_get_a_neck_and_a_courtyard_closes),
        sandbox_test(a_merged_group_that_is_still_small_becomes_a_point),
        sandbox_test(ribbons_become_lines_that_join_their_streams),
        sandbox_test(the_smaller_island_moves_if_it_has_not_far_to_go),
        sandbox_test(a_part_that_moves_leaves_the_other_parts_their_shift),
        sandbox_test(neighbours_may_meet_across_several_specks),
        sandbox_test(a_missing_layer_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
