/* Lines side by side that close no mesh. At 1:50,000 a millimetre is 50 m, so two main roads need
 * 37.5 m between their axes, and two tracks 20 m. */
#include <math.h>
#include <stdio.h>

#include "support/command.h"
#include "support/layers.h"
#include "support/oracle.h"
#include "support/query.h"

#define IN "in.gpkg"
#define MAP "map.gpkg"

static const char RULES[] =
    "scale: 1:50000\n"
    "character: built\n"
    "constraints:\n"
    "  legibility: {line_width: 0.25mm, min_gap: 0.15mm, tolerance: 0.02mm}\n"
    "layers:\n"
    "  railways: {optional: true, priority: 7, constraints: {density: {min_mesh: 2mm2}}}\n"
    "  roads:\n"
    "    optional: true\n"
    "    priority: 3\n"
    "    rank: {field: class, order: [main, side]}\n"
    "    constraints: {density: {min_mesh: 2mm2, min_dangle: 1.5mm}}\n"
    "    overrides:\n"
    "      - {where: class = 'main', constraints: {legibility: {line_width: 0.6mm}}}\n";
static const char NO_LINE_AGENTS[] = "operators: {A: [], B: [], C: [], D: [], group: []}\n";
static const char HARD_FAULTS[] =
    "perkal_violations WHERE constraint_name IN ('shift', 'crossings', 'connections', 'sides', "
    "'network_gaps', 'missing', 'loss', 'self_crossings')";

/* It runs off the sheet at both ends. One side road has a crossover, and the other none. */
static const test_feature DUAL[] = {{"LINESTRING (0 0, 500 0, 2100 0)", "class=main"},
                                    {"LINESTRING (0 20, 500 20, 1500 20, 2000 20)", "class=main"},
                                    {"LINESTRING (500 0, 500 20)", "class=side"},
                                    {"LINESTRING (500 0, 500 -900)", "class=side"},
                                    {"LINESTRING (1500 20, 1500 900)", "class=side"}};

static size_t faults_in_audit(const char *map, const char *rows) {
    run_perkal("audit", IN, map, "--rules", "rules.yaml", "-o", "audit.gpkg", "--overwrite");
    return count_rows("audit.gpkg", rows);
}

/* No hard constraint fails, in the run or in an audit of its map. */
static command_result generalize_with(const char *more, const char *setting) {
    write_file("rules.yaml", text_of("%s%s", RULES, more));
    command_result run = run_perkal("generalize", IN, "--rules", "rules.yaml", "--set", setting,
                                    "-o", MAP, "--overwrite");
    assert_status(run, 0);
    assert_int_equal(count_rows(MAP, HARD_FAULTS), 0);
    run_perkal("audit", IN, MAP, "--rules", "rules.yaml", "--set", setting, "-o", "audit.gpkg",
               "--overwrite");
    assert_int_equal(count_rows("audit.gpkg", HARD_FAULTS), 0);
    return run;
}

static command_result generalize(void) {
    return generalize_with(NO_LINE_AGENTS, "constraints.density.collapse=true");
}

static shape drawn(const char *path, const char *layer) {
    shape_list all = read_layer(path, layer), present = {0};
    for (size_t i = 0; i < all.count; i++)
        if (all.items[i])
            add_shape(&present, all.items[i]);
    return owned(GEOSUnaryUnion_r(geos(), collection_of(present)));
}

static double length_drawn(const char *layer) {
    double length = 0;
    GEOSLength_r(geos(), drawn(MAP, layer), &length);
    return length;
}

static size_t pieces_drawn(const char *layer) {
    return parts_of(owned(GEOSBuffer_r(geos(), drawn(MAP, layer), 0.001, 2))).count;
}

static size_t lines_across(const char *layer, double x) {
    shape probe = owned(GEOSGeomFromWKT_r(geos(), text_of("LINESTRING (%g -800, %g 800)", x, x)));
    return parts_of(owned(GEOSIntersection_r(geos(), drawn(MAP, layer), probe))).count;
}

static size_t accepted(const char *operation) {
    return count_rows(MAP, text_of("perkal_states WHERE accepted AND operator = '%s'", operation));
}

static void an_open_dual_carriageway_becomes_one_straight_road(void **state) {
    (void)state;
    write_layer(IN, "roads", DUAL, 5);
    generalize();
    assert_int_equal(accepted("absorb"), 1);
    assert_near(length_drawn("roads"), 2100 + 900 + 900, 1e-6);
    assert_int_equal(pieces_drawn("roads"), 1);
    assert_near(farthest_from(read_feature(MAP, "roads", 1), read_feature(IN, "roads", 1), 10), 0,
                1e-9);
    assert_string_equal(query_text(MAP, "SELECT class FROM roads WHERE fid > 5"), "side");

    command_result told = run_perkal("explain", MAP, "--feature", "roads:2");
    assert_contains(told.out, "(absorb, length 40.4 mm)");
    assert_status(run_perkal("replay", IN, "--history", MAP, "-o", "again.gpkg"), 0);
    const char *shapes = "SELECT group_concat(hex(geom)) FROM roads";
    assert_string_equal(query_text("again.gpkg", shapes), query_text(MAP, shapes));
}

static void the_rules_can_keep_both_and_the_audit_then_misses_one(void **state) {
    (void)state;
    write_layer(IN, "roads", DUAL, 5);
    generalize_with(NO_LINE_AGENTS, "constraints.density.collapse=false");
    assert_int_equal(lines_across("roads", 1000), 2);
    generalize();
    run_perkal("audit", IN, MAP, "--rules", "rules.yaml", "--set",
               "constraints.density.collapse=false", "-o", "audit.gpkg", "--overwrite");
    assert_true(count_rows("audit.gpkg", HARD_FAULTS) > 0);
}

static void the_audit_excuses_neither_both_nor_the_greater(void **state) {
    (void)state;
    const char *missing = "perkal_violations WHERE constraint_name = 'missing'";
    const test_feature far = {"LINESTRING (0 900, 2000 900)", "class=side"},
                       main_road = {"LINESTRING (0 0, 2000 0)", "class=main"},
                       service = {"LINESTRING (0 20, 2000 20)", "class=side"};
    write_file("rules.yaml", RULES);
    write_features(IN, "roads", far, main_road, service);
    write_features("greater.gpkg", "roads", far, main_road);
    write_features("neither.gpkg", "roads", far);
    assert_int_equal(faults_in_audit("greater.gpkg", HARD_FAULTS), 0);
    assert_int_equal(faults_in_audit("neither.gpkg", missing), 2);
    write_features("lesser.gpkg", "roads", far, {"LINESTRING EMPTY", "class=main"}, service);
    assert_true(faults_in_audit("lesser.gpkg", HARD_FAULTS) > 0);
}

static void the_order_of_rows_has_no_effect(void **state) {
    (void)state;
    write_layer(IN, "roads", DUAL, 5);
    generalize();
    shape first = drawn(MAP, "roads");
    remove(IN);
    write_features(IN, "roads", DUAL[4], DUAL[3], DUAL[2], DUAL[1], DUAL[0]);
    generalize();
    assert_int_equal(GEOSEquals_r(geos(), first, drawn(MAP, "roads")), 1);
}

/* Forty sidings, 5 m apart, leave a ladder. */
static void a_yard_keeps_a_few_tracks_far_apart(void **state) {
    (void)state;
    test_feature tracks[41];
    const char *ladder = "-500 -62.5";
    for (int i = 0; i < 40; i++) {
        ladder = text_of("%s, %d %d", ladder, 40 * i, 5 * i);
        tracks[i] =
            (test_feature){text_of("LINESTRING (%d %d, 3000 %d)", 40 * i, 5 * i, 5 * i), NULL};
    }
    tracks[40] = (test_feature){text_of("LINESTRING (%s)", ladder), NULL};
    write_layer(IN, "railways", tracks, 41);
    generalize();
    assert_in_range(lines_across("railways", 2500), 3, 4);
    assert_int_equal(pieces_drawn("railways"), 1);
    assert_true(farthest_from(drawn(IN, "railways"), drawn(MAP, "railways"), 10) < 80);
}

static void a_slip_road_joins_where_its_symbol_meets_the_greater(void **state) {
    (void)state;
    write_features(IN, "roads", {"LINESTRING (-500 0, 0 0, 2000 0)", "class=main"},
                   {"LINESTRING (0 0, 100 10, 1000 15, 1100 40, 1300 600)", "class=side"});
    generalize();
    assert_int_equal(lines_across("roads", 500), 1);
    assert_int_equal(lines_across("roads", 1200), 2);
    assert_int_equal(pieces_drawn("roads"), 1);
    assert_int_equal(vertex_count(read_feature(MAP, "roads", 1)), 4);
}

static void tracks_that_take_over_from_each_other_make_no_kink(void **state) {
    (void)state;
    write_features(IN, "railways", {"LINESTRING (0 0, 3000 0)", NULL},
                   {"LINESTRING (-1500 8, 800 8, 900 8)", NULL},
                   {"LINESTRING (800 8, 800 600)", NULL});
    generalize();
    assert_int_equal(pieces_drawn("railways"), 1);
    for (int x = -95; x < 700; x += 50)
        assert_int_equal(lines_across("railways", x), 1);
    pk_line tie = line_of(read_feature(MAP, "railways", 4));
    assert_int_equal(tie.count, 2);
    assert_between(fabs(tie.points[1].x - tie.points[0].x), 120, 160);
}

static void what_displacement_can_part_stays(void **state) {
    (void)state;
    write_features(IN, "roads", {"LINESTRING (0 0, 2000 0)", "class=main"},
                   {"LINESTRING (0 27, 2000 27)", "class=side"},
                   {"LINESTRING (0 500, 900 500, 905 505, 900 510, 0 510)", "class=main"});
    generalize();
    assert_int_equal(accepted("absorb"), 0);
    assert_int_equal(lines_across("roads", 400), 4);
}

/* The side road cannot be carried over the railway without a crossing that is not there. */
static void a_tie_crosses_no_other_layer(void **state) {
    (void)state;
    write_layer(IN, "roads", DUAL, 5);
    write_features(IN, "railways", {"LINESTRING (1200 10, 1800 10)", NULL});
    generalize();
    assert_int_equal(lines_across("roads", 800), 1);
    assert_int_equal(pieces_drawn("roads"), 1);
    assert_false(shapes_meet(drawn(MAP, "roads"), drawn(MAP, "railways")));
}

static void a_series_takes_over_the_one_line(void **state) {
    (void)state;
    write_layer(IN, "roads", DUAL, 5);
    write_file("rules.yaml", text_of("%sseries: [{scale: 1:50000}, {scale: 1:100000}]\n", RULES));
    assert_status(run_perkal("series", IN, "--rules", "rules.yaml", "-o", "sheets"), 0);
    const char *sheet = "sheets/100000.gpkg";
    assert_int_equal(count_rows(sheet, HARD_FAULTS), 0);
    assert_int_equal(count_rows(sheet, "roads WHERE class = 'main'"), 1);
}

/* The road on the railway has a way round. */
static void write_road_on_railway(void) {
    const test_feature roads[] = {{"LINESTRING (0 -500, 0 5)", "class=side"},
                                  {"LINESTRING (1000 5, 1000 -500)", "class=side"},
                                  {"LINESTRING (0 5, 1000 5)", "class=side"},
                                  {"LINESTRING (0 5, 0 700, 1000 700, 1000 5)", "class=side"}};
    write_layer(IN, "roads", roads, 4);
    write_features(IN, "railways", {"LINESTRING (-100 0, 1100 0)", NULL});
}

static void a_line_on_a_greater_network_goes_if_the_rules_allow(void **state) {
    (void)state;
    const char *allow = "constraints.density.drop_coincident=true";
    write_road_on_railway();
    generalize();
    assert_int_equal(count_rows(MAP, "roads"), 4);
    assert_int_equal(
        count_rows(MAP, "perkal_quality WHERE check_name = 'coincidence' AND violations_after = 1"),
        1);

    generalize_with(NO_LINE_AGENTS, allow);
    assert_int_equal(count_rows(MAP, "roads WHERE uid = 3"), 0);
    assert_int_equal(count_rows(MAP, "roads"), 3);
    assert_int_equal(count_rows(MAP, "railways"), 1);
    assert_int_equal(count_rows(MAP, "perkal_lineage WHERE rule = 'density.drop_coincident'"), 1);
    assert_contains(run_perkal("explain", MAP, "--feature", "roads:3").out, "railways:1");
    assert_int_equal(faults_in_audit(MAP, "perkal_violations WHERE constraint_name = 'missing'"),
                     1);
}

static void it_stays_if_it_is_needed_or_can_be_parted(void **state) {
    (void)state;
    const char *allow = "constraints.density.drop_coincident=true";
    write_file("rules.yaml", RULES);
    write_features("room.gpkg", "roads", {"LINESTRING (0 10, 1000 10)", "class=side"});
    write_features("room.gpkg", "railways", {"LINESTRING (0 0, 1000 0)", NULL});
    assert_status(run_perkal("generalize", "room.gpkg", "--rules", "rules.yaml", "--set", allow,
                             "--set", "constraints.accuracy.max_displacement=0.75mm", "-o", MAP,
                             "--overwrite"),
                  0);
    assert_int_equal(count_rows(MAP, "roads"), 1);

    write_features(IN, "roads", {"LINESTRING (0 -500, 0 5, 0 500)", "class=side"},
                   {"LINESTRING (1000 -500, 1000 5, 1000 500)", "class=side"},
                   {"LINESTRING (0 5, 1000 5)", "class=side"});
    write_features(IN, "railways", {"LINESTRING (-100 0, 1100 0)", NULL});
    generalize_with(NO_LINE_AGENTS, allow);
    assert_int_equal(count_rows(MAP, "roads"), 3);
    assert_int_equal(count_rows(MAP, "perkal_states WHERE reason LIKE '%cut in two%'"), 1);
}

static void a_near_miss_is_a_warning_and_no_more(void **state) {
    (void)state;
    write_features(IN, "roads", {"LINESTRING (0 0, 2000 0)", "class=side"},
                   {"LINESTRING (500 900, 500 2)", "class=side"},
                   {"LINESTRING (1000 900, 1000 0)", "class=side"},
                   {"LINESTRING (1500 900, 1500 100)", "class=side"},
                   {"LINESTRING (2003 0, 3000 0)", "class=side"});
    command_result run = generalize();
    assert_contains(run.out, "near_misses: 2 warnings; the first at 500,2 on roads:2");
    assert_contains(run.out, "ends 2 m short");
    assert_near(
        query_number(
            MAP, "SELECT max(value) FROM perkal_violations WHERE constraint_name = 'near_misses'"),
        0.06, 1e-6);
    assert_int_equal(
        count_rows(MAP, "perkal_violations WHERE constraint_name = 'near_misses' AND binding"), 0);
    assert_status(run_perkal("generalize", IN, "--scale", "1:50000", "-o", MAP, "--overwrite"), 0);
    assert_int_equal(count_rows(MAP, "perkal_quality WHERE check_name = 'near_misses'"), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(an_open_dual_carriageway_becomes_one_straight_road),
        sandbox_test(the_rules_can_keep_both_and_the_audit_then_misses_one),
        sandbox_test(the_audit_excuses_neither_both_nor_the_greater),
        sandbox_test(the_order_of_rows_has_no_effect),
        sandbox_test(a_yard_keeps_a_few_tracks_far_apart),
        sandbox_test(a_slip_road_joins_where_its_symbol_meets_the_greater),
        sandbox_test(tracks_that_take_over_from_each_other_make_no_kink),
        sandbox_test(what_displacement_can_part_stays),
        sandbox_test(a_tie_crosses_no_other_layer),
        sandbox_test(a_series_takes_over_the_one_line),
        sandbox_test(a_line_on_a_greater_network_goes_if_the_rules_allow),
        sandbox_test(it_stays_if_it_is_needed_or_can_be_parted),
        sandbox_test(a_near_miss_is_a_warning_and_no_more),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
