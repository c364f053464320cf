/* The checks of legibility, accuracy, shape and size: each planted fault beside its clean twin. */
#include "support/cases.h"

/* A metre on the ground is a millimetre on the map, so the disc is 0.35 wide. */
#define TRUE_SIZE "scale: 1:1000\n"

#define STRAIGHT "LINESTRING (0 0, 20 0)"
#define NARROW_INLET "LINESTRING (0 0, 10 0, 10 3, 10.2 3, 10.2 0, 20 0)"
#define SQUARE "POLYGON ((0 0, 2 0, 2 2, 0 2, 0 0))"

static void a_narrow_inlet_is_a_pocket(void **state) {
    (void)state;
    audited *a = audit_of(TRUE_SIZE, {"coast", STRAIGHT, NARROW_INLET});
    assert_fails(a, "pockets", 1);
    const pk_violation_record *pocket = assert_fault_at(a, "pockets", 10.1, 1.5, 1.5);
    assert_near(pocket->value, 0.6, 0.05);
    assert_false(pocket->inherited);

    a = audit_of(TRUE_SIZE, {"coast", NARROW_INLET, SAME});
    assert_true(assert_fault_at(a, "pockets", 10.1, 1.5, 1.5)->inherited);

    a = audit_of(TRUE_SIZE, {"coast", "LINESTRING (0 0, 10 0, 10 3, 11 3, 11 0, 20 0)", SAME});
    assert_passes(a, "pockets");
}

static void lines_of_two_layers_must_keep_apart(void **state) {
    (void)state;
    audited *a = audit_of(TRUE_SIZE, {"roads", STRAIGHT, SAME},
                          {"rivers", "LINESTRING (0 3, 9 0.2, 11 0.2, 20 3)", SAME});
    assert_false(a->history.met);
    const pk_violation_record *clash = assert_fault_at(a, "separation", 10, 0.1, 1.5);
    assert_near(clash->value, 0.2, 0.01);
    assert_near(clash->limit, 0.3, 0.01);
    assert_int_equal(clash->feature + clash->other_feature, 1);

    a = audit_of(TRUE_SIZE, {"roads", STRAIGHT, SAME},
                 {"rivers", "LINESTRING (0 3, 9 0.4, 11 0.4, 20 3)", SAME});
    assert_passes(a, "separation");
}

static void lines_may_converge_on_a_junction(void **state) {
    (void)state;
    audited *a =
        audit_of(TRUE_SIZE, {"roads", STRAIGHT, SAME}, {"roads", "LINESTRING (10 0, 15 5)", SAME});
    assert_passes(a, "separation");
    assert_passes(a, "pockets");
}

static void a_nick_is_too_fine_to_see(void **state) {
    (void)state;
    const char *nicked = "LINESTRING (0 0, 10 0, 10.04 0.06, 10.08 0, 20 0)";
    audited *a = audit_of(TRUE_SIZE, {"coast", STRAIGHT, nicked});
    assert_fails(a, "granularity", 1);
    assert_fault_at(a, "granularity", 10.04, 0.03, 0.1);

    assert_passes(audit_of(TRUE_SIZE, {"coast", nicked, STRAIGHT}), "granularity");
}

static void a_line_may_not_stray_from_its_source(void **state) {
    (void)state;
    audited *a = audit_of(TRUE_SIZE, {"coast", STRAIGHT, "LINESTRING (0 0, 10 0.4, 20 0)"});
    assert_fails(a, "shift", 1);
    assert_near(assert_fault_at(a, "shift", 10, 0.4, 0.01)->value, 0.4, 1e-6);
    assert_near(row_of(a, "mean_shift", "coast")->value_after, 0.2, 0.005);
    /* The tent is higher than 0.25 along 3/8 of its length. */
    assert_near(row_of(a, "corridor", "coast")->rate, 0.375, 0.01);
    assert_fault_at(a, "corridor", 10, 0.4, 0.01);

    a = audit_of(TRUE_SIZE, {"coast", STRAIGHT, "LINESTRING (0 0, 10 0.25, 20 0)"});
    assert_passes(a, "shift");
    assert_int_equal(count_faults(a, "corridor"), 0);
}

static void a_point_may_not_stray_either(void **state) {
    (void)state;
    audited *a = audit_of(TRUE_SIZE, {"towns", "POINT (5 5)", "POINT (5.3 5.4)"});
    assert_fails(a, "shift", 1);
    assert_near(assert_fault_at(a, "shift", 5.3, 5.4, 1e-9)->value, 0.5, 1e-6);

    assert_passes(audit_of(TRUE_SIZE, {"towns", "POINT (5 5)", "POINT (5.1 5.1)"}), "shift");
}

static void a_cape_that_is_cut_off_is_a_loss_but_no_shift(void **state) {
    (void)state;
    const char *cape = "LINESTRING (0 0, 9.8 0, 10 2, 10.2 0, 20 0)";
    audited *a = audit_of(TRUE_SIZE, {"coast", cape, STRAIGHT});
    assert_passes(a, "shift");
    assert_warns(a, "loss", 1);
    assert_near(assert_fault_at(a, "loss", 10, 2, 0.01)->value, 2, 1e-6);
    assert_warns(a, "critical_points", 1);
    assert_fault_at(a, "critical_points", 10, 2, 0.01);

    a = audit_of(TRUE_SIZE "constraints: {accuracy: {hard: true}}", {"coast", cape, STRAIGHT});
    assert_fails(a, "loss", 1);

    a = audit_of(TRUE_SIZE, {"coast", cape, "LINESTRING (0 0, 9.7 0, 10 1.9, 10.3 0, 20 0)"});
    assert_passes(a, "loss");
    assert_passes(a, "critical_points");
}

static void a_speck_is_too_small_and_is_not_owed(void **state) {
    (void)state;
    const char *speck = "POLYGON ((5 5, 5.4 5, 5.4 5.4, 5 5.4, 5 5))";
    audited *a = audit_of(TRUE_SIZE, {"land", SQUARE, SAME}, {"land", speck, SAME});
    assert_fails(a, "min_area", 1);
    assert_near(assert_fault_at(a, "min_area", 5.2, 5.2, 0.3)->value, 0.16, 1e-6);

    a = audit_of(TRUE_SIZE, {"land", SQUARE, SAME}, {"land", speck, NULL});
    assert_passes(a, "min_area");
    assert_passes(a, "loss");
}

static void area_may_change_by_a_tenth(void **state) {
    (void)state;
    audited *a =
        audit_of(TRUE_SIZE, {"land", SQUARE, "POLYGON ((0 0, 2.2 0, 2.2 2.2, 0 2.2, 0 0))"});
    assert_warns(a, "area", 1);
    assert_near(assert_fault_at(a, "area", 1, 1, 1.5)->value, 21, 1e-6);

    a = audit_of(TRUE_SIZE, {"land", SQUARE, "POLYGON ((0 0, 2.1 0, 2.1 2, 0 2, 0 0))"});
    assert_passes(a, "area");
}

static void merged_features_are_weighed_together(void **state) {
    (void)state;
    audited *a = audit_of(TRUE_SIZE, {"land", SQUARE, "POLYGON ((0 0, 4 0, 4 2, 0 2, 0 0))"},
                          {"land", "POLYGON ((2 0, 4 0, 4 2, 2 2, 2 0))", NULL, .merged_into = 1});
    assert_passes(a, "area");
}

static void what_compares_is_skipped_without_a_source(void **state) {
    (void)state;
    audited *a = audit_of(TRUE_SIZE, {"land", NULL, SQUARE});
    assert_passes(a, "pockets");
    assert_skipped(a, "shift");
    assert_skipped(a, "loss");
    assert_skipped(a, "area");
}

int main(void) {
    const struct CMUnitTest tests[] = {scratch_test(a_narrow_inlet_is_a_pocket),
                                       scratch_test(lines_of_two_layers_must_keep_apart),
                                       scratch_test(lines_may_converge_on_a_junction),
                                       scratch_test(a_nick_is_too_fine_to_see),
                                       scratch_test(a_line_may_not_stray_from_its_source),
                                       scratch_test(a_point_may_not_stray_either),
                                       scratch_test(a_cape_that_is_cut_off_is_a_loss_but_no_shift),
                                       scratch_test(a_speck_is_too_small_and_is_not_owed),
                                       scratch_test(area_may_change_by_a_tenth),
                                       scratch_test(merged_features_are_weighed_together),
                                       scratch_test(what_compares_is_skipped_without_a_source)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
