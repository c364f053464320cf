/* Limits on measures, ours and a caller's. The scale is 1:1,000,000. */
#include "perkal/perkal.h"
#include "support/command.h"
#include "support/layers.h"
#include "support/query.h"
#include "support/terrain.h"

static void write_coast(void) {
    rng random = {5};
    write_features(
        "in.gpkg", "land",
        {wkt_of(shape_of_ring(random_coast(&random, (pk_point){0, 0}, 4000, 40))), NULL});
}

static const char *map_under(const char *name, const char *constraints) {
    const char *map = text_of("%s.gpkg", name);
    write_file("rules.yaml", text_of("scale: 1:1000000\nconstraints: %s\n", constraints));
    assert_status(run_perkal("generalize", "in.gpkg", "--rules", "rules.yaml", "-o", map), 0);
    return map;
}

static double edge_hausdorff_m(const char *map) {
    double distance = 0;
    GEOSHausdorffDistance_r(geos(), read_feature("in.gpkg", "land", 1),
                            read_feature(map, "land", 1), &distance);
    return distance;
}

static void a_hard_limit_on_shape_holds_on_the_whole_map(void **state) {
    (void)state;
    write_coast();
    assert_between(edge_hausdorff_m(map_under("free", "{}")), 100, 1000);
    const char *held = map_under("held", "{shape: {hard: true, limits: {edge_hausdorff: 0.06mm}}}");
    assert_between(edge_hausdorff_m(held), 5, 60.5);
    assert_between(
        query_number(held,
                     "SELECT value_after FROM perkal_quality WHERE check_name = 'edge_hausdorff'"),
        0.005, 0.06);
    assert_true(count_rows(held, "perkal_states WHERE reason LIKE 'refused: edge_hausdorff%'") > 0);
}

static void a_soft_limit_that_is_missed_is_listed(void **state) {
    (void)state;
    write_coast();
    const char *map = map_under("soft", "{shape: {importance: 0.01, limits: {hausdorff: 10m}}}");
    assert_true(
        count_rows(map, "perkal_violations WHERE constraint_name = 'hausdorff' AND value > 0.01") >
        0);
    assert_int_equal(count_rows(map, "perkal_violations WHERE constraint_name = 'pockets'"), 0);
}

static void a_limit_whose_name_is_taken_is_stored_under_its_family(void **state) {
    (void)state;
    write_features("in.gpkg", "land", {"POLYGON ((0 0, 4000 0, 4000 4000, 0 4000, 0 0))", NULL});
    const char *map = map_under("named", "{accuracy: {limits: {hausdorff: 1mm}}, "
                                         "shape: {limits: {area: {max: 1mm2}, hausdorff: 2mm}}}");
    const char *names[] = {"area", "shape.area", "hausdorff", "shape.hausdorff"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        assert_int_equal(
            count_rows(map, text_of("perkal_quality WHERE check_name = '%s'", names[i])), 1);
    assert_int_equal(count_rows(map, "perkal_violations WHERE constraint_name = 'shape.area'"), 1);
    assert_int_equal(count_rows(map, "perkal_violations WHERE constraint_name = 'area'"), 0);
}

static void limits_cascade_name_by_name_and_show_loads_again(void **state) {
    (void)state;
    write_file("a.yaml", "scale: 1:1000000\n"
                         "constraints: {shape: {limits: {hausdorff: 0.3mm, frechet: 0.4mm}}}\n"
                         "layers: {land: {constraints: {shape: {limits: {frechet: none}}}}}\n");
    command_result shown = run_perkal("rules", "show", "a.yaml", "--set",
                                      "constraints.shape.limits.length={min: 1mm}");
    assert_status(shown, 0);
    assert_contains(shown.out, "max: 0.3mm");
    assert_contains(shown.out, "min: 1mm");
    assert_contains(shown.out, "frechet: none");
    write_file("b.yaml", shown.out);
    assert_string_equal(run_perkal("rules", "show", "b.yaml").out, shown.out);
}

static void a_bad_limit_is_refused_with_its_place(void **state) {
    (void)state;
    const char *cases[][2] = {{"{hausdorf: 1mm}", "did you mean 'hausdorff'"},
                              {"{hausdorff: 1}", "no unit"},
                              {"{length: 1mm}", "{min: ...} or {max: ...}"},
                              {"{hausdorff: {min: 2mm, max: 1mm}}", "min is above max"},
                              {"{hausdorff: {most: 1mm}}", "expected min or max"},
                              {"3", "measures with their limits"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_file("bad.yaml", text_of("constraints:\n  shape:\n    limits: %s\n", cases[i][0]));
        command_result result = run_perkal("rules", "check", "bad.yaml");
        assert_status(result, 2);
        assert_contains(result.err, "bad.yaml:3:");
        assert_contains(result.err, cases[i][1]);
    }
}

static double nothing(void *context, const pk_stretch_view *segment) {
    (void)context;
    (void)segment;
    return 0;
}

static void a_constraint_needs_a_fresh_name_and_a_measure(void **state) {
    (void)state;
    pk_rules *rules = NULL;
    pk_error error;
    assert_int_equal(pk_rules_load(NULL, &rules, &error), PK_OK);
    pk_own_constraint own = {.size = sizeof own, .name = "mine"};
    assert_int_equal(pk_rules_add_constraint(rules, &own, &error), PK_BAD_USAGE);
    own.measure = nothing;
    assert_int_equal(pk_rules_set(rules, "constraints.shape.limits.mine=1", &error), PK_BAD_RULES);
    assert_int_equal(pk_rules_add_constraint(rules, &own, &error), PK_OK);
    assert_int_equal(pk_rules_set(rules, "constraints.shape.limits.mine=1", &error), PK_OK);
    const char *refused[] = {"mine", "pockets", "hausdorff", "My own", "", NULL};
    for (size_t i = 0; i < COUNT_OF(refused); i++) {
        own.name = refused[i];
        assert_int_equal(pk_rules_add_constraint(rules, &own, &error), PK_BAD_USAGE);
    }
    pk_rules_free(rules);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(a_hard_limit_on_shape_holds_on_the_whole_map),
        sandbox_test(a_soft_limit_that_is_missed_is_listed),
        sandbox_test(a_limit_whose_name_is_taken_is_stored_under_its_family),
        sandbox_test(limits_cascade_name_by_name_and_show_loads_again),
        sandbox_test(a_bad_limit_is_refused_with_its_place),
        sandbox_test(a_constraint_needs_a_fresh_name_and_a_measure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
