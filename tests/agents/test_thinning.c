/* Selection and thinning, from outside. At 1:500,000 a millimetre is 500 m, and the resolution is
 * the 125 m of the worked cases after Blana (2022). */
#include <stdio.h>

#include "support/command.h"
#include "support/layers.h"
#include "support/query.h"

#define IN "in.gpkg"
#define MAP "map.gpkg"
#define LINE(points) "LINESTRING (" points ")"
#define ROAD "character: built, "
#define RANKED "rank: {field: class, order: [a, b, c]}, "
#define DENSITY(keys) "constraints: {density: {" keys "}}"
#define MESH DENSITY("min_mesh: 1km2")
#define LOOP DENSITY("loop_cover: 20%")

static command_result try_rules(const char *layers) {
    write_file("rules.yaml", text_of("scale: 1:500000\nlayers: {%s}\n", layers));
    return run_perkal("generalize", IN, "--rules", "rules.yaml", "-o", MAP, "--overwrite");
}

/* The ids of the features that went. */
static const char *dropped_with(const char *layers) {
    assert_status(try_rules(layers), 0);
    return query_text(MAP,
                      "SELECT ifnull(group_concat(feature_id, ' '), '') FROM (SELECT feature_id "
                      "FROM perkal_lineage WHERE fate = 'eliminated' ORDER BY 1)");
}

static const char *dropped(const char *keys) {
    return dropped_with(text_of("net: {%s}", keys));
}

static const char *only_rule(void) {
    return query_text(MAP, "SELECT group_concat(DISTINCT rule) FROM perkal_lineage");
}

static const char *faults_in(const char *path) {
    return query_text(path,
                      "SELECT ifnull(group_concat(DISTINCT constraint_name), '') FROM "
                      "perkal_violations WHERE constraint_name IN ('meshes', 'dangles', "
                      "'min_length', 'network_gaps', 'access', 'missing', 'connections', 'loss')");
}

static const char *audit_faults(void) {
    run_perkal("audit", IN, MAP, "--rules", "rules.yaml", "-o", "audit.gpkg", "--overwrite");
    return faults_in("audit.gpkg");
}

static void assert_sound(void) {
    assert_string_equal(faults_in(MAP), "");
    assert_string_equal(audit_faults(), "");
    assert_status(run_perkal("replay", IN, "--history", MAP, "-o", "again.gpkg", "--overwrite"), 0);
    const char *sql = "SELECT group_concat(fid || hex(geom)) FROM net";
    assert_string_equal(query_text(MAP, sql), query_text("again.gpkg", sql));
}

static void write_loop(int apex) {
    write_features(IN, "net", {LINE("0 0, 1000 0"), NULL},
                   {text_of(LINE("0 0, 500 %d, 1000 0"), apex), NULL},
                   {LINE("-3000 -3000, 0 0"), NULL}, {LINE("1000 0, 4000 -2000"), NULL});
}

static void a_narrow_loop_loses_a_roads_longer_side_and_a_rivers_shorter(void **state) {
    (void)state;
    write_loop(500);
    assert_string_equal(dropped(ROAD LOOP), "2");
    assert_string_equal(only_rule(), "density.loop_cover");
    assert_sound();
    assert_string_equal(dropped(LOOP), "1");
    assert_string_equal(dropped(DENSITY("loop_cover: 20%, drop_side: longer")), "2");
}

static void a_wide_loop_is_left_to_the_test_of_area(void **state) {
    (void)state;
    write_loop(1000);
    assert_string_equal(dropped(ROAD LOOP), "");
    assert_string_equal(dropped(ROAD MESH), "2");
    assert_string_equal(only_rule(), "density.min_mesh");
    assert_string_equal(dropped(ROAD DENSITY("min_mesh: 0.4km2")), "");
}

static void a_triangle_loses_its_longest_side(void **state) {
    (void)state;
    write_features(IN, "net", {LINE("0 0, 300 0"), NULL}, {LINE("300 0, 0 400"), NULL},
                   {LINE("0 400, 0 0"), NULL}, {LINE("0 0, -2000 -2000"), NULL},
                   {LINE("300 0, 3000 -900"), NULL}, {LINE("0 400, -900 3000"), NULL});
    assert_string_equal(dropped(ROAD LOOP), "2");
    assert_string_equal(dropped(LOOP), "");
}

static void write_face(const char *base, const char *beyond) {
    write_features(IN, "net", {LINE("0 0, 1200 0"), base}, {LINE("1200 0, 1000 600"), "class=b"},
                   {LINE("1000 600, 0 600"), "class=b"}, {LINE("0 600, 0 0"), "class=b"},
                   {LINE("0 0, -3000 -3000"), beyond}, {LINE("1200 0, 4000 -2500"), beyond},
                   {LINE("1000 600, 4000 3500"), "class=b"},
                   {LINE("0 600, -2500 3000"), "class=b"});
}

static void rank_protects_a_side(void **state) {
    (void)state;
    write_face("class=a", "class=b");
    assert_string_equal(dropped(ROAD MESH), "1");
    assert_string_equal(dropped(MESH), "4");
    assert_string_equal(dropped(ROAD RANKED MESH), "3");
    assert_sound();
    assert_contains(run_perkal("explain", MAP, "--feature", "net:3").out, "lower rank");
}

static void a_through_route_keeps_its_side(void **state) {
    (void)state;
    write_face("class=b;ref=A1", "class=b;ref=A1");
    assert_string_equal(dropped(ROAD MESH), "3");
}

static void a_side_goes_whole_however_it_is_split(void **state) {
    (void)state;
    write_features(IN, "net", {LINE("-3000 0, 0 0, 1000 0, 4000 0"), NULL},
                   {LINE("0 0, 200 600"), NULL}, {LINE("800 600, 200 600"), NULL},
                   {LINE("800 600, 1000 0"), NULL}, {LINE("200 600, 200 900"), NULL});
    assert_string_equal(dropped(ROAD DENSITY("min_mesh: 1km2, min_dangle: 1mm")), "2 3 4 5");
    assert_sound();
}

static void a_side_is_cut_from_a_longer_feature(void **state) {
    (void)state;
    write_features(IN, "net", {LINE("-3000 -3000, 0 0, 500 900, 1000 0, 4000 -2000"), NULL},
                   {LINE("0 0, 1000 0"), NULL});
    write_features(IN, "river", {LINE("300 700, 700 700, 5000 3000"), NULL});
    assert_string_equal(dropped_with("river: {}, net: {" ROAD MESH "}"), "");
    assert_string_equal(only_rule(), "density.min_mesh");
    assert_int_equal(GEOSGetNumGeometries_r(geos(), read_feature(MAP, "net", 1)), 2);
    assert_sound();
}

static void a_double_track_keeps_its_length(void **state) {
    (void)state;
    write_features(IN, "net", {LINE("0 0, 4000 0"), NULL}, {LINE("4000 0, 9000 0"), NULL},
                   {LINE("0 0, 90 9, 4100 9"), NULL}, {LINE("4100 9, 8900 9, 9000 0"), NULL},
                   {LINE("4000 0, 4100 9"), NULL}, {LINE("-50 0, 0 0"), NULL},
                   {LINE("9000 0, 9050 0"), NULL});
    dropped(ROAD DENSITY("min_mesh: 1km2, min_dangle: 2mm, collapse: false"));
    assert_string_equal(faults_in(MAP), "");
    shape_list kept = read_layer(MAP, "net");
    double length = 0;
    for (size_t i = 0; i < kept.count; i++)
        length += kept.items[i] ? length_of(kept.items[i]) : 0;
    assert_near(length, 9000, 10);
}

static void a_bridge_joins_nothing(void **state) {
    (void)state;
    /* The second road loops over the first, and is all that holds the third. */
    write_features(IN, "net", {LINE("-5000 0, 0 0, 5000 0"), NULL},
                   {LINE("0 0, 300 500, 600 500, 600 -300"), NULL},
                   {LINE("600 -300, 3000 -4000"), NULL}, {LINE("600 -300, -2000 -5000"), NULL});
    assert_string_equal(dropped(ROAD DENSITY("min_mesh: 1km2, min_dangle: 2mm")), "");
    assert_true(count_rows(MAP, "perkal_states WHERE reason LIKE '%cut in two%'") > 0);
    assert_sound();
}

static void dead_ends_go_unless_they_serve_a_place(void **state) {
    (void)state;
    write_features(IN, "net", {LINE("-9000 0, 9000 0"), NULL}, {LINE("0 0, 0 800"), NULL},
                   {LINE("3000 0, 3000 700"), NULL}, {LINE("-3000 0, -3000 -600"), NULL},
                   {LINE("-3000 -600, -3300 -900"), NULL}, {LINE("-3000 -600, -2500 -1100"), NULL},
                   {LINE("0 5000, 4000 6000"), NULL});
    write_features(IN, "towns", {"POINT (0 1250)", NULL});
    assert_string_equal(
        dropped_with("towns: {}, net: {" DENSITY("min_dangle: 2mm, serves: towns") "}"), "3 5");
    assert_string_equal(only_rule(), "density.min_dangle");
    assert_sound();
    assert_string_equal(dropped(DENSITY("drop_orphans: true")), "7");
    assert_sound();
}

static void a_mesh_keeps_the_only_road_to_a_place(void **state) {
    (void)state;
    write_loop(1000);
    write_features(IN, "towns", {"POINT (500 1300)", NULL});
    assert_string_equal(
        dropped_with("towns: {}, net: {" ROAD DENSITY("min_mesh: 1km2, serves: towns") "}"), "1");
    assert_sound();
}

static void short_rivers_go_but_for_links_and_mouths(void **state) {
    (void)state;
    write_features(
        IN, "net", {LINE("0 0, 3000 0"), "name=Long"}, {LINE("3000 0, 6000 0"), "name=Long"},
        {LINE("6000 0, 7000 0"), "name=Link"}, {LINE("7000 0, 13000 0"), "name=Lower"},
        {LINE("13000 0, 14000 0"), "name=Mouth"}, {LINE("3000 2000, 3000 0"), "name=Brook"},
        {LINE("4000 3000, 3000 2000"), "name=Rill"}, {LINE("0 -4000, 3000 -4000"), "name=Long"});
    assert_string_equal(dropped("group_by: name, constraints: {size: {min_length: 10mm}}"),
                        "6 7 8");
    assert_string_equal(only_rule(), "size.min_length");
    assert_sound();
    assert_string_equal(dropped("constraints: {size: {min_length: 10mm}}"), "8");
}

static void a_low_rank_stays_where_the_network_needs_it(void **state) {
    (void)state;
    write_features(IN, "net", {LINE("0 0, 5000 0"), "class=a"}, {LINE("5000 0, 9000 0"), "class=c"},
                   {LINE("9000 0, 15000 0"), "class=a"},
                   {LINE("5000 0, 7000 3000, 9000 0"), "class=b"},
                   {LINE("0 0, -900 -4000"), "class=b"});
    assert_string_equal(dropped(ROAD RANKED "select: {min_rank: a}"), "2 5");
    assert_string_equal(only_rule(), "select.min_rank");
    assert_sound();
}

static void the_radical_law_gives_the_worked_counts(void **state) {
    (void)state;
    static test_feature points[1000];
    for (size_t i = 0; i < COUNT_OF(points); i++)
        points[i] = (test_feature){text_of("POINT (%zu %zu)", i % 40 * 900, i / 40 * 900),
                                   text_of("size=%zu", i)};
    write_layer(IN, "net", points, COUNT_OF(points));
    static const size_t counts[] = {1000, 707, 500, 354, 250};
    for (size_t x = 0; x < COUNT_OF(counts); x++) {
        dropped(
            text_of("rank: {field: size}, select: {source_scale: '1:250000', exponent: %zu}", x));
        assert_int_equal(count_rows(MAP, "net"), counts[x]);
        assert_near(query_number(MAP, "SELECT min(size) FROM net"), (double)(1000 - counts[x]), 0);
    }
    assert_sound();
    /* Points of one rank are thinned all over. */
    dropped("select: {count: 100}");
    for (int quarter = 0; quarter < 4; quarter++)
        assert_in_range(count_rows(MAP, text_of("net WHERE size / 250 = %d", quarter)), 15, 35);
}

static void the_largest_areas_fill_the_count(void **state) {
    (void)state;
    write_features(IN, "net", {"POLYGON ((0 0, 2000 0, 2000 2000, 0 2000, 0 0))", NULL},
                   {"POLYGON ((4000 0, 5000 0, 5000 1000, 4000 1000, 4000 0))", NULL},
                   {"POLYGON ((7000 0, 9900 0, 9900 2000, 7000 2000, 7000 0))", NULL});
    assert_string_equal(dropped("select: {count: 2}"), "2");
    assert_sound();
    assert_string_equal(dropped("select: {count: 1}"), "1 2");
    write_file("rules.yaml", "scale: 1:500000\nlayers: {net: {select: {count: 2}}}\n");
    assert_contains(audit_faults(), "missing");
}

static void an_audit_excuses_no_more_than_the_rules_ask(void **state) {
    (void)state;
    write_loop(4000);
    assert_string_equal(dropped(ROAD DENSITY("min_mesh: 3km2")), "2");
    write_file("rules.yaml", "scale: 1:500000\nlayers: {net: {" ROAD MESH "}}\n");
    assert_contains(audit_faults(), "missing");
}

enum { GRID = 9, STREETS = 2 * GRID * (GRID - 1) };

static const char *thinned_grid(bool backwards) {
    test_feature streets[STREETS];
    for (int i = 0; i < STREETS; i++) {
        int along = i / 2 % (GRID - 1), across = i / 2 / (GRID - 1);
        int ends[2][2] = {{400 * along, 400 * across}, {400 * along + 400, 400 * across}};
        streets[backwards ? STREETS - 1 - i : i] = (test_feature){
            text_of(LINE("%d %d, %d %d"), ends[backwards][i % 2], ends[backwards][!(i % 2)],
                    ends[!backwards][i % 2], ends[!backwards][!(i % 2)]),
            text_of("street=%d;class=%s", i, across == 4 ? "a" : "b")};
    }
    remove(IN);
    write_layer(IN, "net", streets, STREETS);
    dropped(ROAD RANKED DENSITY("min_mesh: 1km2, min_dangle: 1mm"));
    return query_text(MAP, "SELECT group_concat(street) FROM (SELECT street FROM net ORDER BY 1)");
}

static void a_grid_is_thinned_alike_in_any_order(void **state) {
    (void)state;
    const char *kept = thinned_grid(false);
    assert_true(count_rows(MAP, "net") < STREETS * 2 / 3);
    assert_int_equal(count_rows(MAP, "net WHERE class = 'a'"), 2 * (GRID - 1));
    assert_sound();
    assert_string_equal(thinned_grid(true), kept);
}

static void keys_that_do_not_fit_are_refused(void **state) {
    (void)state;
    write_face("class=a", "class=b");
    static const char *const cases[][2] = {
        {"select: {min_rank: a}", "needs the layer to have a 'rank'"},
        {RANKED "select: {min_rank: z}", "'z' is not among the values of rank.order"},
        {"rank: {field: uid}, select: {min_rank: z}", "'z' is no number"},
        {"select: {exponent: 2}", "needs 'source_scale'"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        command_result result = try_rules(text_of("net: {%s}", cases[i][0]));
        assert_status(result, 2);
        assert_contains(result.err, "rules.yaml:2:");
        assert_contains(result.err, cases[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(a_narrow_loop_loses_a_roads_longer_side_and_a_rivers_shorter),
        sandbox_test(a_wide_loop_is_left_to_the_test_of_area),
        sandbox_test(a_triangle_loses_its_longest_side),
        sandbox_test(rank_protects_a_side),
        sandbox_test(a_through_route_keeps_its_side),
        sandbox_test(a_side_goes_whole_however_it_is_split),
        sandbox_test(a_side_is_cut_from_a_longer_feature),
        sandbox_test(a_double_track_keeps_its_length),
        sandbox_test(a_bridge_joins_nothing),
        sandbox_test(dead_ends_go_unless_they_serve_a_place),
        sandbox_test(a_mesh_keeps_the_only_road_to_a_place),
        sandbox_test(short_rivers_go_but_for_links_and_mouths),
        sandbox_test(a_low_rank_stays_where_the_network_needs_it),
        sandbox_test(the_radical_law_gives_the_worked_counts),
        sandbox_test(the_largest_areas_fill_the_count),
        sandbox_test(an_audit_excuses_no_more_than_the_rules_ask),
        sandbox_test(a_grid_is_thinned_alike_in_any_order),
        sandbox_test(keys_that_do_not_fit_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
