/* The checks of size and area. At 1:1,000,000 a millimetre is 1,000 units. */
#include "support/cases.h"

#define RULES "scale: 1:1000000"
#define WEST "POLYGON ((0 0, 4000 0, 4000 4000, 0 4000, 0 0))"
#define EAST "POLYGON ((4000 0, 8000 0, 8000 4000, 4000 4000, 4000 0))"
#define BOTH "POLYGON ((0 0, 8000 0, 8000 4000, 0 4000, 0 0))"

static void a_speck_is_too_small(void **state) {
    (void)state;
    audited *a = audit_of(RULES, {"land", NULL, "POLYGON ((0 0, 400 0, 400 400, 0 400, 0 0))"});
    assert_fails(a, "min_area", 1);
    assert_near(assert_fault_at(a, "min_area", 200, 200, 300)->value, 0.16, 1e-9);
    assert_skipped(a, "area");
    assert_passes(audit_of(RULES, {"land", NULL, WEST}), "min_area");
}

static void merged_and_split_features_are_weighed_together(void **state) {
    (void)state;
    assert_warns(audit_of(RULES, {"land", WEST, BOTH}), "area", 1);
    assert_passes(audit_of(RULES, {"land", WEST, BOTH}, {"land", EAST, .merged_into = 1}), "area");
    assert_passes(audit_of(RULES, {"land", BOTH, WEST}, {"land", NULL, EAST, .split_from = 1}),
                  "area");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(a_speck_is_too_small),
        scratch_test(merged_and_split_features_are_weighed_together),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
