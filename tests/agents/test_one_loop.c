/* What holds for every kind of agent, through the command. At 1:1,000,000 a millimetre is 1 km. */
#include <math.h>

#include "support/judge.h"
#include "support/terrain.h"

static const char *const IN = "in.gpkg";
static const char *const MAP = "map.gpkg";

/* Generalizes, and sees that a replay gives the same `land`. */
static void generalize(const char *rules) {
    write_file("rules.yaml", text_of("scale: 1:1000000\n%s\n", rules));
    assert_status(run_perkal("generalize", IN, "--rules", "rules.yaml", "-o", MAP, "--overwrite"),
                  0);
    assert_status(run_perkal("replay", IN, "--history", MAP, "-o", "again.gpkg", "--overwrite"), 0);
    const char *shapes = "SELECT quote(group_concat(hex(geom))) FROM land";
    assert_string_equal(query_text("again.gpkg", shapes), query_text(MAP, shapes));
}

static size_t accepted(const char *operation) {
    return count_rows(MAP, text_of("perkal_states WHERE accepted AND operator = '%s'", operation));
}

static size_t binding(const char *path) {
    return count_rows(path, "perkal_violations WHERE binding");
}

static double land_km2(void) {
    shape_list land = read_layer(MAP, "land");
    double area = 0;
    for (size_t i = 0; i < land.count; i++)
        area += land.items[i] ? area_of(land.items[i]) : 0;
    return area / 1e6;
}

static void snapping_stays_within_max_shift(void **state) {
    (void)state;
    write_features(IN, "land", {wkt_of_box(0, 0, 4000, 4000), NULL},
                   {wkt_of_box(4015, 0, 8000, 4000), NULL});
    generalize("");
    assert_int_equal(accepted("snap"), 1);
    generalize("constraints: {accuracy: {max_shift: 0.01mm}}");
    assert_int_equal(accepted("snap"), 0);
    assert_int_equal(count_rows(MAP, "perkal_violations WHERE constraint_name = 'shift'"), 0);
}

static void write_crowded_island(void) {
    write_features(IN, "land", {wkt_of_box(0, 0, 20000, 20000), NULL},
                   {wkt_of_box(20200, 9000, 21200, 10000), NULL});
}

static void a_hard_limit_on_a_measure_stops_a_move(void **state) {
    (void)state;
    write_crowded_island();
    const char *rules = "character: built\nconstraints:\n  legibility: {move_islands: true}\n";
    generalize(rules);
    assert_int_equal(accepted("move_island"), 1);
    generalize(text_of("%s  shape: {hard: true, limits: {edge_hausdorff: 0.05mm}}", rules));
    assert_int_equal(accepted("move_island"), 0);
    assert_between(farthest_from(read_feature(MAP, "land", 2), read_feature(IN, "land", 2), 10), 0,
                   50.5);
}

/* The middle of the bridge lies about 0.15 mm from either bank. */
static void a_hard_limit_on_a_measure_holds_all_along_a_bridge(void **state) {
    (void)state;
    write_features(IN, "land", {wkt_of_box(0, 0, 2000, 2000), NULL},
                   {wkt_of_box(2300, 0, 4300, 2000), NULL});
    const char *rules = "character: built\nlayers: {land: {merge: {within: 0.6mm}}}\n"
                        "constraints: {shape: {hard: true, max_area_change: 50%, limits: ";
    generalize(text_of("%s{edge_hausdorff: 0.14mm}}}", rules));
    assert_int_equal(accepted("merge"), 0);
    generalize(text_of("%s{edge_hausdorff: 0.2mm}}}", rules));
    assert_int_equal(accepted("merge"), 1);
    assert_int_equal(binding(MAP), 0);
}

static void a_hard_limit_on_area_keeps_a_small_part(void **state) {
    (void)state;
    write_features(IN, "land",
                   {"MULTIPOLYGON (((0 0, 900 0, 900 900, 0 900, 0 0)), ((3000 0, 3450 0, 3450 "
                    "450, 3000 450, 3000 0)))",
                    NULL});
    generalize("character: built");
    assert_int_equal(accepted("eliminate"), 1);
    generalize("character: built\nconstraints: {shape: {hard: true}}");
    assert_int_equal(accepted("eliminate"), 0);
    assert_near(land_km2(), 1.0125, 0.10125);
}

static void a_kept_islet_keeps_its_area_and_its_ground(void **state) {
    (void)state;
    rng random = {3};
    shape islet = shape_of_ring(random_coast(&random, (pk_point){0, 0}, 70, 10));
    write_features(IN, "land", {wkt_of(islet), NULL});
    generalize("constraints: {size: {too_small: keep}}");
    shape drawn = read_feature(MAP, "land", 1);
    assert_true(vertex_count(drawn) < vertex_count(islet));
    assert_between(area_of(drawn) / area_of(islet), 0.999, 1.5);
    assert_true(shapes_meet(drawn, islet));
}

/* Neither has area to spare, so their border must be smoothed without moving any across. */
static void two_kept_specks_share_a_smooth_border(void **state) {
    (void)state;
    const char *border = "240 0";
    for (int y = 20; y <= 480; y += 20)
        border = text_of("%s, %d %d", border, y % 40 ? 250 + y / 20 : 240, y);
    write_features(IN, "land", {text_of("POLYGON ((0 0, %s, 0 480, 0 0))", border), NULL},
                   {text_of("POLYGON ((480 0, %s, 480 480, 480 0))", border), NULL});
    generalize("constraints: {size: {too_small: keep}}");
    for (size_t id = 1; id <= 2; id++) {
        shape source = read_feature(IN, "land", id), drawn = read_feature(MAP, "land", id);
        assert_true(vertex_count(drawn) < vertex_count(source));
        assert_between(area_of(drawn) / area_of(source), 1 - 1e-6, 1.5);
    }
    assert_int_equal(count_rows(MAP, "perkal_violations WHERE constraint_name = 'granularity'"), 0);
}

static void a_crowd_squeezes_no_island_under_min_area(void **state) {
    (void)state;
    shape_list islands = {0};
    for (int i = 0; i < 9; i++)
        add_shape(&islands, shape_from_wkt(wkt_of_box(i % 3 * 620, i / 3 * 620, i % 3 * 620 + 505,
                                                      i / 3 * 620 + 505)));
    write_shapes(IN, "land", islands);
    generalize("");
    assert_true(count_rows(MAP, "perkal_edits") > 0);
    for (size_t id = 1; id <= islands.count; id++)
        assert_between(area_of(read_feature(MAP, "land", id)), MIN_AREA * (1 - 1e-6), INFINITY);
}

/* The third cell borders on the first for 4 km and on the second for 3. A town lies in it. */
static void write_cells(void) {
    write_features(IN, "land",
                   {"POLYGON ((0 0, 10000 0, 10000 4000, 9000 4000, 9000 6000, 10000 6000, 10000 "
                    "10000, 0 10000, 0 0))",
                    "r=3"},
                   {"POLYGON ((10000 0, 20000 0, 20000 10000, 10000 10000, 10000 6000, 10500 6000, "
                    "10500 4000, 10000 4000, 10000 0))",
                    "r=2"},
                   {"POLYGON ((9000 4000, 10000 4000, 10500 4000, 10500 6000, 10000 6000, 9000 "
                    "6000, 9000 4000))",
                    "r=1"});
    write_features(IN, "towns", {"POINT (9700 5000)", NULL});
}

static void assert_absorbed(const char *rule) {
    assert_near(land_km2(), 200, 1e-6);
    assert_near(area_of(read_feature(MAP, "land", 1)), 101e6, 1);
    assert_string_equal(query_text(MAP, "SELECT fate || ' ' || rule FROM perkal_lineage WHERE "
                                        "layer = 'land' AND feature_id = 3"),
                        text_of("eliminated %s", rule));
    assert_int_equal(binding(MAP), 0);
    assert_contains(run_perkal("explain", MAP, "--feature", "land:1").out, "Its neighbour land:3");
    assert_status(
        run_perkal("audit", IN, MAP, "--rules", "rules.yaml", "-o", "audit.gpkg", "--overwrite"),
        0);
    assert_int_equal(binding("audit.gpkg"), 0);
}

static void select_gives_the_ground_away_unless_told_to_leave_it(void **state) {
    (void)state;
    write_cells();
    const char *rules =
        "character: built\nlayers: {land: {rank: {field: r}, select: {count: 2}}}\n";
    generalize(rules);
    assert_absorbed("select.count");
    generalize(text_of("%sdropped: leave", rules));
    assert_near(land_km2(), 197, 1e-6);
    assert_int_equal(binding(MAP), 0);

    write_file("rules.yaml", text_of("scale: 1:1000000\n%s", rules));
    run_perkal("audit", IN, MAP, "--rules", "rules.yaml", "-o", "audit.gpkg", "--overwrite");
    assert_int_equal(
        count_rows("audit.gpkg", "perkal_violations WHERE binding AND constraint_name = 'gaps'"),
        1);
}

static void keep_leaves_the_ground_unless_told_to_give_it_away(void **state) {
    (void)state;
    write_cells();
    generalize("character: built\nlayers: {land: {keep: r > 1}}");
    assert_near(land_km2(), 197, 1e-6);
    generalize("character: built\nlayers: {land: {keep: r > 1, dropped: absorb}}");
    assert_absorbed("keep");
}

static void later_sheets_of_a_series_have_no_hole_either(void **state) {
    (void)state;
    write_cells();
    for (int previous = 0; previous < 2; previous++) {
        write_file(
            "rules.yaml",
            text_of("character: built\nderive_from: %s\nlayers: {land: {rank: {field: r}, select: "
                    "{count: 2}}}\nseries: [{scale: '1:500000'}, {scale: '1:1000000'}]\n",
                    previous ? "previous" : "source"));
        assert_status(run_perkal("series", IN, "--rules", "rules.yaml", "-o", "sheets",
                                 "--overwrite", "--strict"),
                      0);
        assert_near(area_of(read_feature("sheets/1000000.gpkg", "land", 1)), 101e6, 1);
    }
}

static void elimination_is_charged_as_loss(void **state) {
    (void)state;
    write_features(IN, "land", {wkt_of_box(0, 0, 100, 100), NULL},
                   {"MULTIPOLYGON (((5000 0, 5900 0, 5900 900, 5000 900, 5000 0)), ((9000 0, 9100 "
                    "0, 9100 100, 9000 100, 9000 0)))",
                    NULL});
    generalize("character: built");
    /* Accuracy weighs 8 of 29. The first feature has lost all its outline, the second a tenth. */
    const char *sql = "SELECT satisfaction_after FROM perkal_agents WHERE kind = 'feature' AND "
                      "features = 'land:%d'";
    assert_near(query_number(MAP, text_of(sql, 1)), 1 - 8.0 / 29, 1e-3);
    assert_near(query_number(MAP, text_of(sql, 2)), 1 - 0.8 / 29, 1e-3);
}

static void a_broken_relation_leaves_its_feature_unresolved(void **state) {
    (void)state;
    write_features(IN, "land", {wkt_of_box(0, 0, 9000, 9000), NULL});
    write_features(IN, "towns", {"POINT (15000 4000)", NULL});
    generalize("character: built\nrelations: [{layer: towns, inside: land}]");
    assert_int_equal(binding(MAP), 1);
    assert_int_equal(count_rows(MAP, "perkal_agents WHERE features = 'towns:1' AND outcome = "
                                     "'unresolved' AND satisfaction_after < 1"),
                     1);
}

static void the_rules_bar_tune_and_reorder_the_operators_of_whole_features(void **state) {
    (void)state;
    write_features(IN, "land", {wkt_of_box(0, 0, 400, 400), NULL},
                   {wkt_of_box(600, 0, 1000, 400), NULL});
    write_features(IN, "places", {"POINT (15000 4000)", NULL});
    const char *rules =
        "layers: {places: {}, land: {merge: {within: 0.5mm}, constraints: {size: {too_small: "
        "{to_point: places}}}}}\n";
    generalize(rules);
    assert_int_equal(accepted("merge"), 1);
    assert_int_equal(accepted("to_point"), 0);
    const char *const lists[] = {"[to_point]", "[to_point, merge]",
                                 "[{merge: {within: 0.1mm}}, to_point]"};
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        generalize(text_of("%soperators: {area: %s}", rules, lists[i]));
        assert_int_equal(accepted("merge"), 0);
        assert_int_equal(accepted("to_point"), 2);
    }
}

static void rules_show_lists_the_operators_of_every_kind(void **state) {
    (void)state;
    const char *shown = run_perkal("rules", "show").out;
    for (const char *const *name = (const char *[]){"merge", "displace", "typify", "move_island",
                                                    "median", "drop_side", "clip", NULL};
         *name; name++)
        assert_contains(shown, *name);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(snapping_stays_within_max_shift),
        sandbox_test(a_hard_limit_on_a_measure_stops_a_move),
        sandbox_test(a_hard_limit_on_a_measure_holds_all_along_a_bridge),
        sandbox_test(a_hard_limit_on_area_keeps_a_small_part),
        sandbox_test(a_kept_islet_keeps_its_area_and_its_ground),
        sandbox_test(two_kept_specks_share_a_smooth_border),
        sandbox_test(a_crowd_squeezes_no_island_under_min_area),
        sandbox_test(select_gives_the_ground_away_unless_told_to_leave_it),
        sandbox_test(keep_leaves_the_ground_unless_told_to_give_it_away),
        sandbox_test(later_sheets_of_a_series_have_no_hole_either),
        sandbox_test(elimination_is_charged_as_loss),
        sandbox_test(a_broken_relation_leaves_its_feature_unresolved),
        sandbox_test(the_rules_bar_tune_and_reorder_the_operators_of_whole_features),
        sandbox_test(rules_show_lists_the_operators_of_every_kind),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
