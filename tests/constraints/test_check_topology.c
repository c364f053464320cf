/* The checks of validity and of relations. At 1:500,000 a millimetre is 500 units. The worked cases
 * follow Blana (2022), section 5.1. */
#include "support/cases.h"
#include "support/random.h"
#include "support/shapes.h"

#define RULES "scale: 1:500000"
#define BENT "LINESTRING (0 0, 500 100, 1000 0)"
#define STRAIGHT "LINESTRING (0 0, 1000 0)"
#define SQUARE "POLYGON ((0 0, 1000 0, 1000 1000, 0 1000, 0 0))"
#define BAY "POLYGON ((0 0, 1000 0, 1000 1000, 900 1000, 500 100, 100 1000, 0 1000, 0 0))"
#define BOW_TIE "POLYGON ((0 0, 1000 1000, 1000 0, 0 1000, 0 0))"
#define LOOP "LINESTRING (0 0, 600 0, 600 200, 400 200, 400 -200)"

static void invalid_polygons_are_found(void **state) {
    (void)state;
    audited *a = audit_of(RULES, {"land", SQUARE, BOW_TIE});
    assert_fails(a, "invalid", 1);
    assert_false(assert_fault_at(a, "invalid", 500, 500, 0)->inherited);
    assert_true(assert_fault_at(audit_of(RULES, {"land", BOW_TIE, SAME}), "invalid", 500, 500, 0)
                    ->inherited);
    assert_passes(audit_of(RULES, {"land", BOW_TIE, SQUARE}), "invalid");
    static const char *const faulty[] = {
        "POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0), (11 1, 12 1, 12 2, 11 1))",
        "POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0), (1 1, 8 1, 8 8, 1 1), (6 2, 7 2, 7 3, 6 2))",
        "POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0), (0 4, 4 3, 9 4, 4 5, 0 4))",
        "POLYGON ((0 0, 9 0, 9 9, 12 12, 9 9, 0 9, 0 0))",
        "MULTIPOLYGON (((0 0, 9 0, 9 9, 0 9, 0 0)), ((1 1, 2 1, 2 2, 1 1)))",
        "MULTIPOLYGON (((0 0, 9 0, 9 9, 0 0)), ((0 0, 9 9, 0 9, 0 0)))"};
    for (size_t i = 0; i < COUNT_OF(faulty); i++)
        assert_fails(audit_of(RULES, {"land", NULL, faulty[i]}), "invalid", 1);
    assert_passes(audit_of(RULES, {"land", NULL,
                                   "POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0), (0 4, 4 3, 4 5, 0 4))"}),
                  "invalid");
}

static void a_line_may_not_come_to_cross_itself(void **state) {
    (void)state;
    audited *a = audit_of(RULES, {"roads", STRAIGHT, LOOP});
    assert_fails(a, "self_crossings", 1);
    assert_fault_at(a, "self_crossings", 400, 0, 0);
    assert_warns(audit_of(RULES, {"roads", LOOP, SAME}), "self_crossings", 1);
    assert_passes(audit_of(RULES, {"roads", LOOP, STRAIGHT}), "self_crossings");
    assert_passes(
        audit_of(RULES, {"roads", NULL, "LINESTRING (0 0, 900 0, 900 900, 0 0)"},
                 {"roads", NULL, "MULTILINESTRING ((0 5, 0 9), (0 9, 1 9), (0 9, -1 9))"}),
        "self_crossings");
    assert_fails(audit_of(RULES, {"roads", NULL, "MULTILINESTRING ((0 0, 9 0), (0 0, 9 0))"}),
                 "self_crossings", 1);
    assert_warns(audit_of(RULES, {"roads", "LINESTRING (0 0, 600 0, 600 200)", LOOP},
                          {"roads", "LINESTRING (600 200, 400 200, 400 -200)", .merged_into = 1}),
                 "self_crossings", 1);
}

static void features_may_not_come_to_meet(void **state) {
    (void)state;
    const char *river = "LINESTRING (500 50, 500 -600)";
    audited *a = audit_of(RULES, {"roads", BENT, STRAIGHT}, {"rivers", river, SAME});
    assert_fails(a, "crossings", 1);
    const pk_violation_record *fault = assert_fault_at(a, "crossings", 500, 0, 0);
    assert_true(fault->feature == 0 && fault->other_feature == 1);
    assert_passes(audit_of(RULES, {"roads", BENT, SAME}, {"rivers", river, SAME}), "crossings");
    assert_fails(audit_of(RULES, {"land", BAY, SQUARE}, {"buoys", "POINT (500 800)", SAME}),
                 "crossings", 1);
    a = audit_of(RULES, {"roads", BENT, STRAIGHT},
                 {"roads", "LINESTRING (0 0, 500 50, 600 -300)", SAME});
    assert_fails(a, "crossings", 1);
    assert_fault_at(a, "crossings", 514, 0, 1);
}

static void features_may_meet_across_a_sliver_or_a_speck(void **state) {
    (void)state;
    const char *east = "POLYGON ((1000 0, 2000 0, 2000 1000, 1000 1000, 1000 0))";
    const char *near = "POLYGON ((1005 0, 2000 0, 2000 1000, 1005 1000, 1005 0))";
    const char *far = "POLYGON ((1050 0, 2000 0, 2000 1000, 1050 1000, 1050 0))";
    const char *speck = "POLYGON ((1000 0, 1050 0, 1050 1000, 1000 1000, 1000 0))";
    assert_passes(audit_of(RULES, {"land", SQUARE, SAME}, {"land", near, east}), "crossings");
    assert_fails(audit_of(RULES, {"land", SQUARE, SAME}, {"land", far, east}), "crossings", 1);
    audited *a = audit_of(RULES, {"land", SQUARE, SAME}, {"land", far, east}, {"land", speck});
    assert_passes(a, "crossings");
    assert_passes(a, "missing");
}

static void undershoots_and_overshoots_are_measured(void **state) {
    (void)state;
    const char *north = "LINESTRING (500 600, 500 100)";
    const char *south = "LINESTRING (500 -600, 500 100)";
    audited *a = audit_of(RULES, {"roads", BENT, STRAIGHT}, {"roads", north, SAME});
    assert_fails(a, "connections", 1);
    const pk_violation_record *fault = assert_fault_at(a, "connections", 500, 100, 0);
    assert_near(fault->value, 0.2, 1e-9);
    assert_contains(fault->reason, "stops short");
    a = audit_of(RULES, {"roads", BENT, STRAIGHT}, {"roads", south, SAME});
    assert_fails(a, "connections", 1);
    fault = assert_fault_at(a, "connections", 500, 100, 0);
    assert_near(fault->value, 0.2, 1e-9);
    assert_contains(fault->reason, "overshoots");
    assert_passes(
        audit_of(RULES, {"roads", BENT, STRAIGHT}, {"roads", north, "LINESTRING (500 600, 500 0)"}),
        "connections");
}

static void a_joint_may_move_further_than_its_line_is_long(void **state) {
    (void)state;
    assert_passes(audit_of(RULES, {"roads", "LINESTRING (0 0, 30 0)", "LINESTRING (0 0, 20 60)"},
                           {"roads", "LINESTRING (30 0, 900 0)", "LINESTRING (20 60, 900 0)"}),
                  "connections");
}

static void contacts_pass_to_heirs(void **state) {
    (void)state;
    const char *west = "LINESTRING (0 0, 500 0)";
    const char *east = "LINESTRING (500 0, 1000 0)";
    const char *branch = "LINESTRING (500 0, 500 900)";
    audited *merged = audit_of(RULES, {"roads", west, STRAIGHT}, {"roads", east, .merged_into = 1},
                               {"roads", branch, SAME}, {"towns", "POINT (700 50)", SAME});
    audited *split =
        audit_of(RULES, {"roads", STRAIGHT, west}, {"roads", NULL, east, .split_from = 1},
                 {"roads", branch, SAME}, {"towns", "POINT (700 50)", SAME});
    audited *collapsed = audit_of(RULES, {"towns", SQUARE, "POINT (500 500)"},
                                  {"roads", "LINESTRING (0 0, -900 0)", SAME});
    static const char *const checks[] = {"crossings", "connections", "sides", "missing"};
    for (size_t i = 0; i < COUNT_OF(checks); i++) {
        assert_passes(merged, checks[i]);
        assert_passes(split, checks[i]);
        assert_passes(collapsed, checks[i]);
    }
    assert_fails(audit_of(RULES, {"roads", west, BENT}, {"roads", east, .merged_into = 1},
                          {"roads", "LINESTRING (500 0, 500 -900)", SAME}),
                 "connections", 2);
}

static void neighbours_owe_a_contact_only_if_it_shows(void **state) {
    (void)state;
    const char *apart = "POLYGON ((1020 0, 2000 0, 2000 1000, 1020 1000, 1020 0))";
    audited *a =
        audit_of(RULES, {"land", SQUARE, SAME},
                 {"land", "POLYGON ((1000 0, 2000 0, 2000 1000, 1000 1000, 1000 0))", apart});
    assert_fails(a, "connections", 1);
    assert_near(assert_fault_at(a, "connections", 1000, 500, 0)->value, 0.04, 1e-9);
    assert_passes(
        audit_of(RULES, {"land", SQUARE, SAME},
                 {"land", "POLYGON ((1000 0, 2000 0, 2000 1000, 1020 1000, 1000 0))", apart}),
        "connections");
    assert_fails(audit_of(RULES, {"roads", BENT, STRAIGHT}, {"stops", "POINT (250 50)", SAME}),
                 "connections", 1);
}

static void a_point_keeps_its_side_of_a_line(void **state) {
    (void)state;
    audited *a = audit_of(RULES, {"roads", BENT, STRAIGHT}, {"towns", "POINT (500 50)", SAME},
                          {"towns", "POINT (500 -50)", SAME}, {"towns", "POINT (1100 0)", SAME});
    assert_fails(a, "sides", 1);
    assert_near(assert_fault_at(a, "sides", 500, 50, 0)->value, 0.1, 1e-9);
    assert_passes(audit_of(RULES, {"roads", BENT, "LINESTRING (1000 0, 0 0)"},
                           {"towns", "POINT (500 50)", "POINT (500 -50)"}),
                  "sides");
    assert_fails(
        audit_of(RULES, {"roads", BENT, SAME}, {"towns", "POINT (500 50)", "POINT (500 150)"}),
        "sides", 1);
    assert_passes(audit_of(RULES,
                           {"roads", "LINESTRING (0 0, 0 1000)", "LINESTRING (0 200, 0 1000)"},
                           {"towns", "POINT (50 100)", SAME}),
                  "sides");
}

static void islands_and_lines_keep_their_sides(void **state) {
    (void)state;
    const char *island = "POLYGON ((350 900, 500 500, 650 900, 350 900))";
    const char *cable = "LINESTRING (450 800, 550 800)";
    audited *a = audit_of(RULES, {"land", BAY, SQUARE}, {"land", island, SAME});
    assert_fails(a, "sides", 1);
    assert_fault_at(a, "sides", 350, 900, 0);
    assert_passes(audit_of(RULES, {"land", BAY, SAME}, {"land", island, SAME}), "sides");
    assert_fails(audit_of(RULES, {"land", SQUARE, BAY}, {"cables", cable, SAME}), "sides", 2);
    assert_fails(audit_of(RULES,
                          {"rivers", "LINESTRING (-9000 0, -3000 0, 0 5000, 4000 0, 9000 0)",
                           "LINESTRING (-9000 0, 9000 0)"},
                          {"lakes", island, SAME}),
                 "sides", 1);
}

static void only_what_shows_is_missed(void **state) {
    (void)state;
    const char *speck = "POLYGON ((2000 0, 2100 0, 2100 100, 2000 0))";
    audited *a = audit_of(RULES, {"land", SQUARE}, {"land", speck}, {"roads", BENT, SAME});
    assert_fails(a, "missing", 1);
    assert_true(assert_fault_at(a, "missing", 500, 500, 710)->of_source);
    assert_fails(audit_of(RULES, {"towns", "POINT (1 1)"}, {"roads", BENT, "LINESTRING EMPTY"}),
                 "missing", 2);
    assert_passes(audit_of(RULES, {"land", SQUARE, .excused = true}, {"land", speck}), "missing");
    assert_skipped(audit_of(RULES, {"land", NULL, SQUARE}), "missing");
}

/* Corners on a coarse lattice give every kind of invalid ring, and many that only just are valid.
 */
static const char *random_ring(rng *random, size_t spread) {
    size_t x = random_below(random, 9 - spread);
    size_t y = random_below(random, 9 - spread);
    const char *text = text_of("(%zu %zu", x, y);
    for (size_t i = 0, count = 2 + random_below(random, 2); i < count; i++)
        text = text_of("%s, %zu %zu", text, x + 1 + i % 2 * spread,
                       y + random_below(random, spread + 1));
    return text_of("%s, %zu %zu)", text, x, y);
}

static void validity_and_simplicity_agree_with_geos(void **state) {
    (void)state;
    static const char *const forms[][3] = {{"MULTIPOLYGON ((", "), (", "))"},
                                           {"POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0), ", ", ", ")"},
                                           {"MULTILINESTRING (", ", ", ")"}};
    for (uint64_t seed = 0; seed < seed_count(300); seed++) {
        rng random = {seed};
        const char *const *form = forms[seed % 3];
        const char *first = random_ring(&random, 5);
        const char *wkt =
            text_of("%s%s%s%s%s", form[0], first, form[1], random_ring(&random, 1), form[2]);
        audited *a = audit_of("scale: 1:1000", {"any", NULL, wkt});
        shape geometry = shape_from_wkt(wkt);
        require(holds(GEOSisValid_r(geos(), geometry)) == !count_faults(a, "invalid"), "%s", wkt);
        require((seed % 3 < 2 || holds(GEOSisSimple_r(geos(), geometry))) ==
                    !count_faults(a, "self_crossings"),
                "%s", wkt);
    }
}

/* Four of five squares round one centre, in any order, each a shell or a hole. */
static void nesting_agrees_with_geos(void **state) {
    (void)state;
    size_t valid = 0;
    for (uint64_t seed = 0; seed < seed_count(300); seed++) {
        rng random = {seed};
        const char *wkt = "MULTIPOLYGON ((";
        size_t size = random_below(&random, 5);
        size_t step = 1 + random_below(&random, 4);
        for (size_t ring = 0; ring < 4; ring++, size = (size + step) % 5) {
            int r = (int)size + 1;
            const char *joint = random_below(&random, 2) ? ", " : "), (";
            wkt = text_of("%s%s(%d %d, %d %d, %d %d, %d %d, %d %d)", wkt, ring ? joint : "", -r, -r,
                          r, -r, r, r, -r, r, -r, -r);
        }
        wkt = text_of("%s))", wkt);
        bool is_valid = holds(GEOSisValid_r(geos(), shape_from_wkt(wkt)));
        audited *a = audit_of("scale: 1:1000", {"any", NULL, wkt});
        require(is_valid == !count_faults(a, "invalid"), "%s", wkt);
        valid += is_valid;
    }
    assert_true(valid > 0);
}

static void a_piece_may_slide_past_a_point(void **state) {
    (void)state;
    const char *west = "LINESTRING (0 0, 500 0)", *east = "LINESTRING (520 0, 1000 0)";
    const char *const places[] = {"POINT (700 -150)", "POINT (700 50)"};
    for (size_t crosses = 0; crosses < 2; crosses++) {
        audited *a =
            audit_of(RULES, {"roads", west, "LINESTRING (0 0, 600 -50)"},
                     {"roads", "LINESTRING (500 0, 520 0)", "LINESTRING (600 -50, 620 -50)"},
                     {"roads", east, "LINESTRING (620 -50, 1000 0)"},
                     {"towns", "POINT (510 -10)", places[crosses]});
        if (crosses)
            assert_fault_at(a, "sides", 700, 50, 0);
        else
            assert_passes(a, "sides");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(invalid_polygons_are_found),
        scratch_test(validity_and_simplicity_agree_with_geos),
        scratch_test(nesting_agrees_with_geos),
        scratch_test(a_line_may_not_come_to_cross_itself),
        scratch_test(features_may_not_come_to_meet),
        scratch_test(features_may_meet_across_a_sliver_or_a_speck),
        scratch_test(undershoots_and_overshoots_are_measured),
        scratch_test(a_joint_may_move_further_than_its_line_is_long),
        scratch_test(contacts_pass_to_heirs),
        scratch_test(neighbours_owe_a_contact_only_if_it_shows),
        scratch_test(a_point_keeps_its_side_of_a_line),
        scratch_test(islands_and_lines_keep_their_sides),
        scratch_test(only_what_shows_is_missed),
        scratch_test(a_piece_may_slide_past_a_point),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
