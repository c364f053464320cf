/* `accuracy.side`, through the command and against GEOS. */
#include <math.h>

#include "support/judge.h"
#include "support/terrain.h"

static const char *const IN = "in.gpkg";
static const char *const MAP = "map.gpkg";

static void generalize(const char *side) {
    assert_status(run_perkal("generalize", IN, "--scale", "1:1000000", "--set",
                             text_of("constraints.accuracy.side=%s", side), "-o", MAP,
                             "--overwrite"),
                  0);
}

static double area_outside(shape one, shape other) {
    return area_of(owned(GEOSDifference_r(geos(), one, other)));
}

static void write_zone_with_a_hole(void) {
    rng random = {1};
    shape land = shape_of_ring(random_coast(&random, (pk_point){0, 0}, 6 * MM, 0.1 * MM));
    shape lake = shape_of_ring(random_coast(&random, (pk_point){0, 0}, MM, 0.1 * MM));
    write_features(IN, "zones", {wkt_of(owned(GEOSDifference_r(geos(), land, lake))), NULL});
}

static void a_zone_is_generalized_on_one_side_of_its_outline(void **state) {
    (void)state;
    write_zone_with_a_hole();
    shape before = read_feature(IN, "zones", 1);
    for (int inward = 0; inward < 2; inward++) {
        generalize(inward ? "inward" : "outward");
        shape after = read_feature(MAP, "zones", 1);
        assert_between(inward ? area_outside(after, before) : area_outside(before, after), 0, 1);
        assert_true(vertex_count(after) < vertex_count(before) / 2);
        assert_between(farthest_from(after, before, 20), 0, MAX_SHIFT);
        assert_string_equal(
            query_text(MAP, "SELECT verdict FROM perkal_quality WHERE check_name = 'side'"),
            "pass");
    }
}

static void an_audit_finds_the_ground_that_a_map_gives_up(void **state) {
    (void)state;
    write_features(IN, "zones", {wkt_of_box(0, 0, 4000, 4000), NULL});
    write_features("other.gpkg", "zones", {wkt_of_box(0, 0, 4000, 3900), NULL});
    const char *sql =
        "SELECT total(value) FROM perkal_violations WHERE constraint_name = 'side' AND binding";
    run_perkal("audit", IN, "other.gpkg", "--scale", "1:1000000", "--set",
               "constraints.accuracy.side=outward", "-o", "out.gpkg");
    assert_near(query_number("out.gpkg", sql), 0.4, 1e-6);
    run_perkal("audit", IN, "other.gpkg", "--scale", "1:1000000", "--set",
               "constraints.accuracy.side=inward", "-o", "in-audit.gpkg");
    assert_near(query_number("in-audit.gpkg", sql), 0, 0);
}

static void a_speck_may_go_only_if_the_map_may_lie_inward(void **state) {
    (void)state;
    write_features(IN, "zones", {wkt_of_box(0, 0, 300, 300), NULL});
    generalize("inward");
    assert_int_equal(count_rows(MAP, "zones"), 0);
    generalize("outward");
    assert_between(area_outside(read_feature(IN, "zones", 1), read_feature(MAP, "zones", 1)), 0,
                   1e-3);
    assert_between(area_of(read_feature(MAP, "zones", 1)), MIN_AREA, INFINITY);
}

static void a_line_has_no_side_and_the_check_says_so(void **state) {
    (void)state;
    write_features(IN, "depths", {"LINESTRING (0 0, 5000 0)", NULL});
    generalize("outward");
    assert_contains(query_text(MAP, "SELECT skipped FROM perkal_quality WHERE check_name = 'side'"),
                    "polygon");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(a_zone_is_generalized_on_one_side_of_its_outline),
        sandbox_test(an_audit_finds_the_ground_that_a_map_gives_up),
        sandbox_test(a_speck_may_go_only_if_the_map_may_lie_inward),
        sandbox_test(a_line_has_no_side_and_the_check_says_so),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
