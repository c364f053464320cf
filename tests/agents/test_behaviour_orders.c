/* Classic operators and Blana's selection, through the command. A millimetre is 1,000 m. */
#include "geometry/point.h"
#include "support/judge.h"
#include "support/terrain.h"

#define MAP "map.gpkg"
#define DOUGLAS_PEUCKER "[{douglas_peucker: {tolerance: 0.2mm}}]"

static judged_map under(const char *list, const char *more) {
    write_file(
        "rules.yaml",
        text_of(
            "operators: {A: &all %s, B: *all, C: *all, D: *all, group: *all, feature: *all}\n%s\n",
            list, more));
    judged_map map = generalized("in.gpkg", MAP, "--rules", "rules.yaml", "--overwrite");
    assert_topology_kept(map);
    return map;
}

static void write_river(uint64_t seed) {
    rng random = {seed};
    shape_list lines = {0};
    add_shape(&lines,
              shape_of_line(random_path(&random, (pk_point){0, 0}, (pk_point){30 * MM, 0}, 60)));
    write_shapes("in.gpkg", "river", lines);
}

static void write_islands(uint64_t seed) {
    rng random = {seed};
    shape_list land = random_archipelago(&random, 6, 1500, 60);
    write_shapes("in.gpkg", "land", land);
    write_shapes("in.gpkg", "towns", random_points_near(&random, land, 30, 100));
}

static void a_lone_line_comes_out_as_geos_simplifies_it(void **state) {
    (void)state;
    write_river(1);
    judged_map map = under(DOUGLAS_PEUCKER, "");
    shape expected = owned(GEOSSimplify_r(geos(), map.before.items[0], 0.2 * MM));
    assert_true(vertex_count(expected) < vertex_count(map.before.items[0]) / 4);
    assert_true(holds(GEOSEqualsExact_r(geos(), map.after.items[0], expected, 0)));
    assert_int_equal(count_rows(MAP, "perkal_states WHERE operator NOT NULL"), 1);
}

/* Of three like humps, one holds a well and one the end of a road. */
static void only_the_unsafe_chords_keep_a_vertex(void **state) {
    (void)state;
    write_features(
        "in.gpkg", "coast",
        {"LINESTRING (0 0, 1000 10, 2000 150, 3000 10, 4000 0, 4000 4000, 5000 4010, 6000 4150, "
         "7000 4010, 8000 4000, 8000 8000, 9000 8010, 10000 8150, 11000 8010, 12000 8000)",
         NULL});
    write_features("in.gpkg", "roads", {"LINESTRING (2000 -3000, 2020 -1000, 2000 80)", NULL});
    write_features("in.gpkg", "wells", {"POINT (6000 4080)", NULL});
    judged_map map = under(DOUGLAS_PEUCKER, "");
    shape expected = shape_from_wkt("LINESTRING (0 0, 2000 150, 4000 0, 4000 4000, 6000 4150, 8000 "
                                    "4000, 8000 8000, 12000 8000)");
    assert_string_equal(wkt_of(map.after.items[0]), wkt_of(expected));
    assert_int_equal(vertex_count(map.after.items[1]), 2);
}

static void two_lines_between_the_same_ends_stay_apart(void **state) {
    (void)state;
    write_features("in.gpkg", "river",
                   {"LINESTRING (-2000 0, 0 0, 500 60, 1000 100, 1500 60, 2000 0, 4000 0)", NULL});
    write_features("in.gpkg", "canal",
                   {"LINESTRING (0 0, 500 -60, 1000 -100, 1500 -60, 2000 0)", NULL});
    judged_map map = under(DOUGLAS_PEUCKER, "");
    assert_int_equal(vertex_count(map.after.items[0]) + vertex_count(map.after.items[1]), 7);
}

static void max_shift_holds_a_bold_tolerance_back(void **state) {
    (void)state;
    write_river(2);
    judged_map map = under("[{douglas_peucker: {tolerance: 2mm}}]",
                           "constraints: {accuracy: {max_shift: 0.1mm}}");
    assert_between(shift_of(map, 0), 0.07 * MM, 0.1001 * MM);
    assert_true(vertex_count(map.after.items[0]) < vertex_count(map.before.items[0]) / 3);
}

static void every_classic_operator_is_carried_out_safely(void **state) {
    (void)state;
    const char *smooth = "{polynomial: {step: 0.1mm, degree: 1}}";
    const char *orders[][2] = {{"nth_point", "n: 7"},
                               {"radial", "tolerance: 0.3mm"},
                               {"perpendicular", "tolerance: 0.1mm"},
                               {"angular", "degrees: 50"},
                               {"lang", "tolerance: 0.2mm"},
                               {"reumann_witkam", "tolerance: 0.2mm"},
                               {"visvalingam_whyatt", "area: 0.1mm2"},
                               {"similarity", "strength: 1"},
                               {"affine", "strength: 1"}};
    write_islands(3);
    for (size_t i = 0; i < COUNT_OF(orders); i++) {
        judged_map map = under(text_of("[%s, {%s: {%s}}]", smooth, orders[i][0], orders[i][1]), "");
        assert_shift_within(map, MAX_SHIFT);
        assert_true(count_rows(MAP, "perkal_states WHERE accepted AND operator = 'polynomial'"));
        require(count_rows(
                    MAP, text_of("perkal_states WHERE accepted AND operator = '%s'", orders[i][0])),
                "%s did nothing", orders[i][0]);
    }
}

static void blana_keeps_the_guarantees_and_replays(void **state) {
    (void)state;
    write_islands(4);
    judged_map map = generalized("in.gpkg", MAP, "--rules", "blana");
    assert_guarantees(map);
    assert_true(count_rows(MAP, "perkal_states WHERE accepted AND reason LIKE 'kept: the pick%'"));
    assert_true(
        count_rows(MAP, "perkal_evaluations WHERE constraint_name = 'selection.silhouette'"));
    assert_status(run_perkal("replay", "in.gpkg", "--history", MAP, "-o", "again.gpkg"), 0);
    const char *sql = "SELECT group_concat(hex(geom)) FROM land";
    assert_string_equal(query_text(MAP, sql), query_text("again.gpkg", sql));
}

static void a_vetoed_pick_gives_way_to_a_fallback(void **state) {
    (void)state;
    write_river(5);
    const char *rules = "layers: {river: {selection: {strategy: blana, simplifier: "
                        "douglas_peucker}}}\nconstraints: {accuracy: {max_shift: %gmm}}";
    judged_map loose = under("[]", text_of(rules, 0.25));
    assert_int_equal(count_rows(MAP, "perkal_states WHERE operator = 'douglas_peucker'"), 50);
    assert_contains(query_text(MAP, "SELECT reason FROM perkal_states WHERE accepted"),
                    "kept: the pick");
    double limit = 0.95 * shift_of(loose, 0);
    assert_shift_within(under("[]", text_of(rules, limit / MM)), limit);
    assert_true(count_rows(MAP, "perkal_states WHERE reason LIKE 'refused:%max_shift%'"));
    assert_contains(query_text(MAP, "SELECT reason FROM perkal_states WHERE accepted"),
                    "a fallback");
}

static void too_long_a_sweep_is_refused(void **state) {
    (void)state;
    write_file("rules.yaml", "extends: blana\nselection: {step: 0.001mm}\n");
    command_result result = run_perkal("rules", "check", "rules.yaml");
    assert_status(result, 2);
    assert_contains(result.err, "rules.yaml:2");
    assert_contains(result.err, "1000 candidates");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(a_lone_line_comes_out_as_geos_simplifies_it),
        sandbox_test(only_the_unsafe_chords_keep_a_vertex),
        sandbox_test(two_lines_between_the_same_ends_stay_apart),
        sandbox_test(max_shift_holds_a_bold_tolerance_back),
        sandbox_test(every_classic_operator_is_carried_out_safely),
        sandbox_test(blana_keeps_the_guarantees_and_replays),
        sandbox_test(a_vetoed_pick_gives_way_to_a_fallback),
        sandbox_test(too_long_a_sweep_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
