/* The checks of networks, relations, congestion and detail. At 1:500,000 a millimetre is 500 m, and
 * the resolution is the 125 m of the worked cases after Blana (2022). */
#include "support/cases.h"

#define SCALE "scale: 1:500000\n"
#define SQUARE "POLYGON ((0 0, 4000 0, 4000 4000, 0 4000, 0 0))"

static void a_mesh_under_the_minimum_is_found(void **state) {
    (void)state;
    const char *rules = SCALE "constraints: {density: {min_mesh: 1km2}}";
    audited *a = audit_of(rules, {"roads", NULL, "LINESTRING (-900 0, 0 0, 1000 0, 3000 0)"},
                          {"roads", NULL, "LINESTRING (0 0, 500 1000, 1000 0)"},
                          {"roads", NULL, "LINESTRING (500 0, 500 300)"});
    assert_fails(a, "meshes", 1);
    assert_near(assert_fault_at(a, "meshes", 500, 500, 1)->value, 2, 1e-9);
    a = audit_of(rules, {"roads", NULL, "LINESTRING (0 0, 1200 0)"},
                 {"roads", NULL, "LINESTRING (1000 600, 1200 0)"},
                 {"roads", NULL, "LINESTRING (1000 600, 0 600, 0 0)"});
    assert_near(assert_fault_at(a, "meshes", 600, 300, 1)->value, 0.66 * 4, 1e-9);
    /* A value equal to the minimum passes, and another layer's line cuts no mesh. */
    a = audit_of(rules, {"roads", NULL, "LINESTRING (0 0, 1000 0)"},
                 {"roads", NULL, "LINESTRING (0 0, 500 2000, 1000 0)"},
                 {"rivers", NULL, "LINESTRING (-900 1000, 2000 1000)"});
    assert_passes(a, "meshes");
}

static audited *spur_and_town(const char *spur, const char *town) {
    return audit_of(SCALE "layers: {towns: {}, roads: {constraints: {density: "
                          "{min_dangle: 2mm, serves: [towns], reach: 1mm}}}}",
                    {"roads", NULL, "LINESTRING (-5000 0, 0 0, 5000 0)"}, {"roads", NULL, spur},
                    {"towns", NULL, town});
}

static void a_short_dead_end_must_serve_something(void **state) {
    (void)state;
    audited *a = spur_and_town("LINESTRING (0 0, 0 800)", "POINT (0 1400)");
    assert_fails(a, "dangles", 1);
    assert_near(assert_fault_at(a, "dangles", 0, 800, 0)->value, 1.6, 1e-9);
    assert_passes(a, "orphans");
    assert_passes(spur_and_town("LINESTRING (0 0, 0 800)", "POINT (0 1250)"), "dangles");
    assert_passes(spur_and_town("LINESTRING (0 0, 0 1000)", "POINT (0 9000)"), "dangles");
    assert_passes(spur_and_town("LINESTRING (0 0, 0 800)",
                                "POLYGON ((-3000 -3000, 3000 -3000, 0 5000, -3000 -3000))"),
                  "dangles");
}

static void a_loose_line_is_an_orphan_unless_the_border_cut_it(void **state) {
    (void)state;
    audited *a = spur_and_town("LINESTRING (0 900, 0 4000)", "POINT (0 0)");
    assert_warns(a, "orphans", 1);
    assert_fault_at(a, "orphans", 0, 2450, 1550);
    a = audit_of(SCALE "constraints: {density: {min_dangle: 2mm}}",
                 {"roads", NULL, "LINESTRING (-5000 0, 5000 0)"},
                 {"roads", NULL, "LINESTRING (-2000 0, -2000 500)"},
                 {"roads", NULL, "LINESTRING (0 0, 0 500)"},
                 {"roads", NULL, "LINESTRING (2000 0, 2000 500)"});
    assert_passes(a, "dangles");
}

static void connected_lines_are_measured_together(void **state) {
    (void)state;
    const char *rules = SCALE "constraints: {size: {min_length: 10mm}}";
    audited *a = audit_of(rules, {"rivers", NULL, "LINESTRING (0 0, 1000 0, 3000 0)"},
                          {"rivers", NULL, "LINESTRING (3100 0, 9000 0)"});
    assert_fails(a, "min_length", 1);
    assert_near(assert_fault_at(a, "min_length", 1000, 0, 0)->value, 6, 1e-9);
    assert_passes(audit_of(rules, {"rivers", NULL, "LINESTRING (0 0, 3000 0)"},
                           {"rivers", NULL, "LINESTRING (3000 0, 5000 0)"}),
                  "min_length");
}

static audited *road_without_its_middle(const char *middle, bool excused) {
    return audit_of(SCALE, {"roads", "LINESTRING (0 0, 9000 0)", SAME},
                    {"roads", "LINESTRING (9000 0, 10000 0)", middle, .excused = excused},
                    {"roads", "LINESTRING (10000 0, 12000 0)", SAME},
                    {"roads", "LINESTRING (5000 0, 5000 900)", NULL});
}

static void a_cut_network_is_found_where_it_was_cut(void **state) {
    (void)state;
    audited *a = road_without_its_middle(NULL, false);
    assert_fails(a, "network_gaps", 1);
    assert_fault_at(a, "network_gaps", 10000, 0, 0);
    assert_fails(road_without_its_middle("LINESTRING (9000 0, 9900 0)", false), "network_gaps", 1);
    assert_passes(road_without_its_middle(SAME, false), "network_gaps");
    assert_passes(road_without_its_middle(NULL, true), "network_gaps");
}

static void lines_matched_wrongly_make_no_gap(void **state) {
    (void)state;
    assert_passes(audit_of(SCALE, {"a", "LINESTRING (0 0, 5000 0)", SAME},
                           {"a", "LINESTRING (5000 0, 5030 0)", "LINESTRING (5000 9, 5030 9)"},
                           {"a", "LINESTRING (5030 0, 9000 0)", SAME},
                           {"a", "LINESTRING (0 9, 5000 9)", SAME},
                           {"a", "LINESTRING (5000 9, 5030 9)", "LINESTRING (5000 0, 5030 0)"},
                           {"a", "LINESTRING (5030 9, 9000 9)", SAME}),
                  "network_gaps");
}

static audited *town_and_its_road(const char *after) {
    return audit_of(SCALE "layers: {towns: {}, roads: {constraints: {density: {serves: towns}}}}",
                    {"roads", "LINESTRING (0 0, 9000 0)", SAME},
                    {"roads", "LINESTRING (5000 0, 5000 3000)", after},
                    {"towns", "POINT (5000 3300)", SAME}, {"towns", "POINT (0 8000)", SAME});
}

static void a_town_keeps_its_road(void **state) {
    (void)state;
    audited *a = town_and_its_road(NULL);
    assert_fails(a, "access", 1);
    assert_fault_at(a, "access", 5000, 3300, 0);
    assert_passes(town_and_its_road(SAME), "access");
}

static audited *related(const char *relation, const char *feature) {
    return audit_of(text_of(SCALE "relations: [{layer: a, %s: land}]", relation),
                    {"a", NULL, feature}, {"land", NULL, SQUARE},
                    {"land", NULL,
                     "POLYGON ((4000 0, 4000 4000, 8000 4000, 8000 0, 4000 0),"
                     "(6000 1000, 7000 1000, 7000 2000, 6000 2000, 6000 1000))"});
}

static void what_must_be_inside_may_not_stick_out(void **state) {
    (void)state;
    audited *a =
        related("inside", "POLYGON ((1000 3000, 2000 3000, 2000 4100, 1000 4100, 1000 3000))");
    assert_fails(a, "relations", 1);
    assert_near(assert_fault_at(a, "relations", 1500, 4100, 1)->value, 2.4, 1e-6);
    a = related("inside", "POLYGON ((5000 500, 7500 500, 7500 2500, 5000 2500, 5000 500))");
    assert_fault_at(a, "relations", 6500, 1500, 501);
    assert_fault_at(related("inside", "LINESTRING (5000 1500, 7900 1500)"), "relations", 6500, 1500,
                    1);
    assert_fails(related("inside", "POINT (-900 0)"), "relations", 1);
    /* Clipped to the coast, and across the border of two districts. */
    assert_passes(
        related("inside", "POLYGON ((3000 3000, 5000 3000, 5000 4000, 3000 4000, 3000 3000))"),
        "relations");
    assert_passes(related("inside", "LINESTRING (4000 0, 4000 4000, 0 4000)"), "relations");
}

static void what_must_be_outside_may_only_touch(void **state) {
    (void)state;
    audited *a = related("outside", "POINT (5000 3000)");
    assert_fails(a, "relations", 1);
    assert_int_equal(assert_fault_at(a, "relations", 5000, 3000, 0)->other_feature, 2);
    assert_fails(related("outside", SQUARE), "relations", 1);
    assert_fails(
        related("outside", "POLYGON ((-900 -900, 9000 -900, 9000 9000, -900 9000, -900 -900))"),
        "relations", 1);
    assert_passes(related("outside", "POINT (6500 1500)"), "relations");
    assert_passes(
        related("outside", "POLYGON ((6000 1000, 7000 1000, 7000 2000, 6000 2000, 6000 1000))"),
        "relations");
    assert_skipped(audit_of(SCALE "relations: [{layer: a, outside: b}]", {"a", NULL, SQUARE},
                            {"b", NULL, "POINT (0 0)"}),
                   "relations");
}

static audited *road_and_point(const char *size, const char *point) {
    return audit_of(text_of(SCALE "constraints: {legibility: {symbol_size: %s}}", size),
                    {"roads", NULL, "LINESTRING (-5000 0, 5000 0)"}, {"towns", NULL, point},
                    {"towns", NULL, "POINT (0 3000)"});
}

static void symbols_keep_their_distance(void **state) {
    (void)state;
    audited *a = road_and_point("0.5mm", "POINT (0 200)");
    assert_fails(a, "symbols", 1);
    assert_near(assert_fault_at(a, "symbols", 0, 200, 0)->value, 0.1, 1e-9);
    assert_fails(road_and_point("0.5mm", "POINT (0 2700)"), "symbols", 2);
    assert_passes(road_and_point("0.5mm", "POINT (0 250)"), "symbols");
    assert_passes(road_and_point("0.5mm", "POINT (0 0)"), "symbols");
}

static void points_without_a_symbol_are_measured_by_the_resolution(void **state) {
    (void)state;
    audited *a = road_and_point("0", "POINT (0 50)");
    assert_warns(a, "crowding", 1);
    assert_fault_at(a, "crowding", 0, 50, 0);
    assert_passes(road_and_point("0", "POINT (-100 125)"), "crowding");
}

static void lines_coincide_if_each_lies_half_beside_the_other(void **state) {
    (void)state;
    audited *a = audit_of(SCALE, {"roads", NULL, "LINESTRING (0 0, 1000 0)"},
                          {"rivers", NULL, "LINESTRING (0 100, 800 100, 800 900)"});
    assert_warns(a, "coincidence", 1);
    assert_near(assert_fault_at(a, "coincidence", 500, 0, 125)->value, 51.5625, 1e-6);
    assert_passes(audit_of(SCALE, {"roads", NULL, "LINESTRING (0 0, 1000 0)"},
                           {"rivers", NULL, "LINESTRING (0 100, 800 100, 800 1100)"}),
                  "coincidence");
}

static audited *two_lakes(const char *within, const char *road) {
    return audit_of(text_of(SCALE "layers: {roads: {}, lakes: {merge: {within: %s}}}", within),
                    {"lakes", NULL, "POLYGON ((0 0, 800 0, 800 800, 0 800, 0 0))"},
                    {"lakes", NULL, "POLYGON ((900 0, 1700 0, 1700 800, 900 800, 900 0))"},
                    {"roads", NULL, road});
}

static void near_polygons_should_be_one_unless_a_line_parts_them(void **state) {
    (void)state;
    audited *a = two_lakes("125m", "LINESTRING (0 5000, 900 5000)");
    assert_warns(a, "unmerged", 1);
    assert_near(assert_fault_at(a, "unmerged", 850, 400, 400)->value, 0.2, 1e-9);
    assert_passes(two_lakes("99m", "LINESTRING (0 5000, 900 5000)"), "unmerged");
    assert_passes(two_lakes("125m", "LINESTRING (850 -900, 850 5000)"), "unmerged");
}

static void a_new_hole_is_remarked_on(void **state) {
    (void)state;
    audited *a = audit_of(SCALE, {"towns", SQUARE,
                                  "POLYGON ((0 0, 4000 0, 4000 4000, 0 4000, 0 0),"
                                  "(1000 1000, 2000 1000, 2000 2000, 1000 2000, 1000 1000))"});
    assert_warns(a, "holes", 1);
    assert_false(assert_fault_at(a, "holes", 1500, 1500, 0)->inherited);
    assert_passes(audit_of(SCALE, {"towns", SQUARE, SAME}), "holes");
}

static void the_tests_within_a_line_give_the_worked_counts(void **state) {
    (void)state;
    static const char *const names[] = {"vertex_spacing", "bottlenecks", "sharp_corners"};
    static const struct {
        const char *line;
        double edges[3];
        pk_point places[3];
    } cases[] = {{"0 0, 1000 0, 1000 100, 0 100", {1, 2, 0}, {{1000, 50}, {500, 0}}},
                 {"0 0, 1000 0, 1000 300, 0 300"},
                 {"0 0, 1000 0, 200 100", {0, 0, 2}, {[2] = {500, 0}}},
                 {"0 0, 1000 0, 200 300"},
                 {"0 0, 50 0, 100 0, 150 0, 200 0", {4, 0, 0}, {{25, 0}}}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        audited *a = audit_of(SCALE, {"a", NULL, text_of("LINESTRING (%s)", cases[i].line)});
        for (size_t k = 0; k < COUNT_OF(names); k++) {
            const pk_quality_record *row = row_of(a, names[k], "a");
            assert_near(row->value_after, cases[i].edges[k], 0);
            assert_true(row->informs && row->passed == (cases[i].edges[k] == 0));
            if (!row->passed)
                assert_fault_at(a, names[k], cases[i].places[k].x, cases[i].places[k].y, 0);
        }
    }
}

static void the_measures_of_shape_give_the_worked_values(void **state) {
    (void)state;
    const char *zigzag = "LINESTRING (0 0, 3 4, 6 0, 9 4, 12 0)";
    audited *a = audit_of("scale: 1:1000", {"a", zigzag, "LINESTRING (0 0, 3 4, 12 0)"},
                          {"b", zigzag, SAME});
    assert_near(row_of(a, "mean_modified_hausdorff", "a")->value_after, 2, 1e-6);
    assert_near(row_of(a, "mean_turning_difference", "a")->value_after, 5.156460, 1e-6);
    assert_near(row_of(a, "mean_modified_hausdorff", "b")->value_after, 0, 0);
    assert_near(row_of(a, "mean_turning_difference", "b")->value_after, 0, 1e-12);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(a_mesh_under_the_minimum_is_found),
        scratch_test(a_short_dead_end_must_serve_something),
        scratch_test(a_loose_line_is_an_orphan_unless_the_border_cut_it),
        scratch_test(connected_lines_are_measured_together),
        scratch_test(a_cut_network_is_found_where_it_was_cut),
        scratch_test(lines_matched_wrongly_make_no_gap),
        scratch_test(a_town_keeps_its_road),
        scratch_test(what_must_be_inside_may_not_stick_out),
        scratch_test(what_must_be_outside_may_only_touch),
        scratch_test(symbols_keep_their_distance),
        scratch_test(points_without_a_symbol_are_measured_by_the_resolution),
        scratch_test(lines_coincide_if_each_lies_half_beside_the_other),
        scratch_test(near_polygons_should_be_one_unless_a_line_parts_them),
        scratch_test(a_new_hole_is_remarked_on),
        scratch_test(the_tests_within_a_line_give_the_worked_counts),
        scratch_test(the_measures_of_shape_give_the_worked_values),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
