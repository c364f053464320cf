/* Lines at their printed width. At 1:50,000 a millimetre is 50 m: two roads need 37.5 m between
 * their axes, a road and a river 27.5 m, and nothing may end more than 50 m from its source. */
#include <math.h>
#include <stdio.h>

#include "support/command.h"
#include "support/layers.h"
#include "support/oracle.h"
#include "support/query.h"
#include "support/random.h"

#define IN "in.gpkg"
#define MAP "map.gpkg"
#define FAULTS_OF(names) "perkal_violations WHERE constraint_name IN (" names ")"

static const double ROAD_GAP_M = 37.5, RIVER_GAP_M = 27.5, FARTHEST_M = 50, SLACK = 0.97;
static const char RULES[] =
    "scale: 1:50000\n"
    "constraints:\n"
    "  legibility: {min_gap: 0.15mm, tolerance: 0.02mm}\n"
    "  accuracy: {max_displacement: 0.75mm}\n"
    "layers:\n"
    "  rivers: {optional: true, priority: 8, constraints: {legibility: {line_width: 0.2mm}}}\n"
    "  roads: {priority: 5, character: built, constraints: {legibility: {line_width: 0.6mm}}}\n"
    "  towns:\n"
    "    optional: true\n"
    "    constraints: {legibility: {symbol_size: 1mm, clear_of: [towns]}}\n"
    "  contours:\n"
    "    optional: true\n"
    "    constraints: {legibility: {line_width: 0.08mm, clear_of: [contours]}}\n";
static const char HARD_FAULTS[] =
    FAULTS_OF("'shift', 'crossings', 'connections', 'sides', 'missing', 'self_crossings'");
static const char CLOGS[] = FAULTS_OF("'pockets', 'separation'");
static const char AS_WRITTEN[] = "constraints.accuracy.max_displacement=0.75mm";

/* No hard constraint fails, and an audit of the map finds as many clogs as the run. */
static void generalize(const char *setting) {
    write_file("rules.yaml", RULES);
    assert_status(run_perkal("generalize", IN, "--rules", "rules.yaml", "--set", setting, "-o", MAP,
                             "--overwrite"),
                  0);
    assert_int_equal(count_rows(MAP, HARD_FAULTS), 0);
    run_perkal("audit", IN, MAP, "--rules", "rules.yaml", "--set", setting, "-o", "audit.gpkg",
               "--overwrite");
    assert_int_equal(count_rows("audit.gpkg", HARD_FAULTS), 0);
    assert_int_equal(count_rows("audit.gpkg", CLOGS), count_rows(MAP, CLOGS));
}

static shape drawn(const char *layer, size_t id) {
    return read_feature(MAP, layer, id);
}

static double shift_of(const char *layer, size_t id) {
    return farthest_from(drawn(layer, id), read_feature(IN, layer, id), 5);
}

static shape_list crossings_at(shape line, double x) {
    shape probe = shape_from_wkt(text_of("LINESTRING (%g -9000, %g 9000)", x, x));
    return parts_of(owned(GEOSIntersection_r(geos(), line, probe)));
}

static double y_at(shape line, double x) {
    return line_of(crossings_at(line, x).items[0]).points->y;
}

static size_t accepted(const char *operation) {
    return count_rows(MAP, text_of("perkal_states WHERE accepted AND operator = '%s'", operation));
}

/* A straight road along y = 0, which a river comes within 8 m of, with a side road. */
static void write_valley(void) {
    write_features(IN, "roads", {"LINESTRING (0 0, 1500 0, 3000 0)", NULL},
                   {"LINESTRING (1500 0, 1500 -1500)", NULL});
    write_features(IN, "rivers", {"LINESTRING (0 400, 1000 8, 2000 8, 3000 400)", NULL});
}

static void the_lower_priority_gives_way_and_stays_straight(void **state) {
    (void)state;
    write_valley();
    generalize(AS_WRITTEN);
    assert_int_equal(count_rows(MAP, CLOGS), 0);
    assert_int_equal(count_rows(MAP, FAULTS_OF("'straights', 'turning'")), 0);
    assert_between(distance_between(drawn("roads", 1), drawn("rivers", 1)), SLACK * RIVER_GAP_M,
                   33);
    assert_near(y_at(drawn("rivers", 1), 1500), 8, 1.5);
    for (int x = 1200; x <= 1800; x += 50)
        assert_near(y_at(drawn("roads", 1), x), y_at(drawn("roads", 1), 1500), 0.5);
    assert_near(y_at(drawn("roads", 1), 100), 0, 0.1);

    generalize("layers.roads.priority=9");
    assert_between(shift_of("roads", 1), 0, 1.5);
    assert_between(y_at(drawn("rivers", 1), 1500), SLACK * RIVER_GAP_M, 33);
}

static void a_junction_moves_with_its_arms(void **state) {
    (void)state;
    write_valley();
    generalize(AS_WRITTEN);
    pk_point junction = *line_of(drawn("roads", 2)).points;
    assert_between(junction.y, -26, -18);
    assert_near(junction.x, 1500, 0.5);
    assert_near(distance_between(shape_of_point(junction), drawn("roads", 1)), 0, 1e-9);
}

static void without_max_displacement_nothing_passes_max_shift(void **state) {
    (void)state;
    write_valley();
    generalize("constraints.accuracy.max_displacement=0mm");
    assert_int_equal(accepted("spread"), 0);
    assert_between(shift_of("roads", 1), 0, 12.5);
    assert_near(line_of(drawn("roads", 2)).points->y, 0, 0);
}

static void what_overprints_a_road_follows_it(void **state) {
    (void)state;
    write_valley();
    write_features(IN, "towns", {"POINT (1300 0)", NULL}, {"POINT (1300 -1000)", NULL});
    write_features(IN, "contours", {"LINESTRING (600 -10, 2400 -10)", NULL},
                   {"LINESTRING (600 -900, 2400 -900)", NULL});
    generalize(AS_WRITTEN);
    double road = y_at(drawn("roads", 1), 1300);
    assert_between(road, -26, -18);
    assert_between(distance_between(drawn("towns", 1), drawn("roads", 1)), 0, 0.5);
    assert_between(y_at(drawn("contours", 1), 1300), road - 14, road - 3);
    assert_near(shift_of("towns", 2), 0, 0);
    assert_between(shift_of("contours", 2), 0, 0.01);
    assert_int_equal(count_rows(MAP, FAULTS_OF("'offset'")), 0);
}

static void the_audit_finds_a_dot_that_was_left_behind(void **state) {
    (void)state;
    write_file("rules.yaml", RULES);
    write_features(IN, "roads", {"LINESTRING (0 0, 3000 0)", NULL});
    write_features(MAP, "roads", {"LINESTRING (0 30, 3000 30)", NULL});
    write_features(IN, "towns", {"POINT (1300 0)", NULL});
    write_features(MAP, "towns", {"POINT (1300 0)", NULL});
    run_perkal("audit", IN, MAP, "--rules", "rules.yaml", "-o", "audit.gpkg");
    assert_near(query_number("audit.gpkg", "SELECT value FROM " FAULTS_OF("'offset'")), 0.6, 1e-6);
}

static void displacement_is_explained_and_replayed(void **state) {
    (void)state;
    write_valley();
    write_features(IN, "towns", {"POINT (1300 0)", NULL});
    write_features(IN, "contours", {"LINESTRING (600 -10, 2400 -10)", NULL});
    generalize(AS_WRITTEN);
    assert_contains(run_perkal("explain", MAP, "--feature", "roads:1").out, "(spread, distance");
    assert_contains(run_perkal("explain", MAP, "--feature", "contours:1").out, "(propagate, ");
    assert_status(run_perkal("replay", IN, "--history", MAP, "-o", "again.gpkg"), 0);
    assert_status(
        run_perkal("generalize", IN, "--rules", "rules.yaml", "--threads", "1", "-o", "one.gpkg"),
        0);
    static const char *const LAYERS[] = {"roads", "rivers", "towns", "contours"};
    for (size_t i = 0; i < COUNT_OF(LAYERS); i++) {
        const char *shapes = text_of("SELECT group_concat(hex(geom)) FROM %s", LAYERS[i]);
        assert_string_equal(query_text("again.gpkg", shapes), query_text(MAP, shapes));
        assert_string_equal(query_text("one.gpkg", shapes), query_text(MAP, shapes));
    }
}

/* The second sheet takes over the roads, whose loop has collapsed, but not the rivers. */
static void a_series_takes_over_a_network_undisplaced(void **state) {
    (void)state;
    write_features(IN, "roads", {"LINESTRING (0 0, 1500 0, 2600 0)", NULL},
                   {"LINESTRING (2600 0, 2608 -8, 2616 0, 2608 8, 2600 0)", NULL},
                   {"LINESTRING (2616 0, 4000 0)", NULL});
    write_features(IN, "rivers", {"LINESTRING (0 400, 900 8, 1700 8, 2200 400)", NULL},
                   {"LINESTRING (1500 0, 1500 -900)", NULL});
    write_file("rules.yaml",
               text_of("%sseries: [{scale: '1:50000'}, {scale: '1:60000'}]\n", RULES));
    assert_status(run_perkal("series", IN, "--rules", "rules.yaml", "--set",
                             "layers.roads.constraints.density.min_mesh=2mm2", "-o", "sheets"),
                  0);
    assert_true(count_rows("sheets/60000.gpkg", "perkal_states WHERE operator = 'inherit'") > 0);
    assert_int_equal(count_rows("sheets/60000.gpkg", HARD_FAULTS), 0);
}

/* Legs 300 m long from x = 0, one above the other, with a long way in and out. */
static void write_climb(int hairpins, double rise_m) {
    const char *wkt = "LINESTRING (-1000 -300, -200 0";
    for (int h = 0; h < hairpins; h++) {
        int x = h % 2 ? 0 : 300, out = h % 2 ? -4 : 4;
        wkt = text_of("%s, %d %g, %d %g, %d %g", wkt, x, (h + 0.2) * rise_m, x + out,
                      (h + 0.5) * rise_m, x, (h + 0.8) * rise_m);
    }
    int way = hairpins % 2 ? -1 : 1;
    write_features(IN, "roads",
                   {text_of("%s, %d %g, %d %g)", wkt, 150 + 350 * way, hairpins * rise_m,
                            150 + 1150 * way, hairpins * rise_m + 300),
                    NULL});
}

static size_t legs_drawn(void) {
    return crossings_at(drawn("roads", 1), 150).count;
}

static void a_single_hairpin_is_opened_and_keeps_its_apex(void **state) {
    (void)state;
    write_features(IN, "roads",
                   {"LINESTRING (-900 -300, 0 0, 300 2, 304 6, 300 10, 0 12, -900 300)", NULL});
    generalize(AS_WRITTEN);
    assert_int_equal(count_rows(MAP, CLOGS), 0);
    shape_list legs = crossings_at(drawn("roads", 1), 250);
    assert_int_equal(legs.count, 2);
    assert_between(distance_between(legs.items[0], legs.items[1]), SLACK * ROAD_GAP_M, 46);
    assert_between(distance_between(drawn("roads", 1), shape_from_wkt("POINT (304 6)")), 0, 12.5);
    const char *hairpins = "perkal_quality WHERE check_name = 'hairpins' AND ";
    assert_true(
        count_rows(MAP, text_of("%s violations_before = 1 AND violations_after = 0", hairpins)));
}

static void a_series_that_fits_is_spread_whole(void **state) {
    (void)state;
    write_climb(4, 28);
    generalize(AS_WRITTEN);
    assert_int_equal(count_rows(MAP, CLOGS), 0);
    assert_int_equal(accepted("schematize"), 0);
    assert_int_equal(legs_drawn(), 5);
}

static void a_series_that_cannot_fit_loses_pairs_but_not_its_ends(void **state) {
    (void)state;
    write_climb(8, 20);
    generalize(AS_WRITTEN);
    assert_int_equal(count_rows(MAP, CLOGS), 0);
    assert_between((double)accepted("schematize"), 1, 2);
    assert_int_equal(legs_drawn(), 9 - 2 * accepted("schematize"));
    assert_between(shift_of("roads", 1), 0, FARTHEST_M);
    assert_between(distance_between(drawn("roads", 1), shape_from_wkt("POINT (304 10)")), 0, 35);
    assert_between(distance_between(drawn("roads", 1), shape_from_wkt("POINT (-4 150)")), 0, 35);
}

static void what_has_no_room_is_reported_and_not_inflated(void **state) {
    (void)state;
    test_feature roads[9];
    for (int i = 0; i < 9; i++)
        roads[i] = (test_feature){text_of("LINESTRING (0 %d, 2000 %d)", 5 * i, 5 * i), NULL};
    write_layer(IN, "roads", roads, COUNT_OF(roads));
    generalize(AS_WRITTEN);
    assert_true(count_rows(MAP, CLOGS) > 0);
    for (size_t id = 1; id <= COUNT_OF(roads); id++)
        assert_between(shift_of("roads", id), 0, 0.01);
}

static void a_curve_gets_its_least_radius(void **state) {
    (void)state;
    write_features(IN, "roads", {"LINESTRING (0 0, 1000 0, 1700 700)", NULL});
    generalize("layers.roads.constraints.shape.min_radius=4mm");
    assert_int_equal(count_rows(MAP, FAULTS_OF("'curve_radius'")), 0);
    /* An arc of 200 m between legs that turn by 45° passes 16.5 m inside their corner. */
    shape corner = shape_from_wkt("POINT (1000 0)");
    assert_between(distance_between(drawn("roads", 1), corner), 3, 25);
    pk_line line = line_of(drawn("roads", 1));
    for (const pk_point *p = line.points + 1; p + 1 < line.points + line.count; p++)
        assert_near(atan2(p[1].y - p->y, p[1].x - p->x), atan2(p->y - p[-1].y, p->x - p[-1].x),
                    0.4);
    run_perkal("audit", IN, IN, "--rules", "rules.yaml", "--set",
               "layers.roads.constraints.shape.min_radius=4mm", "-o", "audit.gpkg", "--overwrite");
    assert_int_equal(count_rows("audit.gpkg", FAULTS_OF("'curve_radius'") " AND binding"), 1);
}

static void the_audit_finds_dents_and_wiggles(void **state) {
    (void)state;
    write_file("rules.yaml", RULES);
    write_features(IN, "roads", {"LINESTRING (0 0, 1000 0)", NULL},
                   {"LINESTRING (0 500, 1000 500)", NULL}, {"LINESTRING (0 900, 1000 900)", NULL});
    const char *wiggles = "LINESTRING (0 500";
    for (int x = 25; x <= 1000; x += 25)
        wiggles = text_of("%s, %d %d", wiggles, x, x % 50 ? 504 : 500);
    write_features(MAP, "roads", {"LINESTRING (0 0, 450 0, 500 11, 550 0, 1000 0)", NULL},
                   {text_of("%s)", wiggles), NULL}, {"LINESTRING (0 900, 1000 930)", NULL});
    run_perkal("audit", IN, MAP, "--rules", "rules.yaml", "-o", "audit.gpkg");
    assert_string_equal(query_text("audit.gpkg",
                                   "SELECT group_concat(constraint_name || feature_id, ' ') "
                                   "FROM " FAULTS_OF("'straights', 'turning'")),
                        "straights1 turning2");
}

static const char *wandering_line(rng *random, double y, bool is_upright) {
    const char *wkt = "LINESTRING (";
    for (int x = 0; x <= 600; x += 60) {
        double across = y + random_between(random, -22, 22);
        wkt = text_of("%s%s%f %f", wkt, x ? ", " : "", is_upright ? across : x,
                      is_upright ? x - 200 : across);
    }
    return text_of("%s)", wkt);
}

static void crowded_lines_keep_their_contacts_and_their_limits(void **state) {
    (void)state;
    enum { ROADS = 5 };
    for (uint64_t seed = 0; seed < seed_count(4); seed++) {
        rng random = {seed};
        test_feature roads[ROADS];
        for (int r = 0; r < ROADS; r++)
            roads[r] =
                (test_feature){wandering_line(&random, r < 3 ? 46 * r : 50 * r + 90, r >= 3), NULL};
        remove(IN);
        write_layer(IN, "roads", roads, ROADS);
        write_features(IN, "rivers", {wandering_line(&random, -30, false), NULL});
        write_features(IN, "contours", {wandering_line(&random, 20, false), NULL},
                       {wandering_line(&random, 70, false), NULL});
        generalize(AS_WRITTEN);
        assert_true(accepted("spread") > 0);
        shape_list source = read_layer(IN, "roads"), map = read_layer(MAP, "roads");
        for (size_t a = 0; a < ROADS; a++) {
            assert_between(shift_of("roads", a + 1), 0, FARTHEST_M);
            for (size_t b = 0; b < a; b++)
                assert_int_equal(shapes_meet(map.items[a], map.items[b]),
                                 shapes_meet(source.items[a], source.items[b]));
        }
        assert_false(shapes_meet(drawn("contours", 1), drawn("contours", 2)));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(the_lower_priority_gives_way_and_stays_straight),
        sandbox_test(a_junction_moves_with_its_arms),
        sandbox_test(without_max_displacement_nothing_passes_max_shift),
        sandbox_test(what_overprints_a_road_follows_it),
        sandbox_test(the_audit_finds_a_dot_that_was_left_behind),
        sandbox_test(displacement_is_explained_and_replayed),
        sandbox_test(a_series_takes_over_a_network_undisplaced),
        sandbox_test(a_single_hairpin_is_opened_and_keeps_its_apex),
        sandbox_test(a_series_that_fits_is_spread_whole),
        sandbox_test(a_series_that_cannot_fit_loses_pairs_but_not_its_ends),
        sandbox_test(what_has_no_room_is_reported_and_not_inflated),
        sandbox_test(a_curve_gets_its_least_radius),
        sandbox_test(the_audit_finds_dents_and_wiggles),
        sandbox_test(crowded_lines_keep_their_contacts_and_their_limits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
