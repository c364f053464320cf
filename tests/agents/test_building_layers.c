/* What a layer of buildings may hold, what its rules may say, and another tool's buildings. */
#include <stdio.h>
#include <string.h>

#include "support/town.h"

static size_t faults(const char *name) {
    return count_rows("audit.gpkg",
                      text_of("perkal_violations WHERE constraint_name = '%s'", name));
}

static void no_dirty_footprint_ends_the_run_or_vanishes(void **state) {
    (void)state;
    houses all = {0};
    add_house(&all, rectangle_wkt(0, 0, 30, 30), NULL);
    add_house(&all, rectangle_wkt(0, 0, 30, 30), NULL);
    add_house(&all, rectangle_wkt(200, 0, 30, 30), NULL);
    add_house(&all, rectangle_wkt(210, 10, 30, 30), NULL);
    add_house(&all, "POLYGON ((400 0, 430 30, 430 0, 400 30, 400 0))", NULL);
    add_house(&all,
              "MULTIPOLYGON (((600 0, 610 0, 610 9, 600 9, 600 0)),"
              " ((800 0, 810 0, 810 9, 800 9, 800 0)))",
              NULL);
    add_house(&all, "POINT (1000 0)", NULL);
    write_houses(&all);
    write_town_rules("");
    command_result run =
        run_perkal("generalize", TOWN, "--rules", TOWN_RULES, "-o", TOWN_MAP, "--strict");
    assert_status(run, 0);
    assert_contains(run.err, "no polygons, such as feature 7");
    assert_int_equal(count_rows(TOWN_MAP, "perkal_lineage"), 7);
    assert_int_equal(count_rows(TOWN_MAP, "perkal_lineage WHERE fate = 'eliminated'"), 0);
    shape_list map = standing();
    for (size_t i = 0; i < 6; i++) {
        double nearest = 1e9;
        for (size_t k = 0; k < map.count; k++) {
            assert_int_equal(GEOSisValid_r(geos(), map.items[k]), 1);
            nearest =
                pk_min(nearest, distance_between(shape_of_point((pk_point){200 * (double)i, 0}),
                                                 map.items[k]));
        }
        assert_between(nearest, 0, 15);
    }
}

static void a_small_building_becomes_a_turned_square(void **state) {
    (void)state;
    houses all = {0};
    add_house(&all, "POLYGON ((0 0, 12 9, 9 13, -3 4, 0 0))", NULL);
    add_house(&all, rectangle_wkt(300, 0, 50, 40), NULL);
    write_houses(&all);
    generalize_town("    overrides:\n"
                    "      - {where: 'true', constraints: {size: {too_small: {to_point: huts}}}}\n"
                    "  huts: {constraints: {legibility: {symbol_size: 0.6mm}}}\n");
    assert_int_equal(standing().count, 1);
    assert_near(query_number(TOWN_MAP, "SELECT direction_deg FROM huts"), 53.13, 0.1);
    assert_int_equal(count_rows(TOWN_MAP, "layer_styles WHERE f_table_name = 'huts' AND "
                                          "styleQML LIKE '%direction_deg%'"),
                     1);
    assert_status(run_perkal("report", TOWN_MAP, "-o", "map.svg"), 0);
    assert_null(strstr(read_file("map.svg"), "<circle"));
}

static void typified_points_are_in_the_lineage_and_the_summary(void **state) {
    (void)state;
    houses all = {0};
    add_row(&all, 0, 0, 14, 10);
    write_houses(&all);
    write_town_rules("    overrides:\n"
                     "      - {where: 'true', constraints: {size: {too_small: {to_point: huts}}}}\n"
                     "  huts:\n    points: {colliding: typify}\n"
                     "    constraints: {legibility: {symbol_size: 0.6mm}}\n");
    command_result run = run_perkal("generalize", TOWN, "--rules", TOWN_RULES, "-o", TOWN_MAP);
    assert_status(run, 0);
    size_t left = count_rows(TOWN_MAP, "huts");
    assert_between((double)left, 3, 5);
    assert_int_equal(count_rows(TOWN_MAP, "perkal_lineage"), 10);
    assert_int_equal(count_rows(TOWN_MAP, "perkal_lineage WHERE into_layer = 'huts' AND "
                                          "into_feature_id NOT IN (SELECT fid FROM huts)"),
                     0);
    assert_contains(run.out, text_of("huts: %zu features", 10 - left));
}

static void buildings_are_drawn_over_contours_and_under_roads(void **state) {
    (void)state;
    write_features(TOWN, "buildings", {rectangle_wkt(0, 50, 30, 30), "kind=house"});
    write_features(TOWN, "roads", {"LINESTRING (-500 0, 500 0)", NULL});
    write_features(TOWN, "contours", {"LINESTRING (-500 55, 500 55)", NULL});
    generalize_town("  contours: {constraints: {legibility: {clear_of: [contours]}}}\n");
    assert_status(run_perkal("report", TOWN_MAP, "-o", "map.svg"), 0);
    const char *contours = strstr(read_file("map.svg"), "data-layer=\"contours\"");
    require(contours, "no contours");
    const char *buildings = strstr(contours, "data-layer=\"buildings\"");
    require(buildings, "no buildings after them");
    assert_contains(buildings, "data-layer=\"roads\"");
}

static void protect_holds_in_any_layer(void **state) {
    (void)state;
    write_features(TOWN, "lakes", {rectangle_wkt(0, 0, 10, 10), "name=Holy"},
                   {rectangle_wkt(500, 0, 10, 10), "name=Pond"});
    write_features(TOWN, "rivers", {"LINESTRING (0 500, 60 500)", "name=Holy"},
                   {"LINESTRING (500 500, 560 500)", "name=Ditch"});
    write_features(TOWN, "places", {"POINT (0 900)", "name=Big;size=9"},
                   {"POINT (5 900)", "name=Holy;size=1"}, {"POINT (900 900)", "name=Far;size=2"});
    write_file(TOWN_RULES,
               "scale: 1:50000\n"
               "layers:\n"
               "  lakes: {protect: name = 'Holy'}\n"
               "  rivers: {protect: name = 'Holy', constraints: {size: {min_length: 4mm}}}\n"
               "  places:\n"
               "    protect: name = 'Holy'\n"
               "    keep: size > 1\n"
               "    rank: {field: size}\n"
               "    select: {count: 2}\n");
    assert_status(run_perkal("generalize", TOWN, "--rules", TOWN_RULES, "-o", TOWN_MAP), 0);
    assert_string_equal(query_text(TOWN_MAP, "SELECT group_concat(name) FROM lakes"), "Holy");
    assert_string_equal(query_text(TOWN_MAP, "SELECT group_concat(name) FROM rivers"), "Holy");
    assert_int_equal(count_rows(TOWN_MAP, "places WHERE name = 'Holy'"), 1);
    assert_int_equal(count_rows(TOWN_MAP, "places WHERE name = 'Far'"), 0);

    write_features("other.gpkg", "lakes", {rectangle_wkt(500, 0, 30, 30), "name=Pond"});
    run_perkal("audit", TOWN, "other.gpkg", "--rules", TOWN_RULES, "-o", "audit.gpkg");
    assert_int_equal(faults("protected"), 3);
}

static void a_built_polygon_keeps_its_corners_as_it_grows(void **state) {
    (void)state;
    write_features(TOWN, "yards", {"POLYGON ((0 0, 12 5, 9.5 11, -2.5 6, 0 0))", NULL});
    write_file(TOWN_RULES, "scale: 1:50000\n"
                           "layers: {yards: {character: built}}\n"
                           "constraints: {size: {too_small: enlarge}}\n");
    assert_status(run_perkal("generalize", TOWN, "--rules", TOWN_RULES, "-o", TOWN_MAP), 0);
    shape yard = read_feature(TOWN_MAP, "yards", 1);
    assert_between(area_of(yard), 625, 700);
    assert_int_equal(count_right_angles(yard), 4);
}

static void the_audit_finds_each_fault_of_another_tool(void **state) {
    (void)state;
    const char *drawn[] = {
        rectangle_wkt(0, 30, 19, 19),
        rectangle_wkt(200, 30, 40, 14),
        "POLYGON ((385 20, 425 20, 425 40, 405 40, 405 45, 385 45, 385 20))",
        "POLYGON ((585 20, 615 20, 617 45, 585 45, 585 20))",
        rectangle_wkt(800, 20, 24, 24),
        rectangle_wkt(1000, 90, 24, 24),
        rectangle_wkt(1200, 30, 24, 24),
        rectangle_wkt(1226, 30, 24, 24),
        rectangle_wkt(1400, -28, 24, 24),
    };
    houses source = {0}, result = {0};
    add_row(&source, 0, 30, 200, 7);
    add_row(&source, 1226, 30, 0, 1);
    add_row(&source, 1400, 10, 0, 1);
    add_row(&source, 0, 900, 30, 4);
    for (size_t i = 0; i < COUNT_OF(drawn); i++)
        add_house(&result, drawn[i], NULL);
    write_houses(&source);
    write_layer("other.gpkg", "buildings", result.items, result.count);
    write_features(TOWN, "roads", {"LINESTRING (-500 0, 1900 0)", NULL});
    write_features("other.gpkg", "roads", {"LINESTRING (-500 0, 1900 0)", NULL});
    write_town_rules("");
    assert_status(run_perkal("audit", TOWN, "other.gpkg", "--rules", TOWN_RULES, "--id", "uid",
                             "-o", "audit.gpkg"),
                  1);
    static const char *const FAULTS[] = {"min_area",     "building_width",     "min_edge",
                                         "squareness",   "building_clearance", "building_shift",
                                         "building_gap", "building_side",      "settlements"};
    for (size_t i = 0; i < COUNT_OF(FAULTS); i++)
        require(faults(FAULTS[i]) == 1U + !strcmp(FAULTS[i], "building_gap"), "%zu faults of %s",
                faults(FAULTS[i]), FAULTS[i]);
    assert_int_equal(faults("buildings_shown"), 4);
}

static void rules_that_cannot_work_are_refused_with_their_place(void **state) {
    (void)state;
    static const char *const WRONG[] = {
        "buildings: {blocks: {built_up: towns}}",
        "buildings: {character: building, blocks: {max_density: 50%}}",
        "buildings: {character: building, blocks: {built_up: buildings}}",
        "buildings: {protect: no_such_field = 1}",
    };
    write_features(TOWN, "buildings", {rectangle_wkt(0, 0, 9, 9), NULL});
    for (size_t i = 0; i < COUNT_OF(WRONG); i++) {
        write_file(TOWN_RULES, text_of("scale: 1:50000\nlayers:\n  %s\n", WRONG[i]));
        command_result run = run_perkal("generalize", TOWN, "--rules", TOWN_RULES, "-o", TOWN_MAP);
        assert_true(run.status > 1);
        assert_contains(run.err, "rules.yaml:3:");
        assert_false(file_exists(TOWN_MAP));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(no_dirty_footprint_ends_the_run_or_vanishes),
        sandbox_test(a_small_building_becomes_a_turned_square),
        sandbox_test(typified_points_are_in_the_lineage_and_the_summary),
        sandbox_test(buildings_are_drawn_over_contours_and_under_roads),
        sandbox_test(protect_holds_in_any_layer),
        sandbox_test(a_built_polygon_keeps_its_corners_as_it_grows),
        sandbox_test(the_audit_finds_each_fault_of_another_tool),
        sandbox_test(rules_that_cannot_work_are_refused_with_their_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
