/* Dirty coverages and odd geometry, through the command. At 1:1,000,000 snap is 20 m. */
#include <sqlite3.h>
#include <stdio.h>

#include "support/judge.h"
#include "support/terrain.h"

static const char *const IN = "in.gpkg";
static const char *const MAP = "map.gpkg";

static void assert_sound(const char *path) {
    assert_string_equal(
        query_text(path, "SELECT coalesce(group_concat(constraint_name), '') FROM "
                         "perkal_violations WHERE constraint_name IN ('invalid', 'shift', "
                         "'crossings', 'sides', 'connections', 'missing')"),
        "");
}

/* Generalizes, sees that the checks, an audit and a replay agree, and returns the summary. */
static const char *generalize(const char *rules) {
    write_file("rules.yaml", text_of("version: 1\nscale: 1:1000000\n%s\n", rules));
    command_result run =
        run_perkal("generalize", IN, "--rules", "rules.yaml", "-o", MAP, "--overwrite");
    assert_in_range(run.status, 0, 1);
    assert_sound(MAP);
    run_perkal("audit", IN, MAP, "--rules", "rules.yaml", "-o", "audit.gpkg", "--overwrite");
    assert_sound("audit.gpkg");
    assert_status(run_perkal("replay", IN, "--history", MAP, "-o", "again.gpkg", "--overwrite"), 0);
    const char *shapes = "SELECT group_concat(hex(geom)) FROM land";
    assert_string_equal(query_text("again.gpkg", shapes), query_text(MAP, shapes));
    return run.out;
}

static double area(const char *layer, size_t id) {
    return area_of(read_feature(MAP, layer, id));
}

static size_t actions(const char *operation) {
    return count_rows(MAP, text_of("perkal_states WHERE operator = '%s'", operation));
}

static size_t slivers_left(void) {
    return count_rows(MAP, "perkal_violations WHERE constraint_name IN ('gaps', 'overlaps')");
}

static void the_earlier_outline_stays_where_two_cross(void **state) {
    (void)state;
    write_features(IN, "land", {wkt_of_box(0, 0, 4000, 4000), NULL},
                   {"POLYGON ((4000 0, 8000 0, 8000 4000, 4000 4000, 4010 3000, 3990 1000, "
                    "4000 0))",
                    NULL});
    assert_contains(generalize(""), "land: 1 gap closed");
    assert_near(area("land", 1), 16e6, 1e-3);
    assert_near(area("land", 2), 16e6, 1e-3);
    assert_int_equal(slivers_left(), 0);
    assert_contains(run_perkal("explain", MAP, "--feature", "land:2").out, "almost matches");
}

static void an_open_gap_closes_within_snap_and_not_beyond(void **state) {
    (void)state;
    write_features(IN, "land", {wkt_of_box(0, 0, 4000, 4000), NULL},
                   {wkt_of_box(4015, 1000, 8000, 5000), NULL});
    generalize("");
    assert_near(distance_between(read_feature(MAP, "land", 1), read_feature(MAP, "land", 2)), 0, 0);
    generalize("constraints: {topology: {snap: 0.01mm}}");
    assert_int_equal(actions("snap"), 0);
}

static void a_wider_snap_is_excused_by_the_checks(void **state) {
    (void)state;
    write_features(IN, "land", {wkt_of_box(0, 0, 4000, 4000), NULL},
                   {wkt_of_box(4060, 0, 8000, 4000), NULL});
    generalize("constraints: {topology: {snap: 0.08mm}}");
    assert_near(area("land", 1) + area("land", 2), 32e6, 1e-3);
}

/* The speck's middle vertex misses its neighbour's slanting edge by a rounding error. */
static void a_speck_fuses_with_its_heir_across_a_rounding_error(void **state) {
    (void)state;
    write_features(IN, "land", {"POLYGON ((0 0, 9000 3000, 0 9000, 0 0))", NULL},
                   {"MULTIPOLYGON (((0 0, 400 -300, 400 133.333333333332, 0 0)), "
                    "((20000 0, 24000 0, 24000 4000, 20000 0)))",
                    NULL});
    generalize("");
    assert_int_equal(count_rows(MAP, "perkal_removals WHERE into_feature_id = 1"), 1);
    assert_int_equal(GEOSGetNumGeometries_r(geos(), read_feature(MAP, "land", 1)), 1);
}

static void parts_that_only_rounding_keeps_apart_become_one(void **state) {
    (void)state;
    write_features(IN, "land",
                   {"MULTIPOLYGON (((0 0, 4000 0, 4000 4000, 0 4000, 0 0)), ((4000.000000001 0, "
                    "8000 0, 8000 4000, 4000.000000001 4000, 4000.000000001 0)))",
                    NULL},
                   {"POLYGON ((0 9000, 4000 9000, 2000 11000, 4000 13000, 0 13000, "
                    "1999.999999999 11000, 0 9000))",
                    NULL});
    generalize("");
    assert_int_equal(GEOSGetNumGeometries_r(geos(), read_feature(MAP, "land", 1)), 1);
    assert_near(area("land", 1), 32e6, 1);
    assert_int_equal(actions("mend"), 2);
}

static void an_overlap_too_thin_to_read_is_removed_and_not_widened(void **state) {
    (void)state;
    write_features(IN, "land", {wkt_of_box(0, 0, 4000, 6000), NULL},
                   {"POLYGON ((4000 0, 8000 0, 8000 6000, 4000 6000, 3990 5900, 3900 5000, "
                    "3900 1000, 3990 100, 4000 0))",
                    NULL});
    assert_contains(generalize(""), "land: 1 overlap removed");
    assert_near(area("land", 1) + area("land", 2), 48e6, 1e-3);
    assert_int_equal(slivers_left(), 0);
    generalize("constraints: {topology: {snap: 0mm}}");
    assert_int_equal(actions("snap"), 0);
}

static void the_outline_on_which_a_road_ends_stays(void **state) {
    (void)state;
    write_features(IN, "forest", {wkt_of_box(2000, 1000, 4000, 5000), NULL});
    write_features(IN, "land",
                   {"POLYGON ((0 0, 4000 0, 4000 1000, 4012 3000, 4000 5000, 4000 6000, 0 6000, "
                    "0 0))",
                    NULL});
    write_features(IN, "roads", {"LINESTRING (4012 3000, 9000 3000)", NULL});
    generalize("");
    assert_true(actions("snap") > 0);
    assert_true(shapes_meet(read_feature(MAP, "roads", 1), read_feature(MAP, "land", 1)));
}

static void a_town_in_a_sliver_keeps_its_district(void **state) {
    (void)state;
    write_features(IN, "forest", {wkt_of_box(0, 0, 4015, 6000), NULL});
    write_features(IN, "land", {wkt_of_box(0, 0, 4000, 6000), NULL},
                   {wkt_of_box(4000, 0, 8000, 6000), NULL});
    write_features(IN, "towns", {"POINT (4005 3000)", NULL});
    generalize("");
    assert_true(shapes_meet(read_feature(MAP, "towns", 1), read_feature(MAP, "land", 2)));
    assert_true(shapes_meet(read_feature(MAP, "towns", 1), read_feature(MAP, "forest", 1)));
}

static void what_merely_lies_close_is_not_joined(void **state) {
    (void)state;
    write_features(IN, "land", {wkt_of_box(0, 0, 4000, 4000), NULL},
                   {"POLYGON ((4010 2000, 6000 0, 6000 4000, 4010 2200, 4010 2000))", NULL},
                   {wkt_of_box(-10, 0, 0, 4000), NULL}, {wkt_of_box(-4000, 0, -10, 4000), NULL});
    write_features(IN, "lakes", {wkt_of_box(0, 4010, 4000, 8000), NULL});
    write_features(IN, "roads", {"LINESTRING (0 -10, 4000 -10)", NULL});
    generalize("");
    assert_int_equal(actions("snap"), 0);
}

static void a_pond_with_a_thin_tail_is_no_sliver(void **state) {
    (void)state;
    write_features(IN, "land", {wkt_of_box(0, 0, 4000, 90000), NULL},
                   {"POLYGON ((4000 0, 8000 0, 8000 90000, 4000 90000, 4001 2000, 4800 2000, "
                    "4800 1200, 4001 1200, 4000 0))",
                    NULL});
    generalize("");
    assert_true(distance_between(shape_of_point((pk_point){4400, 1600}),
                                 collection_of(read_layer(MAP, "land"))) > 100);
}

static void districts_line_up_with_the_provinces_that_outrank_them(void **state) {
    (void)state;
    write_features(IN, "land", {wkt_of_box(5, -4, 4008, 2000), NULL},
                   {wkt_of_box(5, 2003, 4008, 4006), NULL},
                   {wkt_of_box(4008, -4, 7995, 4006), NULL});
    write_features(IN, "provinces", {wkt_of_box(0, 0, 4000, 4000), NULL},
                   {wkt_of_box(4000, 0, 8000, 4000), NULL});
    generalize("layers: {land: {priority: 1}, provinces: {priority: 2}}");
    assert_near(area("land", 1) + area("land", 2), area("provinces", 1), 1e-3);
    assert_near(area("land", 3), area("provinces", 2), 1e-3);
    assert_near(area("provinces", 2), 16e6, 2e3);
}

/* Each polygon has all its vertices moved on its own, so no edge is shared. */
static void a_shaken_coverage_is_whole_again(void **state) {
    (void)state;
    for (uint64_t seed = 1; seed <= seed_count(2); seed++) {
        rng random = {seed};
        shape_list cells = random_coverage(&random, 3, 4000, 60);
        shape_list shaken = {0};
        for (size_t c = 0; c < cells.count; c++) {
            pk_line ring = line_of(cells.items[c]);
            for (size_t i = 1; i < ring.count; i++)
                ring.points[i] = (pk_point){ring.points[i].x + random_between(&random, -5, 5),
                                            ring.points[i].y + random_between(&random, -5, 5)};
            ring.points[0] = ring.points[ring.count - 1];
            add_shape(&shaken, shape_of_ring(ring));
        }
        (void)remove(IN);
        write_shapes(IN, "land", shaken);
        generalize("");
        assert_int_equal(slivers_left(), 0);
    }
}

static void invalid_polygons_keep_the_ground_that_they_enclose(void **state) {
    (void)state;
    write_features(
        IN, "land", {"POLYGON ((0 0, 4000 4000, 4000 0, 0 4000, 0 0))", NULL},
        {"POLYGON ((10000 0, 14000 0, 14000 4000, 14000 9000, 14000 4000, 10000 4000, 10000 0))",
         NULL},
        {"MULTIPOLYGON (((20000 0, 24000 0, 24000 4000, 20000 4000, 20000 0)), "
         "((22000 0, 26000 0, 26000 4000, 22000 4000, 22000 0)))",
         NULL},
        {"MULTIPOLYGON (((30000 0, 34000 0, 34000 4000, 30000 4000, 30000 0)), "
         "((31000 1000, 32000 1000, 32000 2000, 31000 1000)))",
         NULL},
        {"POLYGON ((40000 0, 41000 0, 42000 0, 40000 0))", NULL});
    assert_contains(generalize(""), "5 invalid polygons");
    const double areas[] = {8e6, 16e6, 24e6, 16e6};
    for (size_t i = 0; i < COUNT_OF(areas); i++)
        assert_near(area("land", i + 1), areas[i], 0.02 * areas[i]);
    assert_string_equal(
        query_text(MAP, "SELECT fate || ' ' || rule FROM perkal_lineage WHERE feature_id = 5"),
        "eliminated topology.valid");
}

static void odd_but_valid_features_all_come_out(void **state) {
    (void)state;
    write_features(
        IN, "land", {"POLYGON EMPTY", NULL},
        {"POLYGON ((0 0, 0 0, 6000 0, 6000 6000, 0 6000, 0 0), (0 3000, 3000 2000, 3000 4000, "
         "0 3000))",
         NULL},
        {"MULTIPOLYGON (((10000 0, 12000 0, 12000 2000, 10000 2000, 10000 0)), "
         "((12000 2000, 14000 2000, 14000 4000, 12000 4000, 12000 2000)))",
         NULL},
        {wkt_of_box(20000, 0, 24000, 4000), NULL}, {wkt_of_box(20000, 0, 24000, 4000), NULL},
        {"GEOMETRYCOLLECTION (POINT (30000 9000), LINESTRING (30000 7000, 34000 7000), "
         "POLYGON ((30000 0, 34000 0, 34000 4000, 30000 4000, 30000 0)))",
         NULL},
        {"LINESTRING (40000 0, 44000 4000, 44000 0, 40000 4000)", NULL},
        {"LINESTRING (50000 0, 52000 0, 52000 3000, 52000 0, 54000 0)", NULL},
        {"LINESTRING (60000 0, 62000 0, 62000 1200, 63200 1200, 63200 0, 66000 0)", NULL},
        {wkt_of_box(62200, 200, 63000, 1000), NULL});
    assert_contains(generalize(""), "nothing to draw");
    assert_int_equal(count_rows(MAP, "land"), 10);
    assert_int_equal(actions("mend") + actions("snap"), 0);
    assert_near(area("land", 4), area("land", 5), 0);
}

static void a_damaged_feature_keeps_its_row(void **state) {
    (void)state;
    write_features(IN, "land", {wkt_of_box(0, 0, 4000, 4000), NULL},
                   {wkt_of_box(9000, 0, 14000, 4000), NULL});
    sqlite3 *database = NULL;
    assert_int_equal(sqlite3_open(IN, &database), SQLITE_OK);
    sqlite3_db_config(database, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, NULL);
    assert_int_equal(sqlite3_exec(database,
                                  "UPDATE land SET geom = substr(geom, 1, 60) WHERE rowid = 1",
                                  NULL, NULL, NULL),
                     SQLITE_OK);
    sqlite3_close(database);
    assert_status(run_perkal("generalize", IN, "--scale", "1:1000000", "-o", MAP), 0);
    assert_int_equal(count_rows(MAP, "land"), 2);
    assert_int_equal(count_rows(MAP, "perkal_lineage WHERE note LIKE 'damaged%'"), 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(the_earlier_outline_stays_where_two_cross),
        sandbox_test(an_open_gap_closes_within_snap_and_not_beyond),
        sandbox_test(a_wider_snap_is_excused_by_the_checks),
        sandbox_test(a_speck_fuses_with_its_heir_across_a_rounding_error),
        sandbox_test(parts_that_only_rounding_keeps_apart_become_one),
        sandbox_test(an_overlap_too_thin_to_read_is_removed_and_not_widened),
        sandbox_test(the_outline_on_which_a_road_ends_stays),
        sandbox_test(a_town_in_a_sliver_keeps_its_district),
        sandbox_test(what_merely_lies_close_is_not_joined),
        sandbox_test(a_pond_with_a_thin_tail_is_no_sliver),
        sandbox_test(districts_line_up_with_the_provinces_that_outrank_them),
        sandbox_test(a_shaken_coverage_is_whole_again),
        sandbox_test(invalid_polygons_keep_the_ground_that_they_enclose),
        sandbox_test(odd_but_valid_features_all_come_out),
        sandbox_test(a_damaged_feature_keeps_its_row),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
