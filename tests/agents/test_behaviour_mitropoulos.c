/* The preset `mitropoulos` and its operators, through the command. */
#include "support/judge.h"
#include "support/terrain.h"

#define ONLY(name)                                                                                 \
    "operators: {A: [" name "], B: [" name "], C: [" name "], D: [], group: [" name "]}\n"

static size_t accepted(const char *operator_name) {
    return count_rows("map.gpkg",
                      text_of("perkal_states WHERE accepted AND operator = '%s'", operator_name));
}

static void assert_clears(const char *rules, const char *operator_name) {
    write_file("rules.yaml", rules);
    judged_map map = generalized("in.gpkg", "map.gpkg", "--rules", "rules.yaml", "--overwrite");
    assert_true(pockets_in(map.before, EPSILON) > 0);
    assert_int_equal(assert_guarantees(map), 0);
    assert_between(loss_of(map, 0), 0, MAX_SHIFT);
    assert_true(accepted(operator_name) > 0);
}

static void assert_inlet_is_opened(const char *inlet) {
    write_features("in.gpkg", "coast",
                   {text_of("LINESTRING (-3000 0, -500 0, %s, 500 0, 3000 0)", inlet), NULL});
    assert_clears(ONLY("balloon"), "balloon");
    assert_clears(ONLY("carve"), "carve");
}

static void a_slot_is_opened(void **state) {
    (void)state;
    assert_inlet_is_opened("-50 0, -50 -400, 50 -400, 50 0");
}

static void a_shallow_vee_is_opened(void **state) {
    (void)state;
    assert_inlet_is_opened("-100 0, 0 -240, 100 0");
}

static void a_deep_vee_is_opened_on_the_other_side(void **state) {
    (void)state;
    assert_inlet_is_opened("-140 0, 0 480, 140 0");
}

static void a_row_of_bends_is_opened(void **state) {
    (void)state;
    write_features(
        "in.gpkg", "coast",
        {"LINESTRING (-3000 0, -400 0, -200 300, 0 -300, 200 300, 400 0, 3000 0)", NULL});
    assert_clears(ONLY("balloon"), "balloon");
}

static void a_strait_is_widened(void **state) {
    (void)state;
    write_features("in.gpkg", "coast", {"LINESTRING (-3000 1200, 0 90, 3000 1200)", NULL},
                   {"LINESTRING (-3000 -1200, 0 -90, 3000 -1200)", NULL});
    assert_clears(ONLY("widen"), "widen");
}

static void an_island_too_thin_for_the_disc_is_widened(void **state) {
    (void)state;
    write_features("in.gpkg", "islands",
                   {"POLYGON ((0 0, 200 -110, 1400 -130, 1600 0, 1400 120, 200 130, 0 0))", NULL});
    assert_int_equal(
        assert_guarantees(generalized("in.gpkg", "map.gpkg", "--rules", "mitropoulos")), 0);
}

static void a_made_coast_becomes_legible_without_relax(void **state) {
    (void)state;
    rng random = {7};
    shape_list coast = {0};
    add_shape(&coast, shape_of_ring(random_coast(&random, (pk_point){0, 0}, 3 * MM, 0.04 * MM)));
    write_shapes("in.gpkg", "islands", coast);
    judged_map map = generalized("in.gpkg", "map.gpkg", "--rules", "mitropoulos");
    assert_true(pockets_in(map.before, EPSILON) >= 5);
    assert_int_equal(assert_guarantees(map), 0);
    assert_true(accepted("balloon") > 0);
    assert_int_equal(count_rows("map.gpkg", "perkal_states WHERE operator = 'relax'"), 0);
}

static void crowded_islands_keep_the_guarantees(void **state) {
    (void)state;
    rng random = {7};
    shape_list islands = random_archipelago(&random, 6, 1.2 * MM, 0.06 * MM);
    write_shapes("in.gpkg", "islands", islands);
    write_shapes("in.gpkg", "lights", random_points_near(&random, islands, 8, 0.2 * MM));
    judged_map map = generalized("in.gpkg", "map.gpkg", "--rules", "mitropoulos");
    assert_true(assert_guarantees(map) < pockets_in(map.before, EPSILON));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(a_slot_is_opened),
        sandbox_test(a_shallow_vee_is_opened),
        sandbox_test(a_deep_vee_is_opened_on_the_other_side),
        sandbox_test(a_row_of_bends_is_opened),
        sandbox_test(a_strait_is_widened),
        sandbox_test(an_island_too_thin_for_the_disc_is_widened),
        sandbox_test(a_made_coast_becomes_legible_without_relax),
        sandbox_test(crowded_islands_keep_the_guarantees),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
