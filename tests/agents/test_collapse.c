/* Loops become junctions, and parallels their median. At 1:100,000 the eye's limit is 35 m. */
#include <stdio.h>

#include "support/command.h"
#include "support/layers.h"
#include "support/query.h"

#define MAP "map.gpkg"

static const test_feature ROUNDABOUT[] = {
    {"LINESTRING (10 0, 7 7, 0 10)", "class=ring"},
    {"LINESTRING (0 10, -7 7, -10 0)", "class=ring"},
    {"LINESTRING (-10 0, -7 -7, 0 -10, 7 -7, 10 0)", "class=ring"},
    {"LINESTRING (10 0, 900 0)", "class=main"},
    {"LINESTRING (-10 0, -900 0)", "class=main"},
    {"LINESTRING (0 10, 0 900)", "class=side"}};

/* With a crossover, a crossroads and a side road, on carriageways that are not split at them. */
static const test_feature DUAL[] = {
    {"LINESTRING (-900 0, 0 0, 50 10, 500 10, 1000 10, 1950 10, 2000 0, 2900 0)", "class=main"},
    {"LINESTRING (2000 0, 1950 -10, 1500 -10, 1000 -10, 500 -10, 50 -10, 0 0)", "class=main"},
    {"LINESTRING (500 10, 500 -10)", "class=side"},
    {"LINESTRING (1000 10, 1000 900)", "class=side"},
    {"LINESTRING (1000 -10, 1000 -900)", "class=side"},
    {"LINESTRING (1500 -10, 1500 -900)", "class=side"},
    {"LINESTRING (250 -900, 250 900)", "class=bridge"}};

static void generalize(const char *setting) {
    write_file("rules.yaml", "scale: 1:100000\n"
                             "other_layers: generalize\n"
                             "character: built\n"
                             "layers:\n"
                             "  roads:\n"
                             "    rank: {field: class, order: [main, side]}\n"
                             "    constraints: {density: {min_mesh: 0.001mm2}}\n");
    assert_status(run_perkal("generalize", "in.gpkg", "--rules", "rules.yaml", "--set", setting,
                             "-o", MAP, "--overwrite"),
                  0);
    assert_int_equal(count_rows(MAP, "perkal_violations WHERE constraint_name IN ('shift', "
                                     "'crossings', 'connections', 'sides', 'network_gaps')"),
                     0);
}

static void generalize_as_usual(void) {
    generalize("constraints.density.collapse=true");
}

static shape_list roads(void) {
    shape_list all = read_layer(MAP, "roads"), present = {0};
    for (size_t i = 0; i < all.count; i++)
        if (all.items[i])
            add_shape(&present, all.items[i]);
    return present;
}

static size_t ends_near(double x, double y, double reach) {
    shape_list all = roads();
    shape place = shape_of_point((pk_point){x, y});
    size_t count = 0;
    for (size_t i = 0; i < all.count; i++) {
        pk_line line = line_of(all.items[i]);
        count += distance_between(place, shape_of_point(line.points[0])) <= reach;
        count += distance_between(place, shape_of_point(line.points[line.count - 1])) <= reach;
    }
    return count;
}

static size_t mesh_count(void) {
    shape noded = owned(GEOSUnaryUnion_r(geos(), collection_of(roads())));
    return parts_of(owned(GEOSPolygonize_r(geos(), &noded, 1))).count;
}

static void assert_audit_and_replay_agree(void) {
    assert_status(run_perkal("audit", "in.gpkg", MAP, "--rules", "rules.yaml"), 0);
    assert_status(run_perkal("replay", "in.gpkg", "--history", MAP, "-o", "again.gpkg"), 0);
    const char *sql = "SELECT group_concat(fid || class || hex(geom)) FROM roads";
    assert_string_equal(query_text("again.gpkg", sql), query_text(MAP, sql));
}

static void a_roundabout_becomes_one_junction(void **state) {
    (void)state;
    write_layer("in.gpkg", "roads", ROUNDABOUT, COUNT_OF(ROUNDABOUT));
    write_features("in.gpkg", "towns", {"POINT (500 500)", NULL});
    generalize_as_usual();
    assert_int_equal(ends_near(0, 0, 1e-6), 3);
    assert_int_equal(count_rows(MAP, "roads WHERE class = 'main'"), 4);
    assert_int_equal(count_rows(MAP, "roads WHERE class = 'side'"), 2);
    assert_int_equal(count_rows(MAP, "perkal_lineage WHERE fate = 'collapsed'"), 3);
    assert_contains(run_perkal("explain", MAP, "--feature", "roads:1").out, "as one junction");
    const char *spoke = run_perkal("explain", MAP, "--feature", "roads:7").out;
    assert_contains(spoke, "an agent added it, after the model of roads:5");
    assert_contains(spoke, "as one junction");
    assert_audit_and_replay_agree();

    generalize("constraints.density.collapse=false");
    assert_int_equal(mesh_count(), 1);
    generalize("scale=1:25000");
    assert_int_equal(mesh_count(), 1);
}

static void a_dual_carriageway_becomes_its_median(void **state) {
    (void)state;
    write_layer("in.gpkg", "roads", DUAL, COUNT_OF(DUAL));
    write_features("in.gpkg", "rivers", {"LINESTRING (1750 -900, 1750 900)", NULL});
    generalize_as_usual();
    assert_int_equal(mesh_count(), 0);
    shape all = collection_of(roads());
    for (int x = -800; x < 2800; x += 35)
        assert_between(distance_between(all, shape_of_point((pk_point){x, 0})), 0, 3);
    assert_int_equal(ends_near(1000, 0, 6), 4);
    assert_int_equal(ends_near(1500, 0, 6), 3);
    assert_int_equal(ends_near(250, 0, 100), 0);
    assert_audit_and_replay_agree();
}

static void the_order_of_rows_has_no_effect(void **state) {
    (void)state;
    write_layer("in.gpkg", "roads", DUAL, COUNT_OF(DUAL));
    generalize_as_usual();
    shape first = collection_of(roads());
    test_feature reversed[COUNT_OF(DUAL)];
    for (size_t i = 0; i < COUNT_OF(DUAL); i++)
        reversed[i] = DUAL[COUNT_OF(DUAL) - 1 - i];
    assert_int_equal(remove("in.gpkg"), 0);
    write_layer("in.gpkg", "roads", reversed, COUNT_OF(DUAL));
    generalize_as_usual();
    assert_true(holds(GEOSEquals_r(geos(), first, collection_of(roads()))));
}

static void a_horseshoe_has_its_tips_at_its_forks(void **state) {
    (void)state;
    write_features("in.gpkg", "roads",
                   {"LINESTRING (0 0, 50 -10, 2010 -10, 2010 310, 50 310, 0 300)", "class=main"},
                   {"LINESTRING (0 0, 50 10, 1990 10, 1990 290, 50 290, 0 300)", "class=main"},
                   {"LINESTRING (0 0, -500 0)", "class=main"},
                   {"LINESTRING (0 300, -500 300)", "class=main"});
    generalize_as_usual();
    assert_int_equal(roads().count, 3);
    assert_near(length_of(collection_of(roads())), 5300, 60);
}

static void what_is_in_the_way_prevents_it(void **state) {
    (void)state;
    static const struct {
        const char *wkt, *reason;
    } cases[] = {{"POINT (3 -3)", "lies or ends in the mesh"},
                 {"LINESTRING (0 -10, 0 -900)", "lies or ends in the mesh"},
                 {"LINESTRING (-500 -900, 0 -8, 500 -900)", "no longer meet"},
                 {"LINESTRING (-500 -900, -7 -7, 0 -10, 500 -900)", "no longer meet"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        (void)remove("in.gpkg");
        write_layer("in.gpkg", "roads", ROUNDABOUT, COUNT_OF(ROUNDABOUT));
        write_features("in.gpkg", "things", {cases[i].wkt, NULL});
        generalize_as_usual();
        assert_int_equal(mesh_count(), 1);
        assert_contains(query_text(MAP, "SELECT group_concat(reason) FROM perkal_states "
                                        "WHERE operator = 'junction' AND NOT accepted"),
                        cases[i].reason);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(a_roundabout_becomes_one_junction),
        sandbox_test(a_dual_carriageway_becomes_its_median),
        sandbox_test(the_order_of_rows_has_no_effect),
        sandbox_test(a_horseshoe_has_its_tips_at_its_forks),
        sandbox_test(what_is_in_the_way_prevents_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
