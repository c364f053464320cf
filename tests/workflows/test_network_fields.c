/* Stream orders and strokes, as fields. */
#include "support/command.h"
#include "support/layers.h"
#include "support/query.h"

#define MAP "map.gpkg"
#define ORDERS                                                                                     \
    "fields: {measure: {s: strahler, h: horton, up: upstream_length, r: river, rl: river_length}"

static command_result generalize(const char *layer) {
    write_file("rules.yaml", text_of("scale: 1:10000\nlayers: {lines: {%s}}\n", layer));
    return run_perkal("generalize", "in.gpkg", "--rules", "rules.yaml", "-o", MAP, "--overwrite");
}

static const char *column(const char *name) {
    return query_text(
        MAP,
        text_of(
            "SELECT group_concat(CAST(%s AS INTEGER), ' ') FROM (SELECT * FROM lines ORDER BY fid)",
            name));
}

/* The main river runs east along y = 0. Its inflows have the orders (1, 1), (2, 1) and (2, 2, 1).
 */
static void write_basin(void) {
    write_features("in.gpkg", "lines", {"LINESTRING (0 0, 100 0)", "name=Main"},
                   {"LINESTRING (100 100, 100 0)", NULL},
                   {"LINESTRING (100 0, 200 0)", "name=Main"}, {"LINESTRING (200 50, 200 0)", NULL},
                   {"LINESTRING (200 0, 400 0)", "name=Main"},
                   {"LINESTRING (400 200, 400 100)", NULL}, {"LINESTRING (460 100, 400 100)", NULL},
                   {"LINESTRING (400 100, 400 0)", NULL}, {"LINESTRING (400 -70, 400 0)", NULL},
                   {"LINESTRING (400 0, 600 0)", "name=Main"});
}

static void orders_have_their_worked_values(void **state) {
    (void)state;
    write_basin();
    assert_status(generalize(ORDERS ", along: [name]}"), 0);
    assert_string_equal(column("s"), "1 1 2 1 2 1 1 2 1 3");
    assert_string_equal(column("h"), "3 1 3 1 3 2 1 2 1 3");
    assert_string_equal(column("up"), "100 100 300 50 550 100 60 260 70 1080");
    assert_string_equal(column("r"), "1 3 1 6 1 2 5 2 4 1");
    assert_string_equal(column("rl"), "600 100 600 50 600 200 60 200 70 600");
}

static void whole_rivers_are_selected(void **state) {
    (void)state;
    write_basin();
    assert_status(generalize(ORDERS "}, keep: h >= 2"), 0);
    assert_string_equal(column("uid"), "1 3 5 6 8 10");
    assert_status(generalize(ORDERS "}, rank: {field: s}, select: {min_rank: 2}"), 0);
    assert_string_equal(column("uid"), "1 3 5 6 8 10");
    assert_status(generalize(ORDERS "}, rank: {field: up}, select: {count: 1}"), 0);
    assert_string_equal(column("uid"), "1 3 5 10");
    assert_int_equal(count_rows(MAP, "pragma_table_info('lines') WHERE name LIKE 'perkal%'"), 0);
}

static void arms_that_rejoin_raise_no_order_and_count_once(void **state) {
    (void)state;
    write_features("in.gpkg", "lines", {"LINESTRING (0 0, 100 0)", NULL},
                   {"LINESTRING (100 0, 180 0)", NULL}, {"LINESTRING (100 0, 140 30, 180 0)", NULL},
                   {"LINESTRING (180 0, 300 0)", NULL});
    assert_status(generalize(ORDERS "}"), 0);
    assert_string_equal(column("s"), "1 1 1 1");
    assert_string_equal(column("up"), "100 180 200 400");
}

static void a_river_flows_on_through_a_lake(void **state) {
    (void)state;
    write_features("in.gpkg", "lines", {"LINESTRING (0 50, 100 50)", NULL},
                   {"LINESTRING (150 170, 150 100)", NULL}, {"LINESTRING (200 50, 300 50)", NULL});
    write_features("in.gpkg", "lakes", {wkt_of_box(100, 0, 200, 100), NULL});
    assert_status(generalize(ORDERS "}"), 0);
    assert_string_equal(column("s"), "1 1 1");
    assert_status(generalize(ORDERS ", through: [lakes]}"), 0);
    assert_string_equal(column("s"), "1 1 2");
    assert_string_equal(column("h"), "2 1 2");
    assert_contains(generalize(ORDERS ", through: [ponds]}").err, "the input has no layer 'ponds'");
}

static void a_circle_is_named(void **state) {
    (void)state;
    write_features("in.gpkg", "lines", {"LINESTRING (0 0, 100 0)", NULL},
                   {"LINESTRING (100 0, 200 0)", NULL}, {"LINESTRING (200 0, 150 80, 100 0)", NULL},
                   {"LINESTRING (200 0, 300 0)", NULL});
    command_result run = generalize(ORDERS "}");
    assert_status(run, 0);
    assert_contains(run.err, "flows in 1 circle, as at 100,0");
    assert_int_equal(count_rows(MAP, "lines WHERE s = 1"), 4);
}

static void strokes_run_straight_on_within_a_class(void **state) {
    (void)state;
    write_features("in.gpkg", "lines", {"LINESTRING (0 0, 100 0)", "class=main"},
                   {"LINESTRING (300 0, 100 0)", "class=main"},
                   {"LINESTRING (300 0, 350 0)", "class=track"},
                   {"LINESTRING (100 0, 100 80)", "class=main"});
    assert_status(generalize("fields: {measure: {k: stroke, kl: stroke_length}}"), 0);
    assert_string_equal(column("kl"), "350 350 350 80");
    assert_status(
        generalize(
            "fields: {measure: {k: stroke, kl: stroke_length}, along: [class]}, keep: kl > 60"),
        0);
    assert_string_equal(column("k"), "1 1 2");
    assert_contains(generalize("fields: {measure: {k: strokes}}").err, "stroke");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(orders_have_their_worked_values),
        sandbox_test(whole_rivers_are_selected),
        sandbox_test(arms_that_rejoin_raise_no_order_and_count_once),
        sandbox_test(a_river_flows_on_through_a_lake),
        sandbox_test(a_circle_is_named),
        sandbox_test(strokes_run_straight_on_within_a_class),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
