/* Points and relations through the command, at 1:100,000, where a millimetre is 100 m. */
#include <string.h>

#include "geometry/graph/graph.h"
#include "operators/displace/clear_spot.h"
#include "operators/repair/clip.h"
#include "support/cases.h"
#include "support/command.h"
#include "support/layers.h"
#include "support/query.h"

#define SYMBOLS "constraints: {legibility: {symbol_size: 0.5mm}, accuracy: {max_shift: 1mm}}"
#define LAND "POLYGON ((0 0, 3000 0, 3000 1000, 2900 1700, 3000 3000, 0 3000, 0 0))"

/* Every map must also be replayed exactly. */
static void generalize(const char *rules) {
    write_file("rules.yaml", text_of("version: 1\nscale: 1:100000\n%s\n", rules));
    assert_status(run_perkal("generalize", "in.gpkg", "--rules", "rules.yaml", "-o", "map.gpkg"),
                  0);
    assert_status(run_perkal("replay", "in.gpkg", "--history", "map.gpkg", "-o", "again.gpkg"), 0);
    const char *all = "SELECT group_concat(hex(geom)) FROM towns";
    assert_string_equal(query_text("map.gpkg", all), query_text("again.gpkg", all));
}

static void assert_met(void) {
    const char *faults = query_text(
        "map.gpkg", "SELECT group_concat(constraint_name) FROM perkal_violations WHERE binding");
    require(!faults, "it breaks %s", faults);
}

static void assert_told(const char *words) {
    const char *text = run_perkal("explain", "map.gpkg", "--feature", "towns:1", "--json").out;
    require(strstr(text, words), "it says %s", text);
}

static pk_point town(size_t id) {
    pk_point place = {0, 0};
    shape point = read_feature("map.gpkg", "towns", id);
    GEOSGeomGetX_r(geos(), point, &place.x);
    GEOSGeomGetY_r(geos(), point, &place.y);
    return place;
}

static void assert_town_at(size_t id, double x, double y, double reach) {
    pk_point place = town(id);
    require(pk_distance(place, (pk_point){x, y}) <= reach, "it is at %g %g", place.x, place.y);
}

static size_t count_fates(const char *fate, const char *rule) {
    return count_rows("map.gpkg",
                      text_of("perkal_lineage WHERE fate = '%s' AND rule = '%s'", fate, rule));
}

/* At 1:50,000 a road of 0.6 mm, a square of 0.35 mm and a gap of 0.25 mm need 36.25 m. */
static void a_building_is_pushed_by_the_missing_clearance(void **state) {
    (void)state;
    pk_bar road = {{-500, 0}, {500, 0}, 36.25, 0, false, false};
    pk_point home = {0, 20};
    pk_displacement task = {home, 50, home, home, 50, {&road, 1, 1}, NULL, NULL};
    assert_true(pk_distance(pk_displace(&task).place, (pk_point){0, 36.25}) < 1e-9);
    task.max_shift = task.range = 10;
    assert_between(pk_displace(&task).shortfall, 6.25, 6.3);
}

static void a_second_move_does_not_go_round_the_end_of_a_line(void **state) {
    (void)state;
    pk_bar road = {{-500, 0}, {0, 0}, 10, 0, false, false};
    pk_displacement task = {{-30, 20}, 100, {20, 0}, {-10, -30}, 60, {&road, 1, 1}, NULL, NULL};
    pk_spot spot = pk_displace(&task);
    assert_true(spot.shortfall == 0);
    assert_true(spot.place.x > 0);
}

static void the_lower_rank_goes_and_the_rest_move_clear(void **state) {
    (void)state;
    write_features("in.gpkg", "roads", {"LINESTRING (0 0, 2000 0, 4000 0)"},
                   {"LINESTRING (2000 0, 2000 2000)"});
    write_features("in.gpkg", "towns", {"POINT (500 500)", "class=village"},
                   {"POINT (550 500)", "class=town"}, {"POINT (1000 -10)", "class=town"},
                   {"POINT (2010 20)", "class=town"});
    generalize("layers: {roads: {priority: 2}, towns: {" SYMBOLS
               ", rank: {field: class, order: [town, village]}}}");
    assert_met();
    assert_int_equal(count_fates("eliminated", "legibility.symbol_size"), 1);
    assert_town_at(2, 550, 500, 0);
    assert_town_at(3, 1000, -50, 1e-6);
    assert_town_at(4, 2050, 50, 2);
    assert_told("towns:2, which ranks higher");
}

/* The river pushes the town away from a spur of the road, which smoothing then draws back. */
static void a_town_leaves_its_road_room_to_move_within_reach(void **state) {
    (void)state;
    write_features("in.gpkg", "roads",
                   {"LINESTRING (0 0, 995 0, 998 11, 1000 12, 1002 11, 1005 0, 2000 0)"});
    write_features("in.gpkg", "rivers", {"LINESTRING (0 61.8, 2000 61.8)"});
    write_features("in.gpkg", "towns", {"POINT (1000 80)"});
    generalize("layers: {roads: {priority: 2, constraints: {density: {serves: towns}}}, "
               "rivers: {priority: 2}, towns: {" SYMBOLS "}}");
    assert_true(town(1).y > 80);
    shape road = read_feature("map.gpkg", "roads", 1);
    assert_between(distance_between(shape_of_point(town(1)), road), 90, 100);
}

static void a_point_of_higher_priority_or_without_a_symbol_stays(void **state) {
    (void)state;
    write_features("in.gpkg", "roads", {"LINESTRING (0 0, 4000 0)"});
    write_features("in.gpkg", "towns", {"POINT (1000 10)"});
    write_features("in.gpkg", "wells", {"POINT (3000 10)"}, {"POINT (3001 10)"});
    generalize("layers: {roads: {}, wells: {}, towns: {priority: 5, " SYMBOLS "}}");
    assert_town_at(1, 1000, 10, 0);
    assert_int_equal(count_rows("map.gpkg", "perkal_revisions"), 0);
    assert_int_equal(count_rows("map.gpkg", "perkal_states WHERE reason LIKE '%higher priority%'"),
                     1);
}

static void a_station_follows_its_line(void **state) {
    (void)state;
    write_features("in.gpkg", "rails", {"LINESTRING (0 0, 995 0, 1000 18, 1005 0, 2000 0)"});
    write_features("in.gpkg", "towns", {"POINT (1000 18)"});
    generalize("layers: {rails: {priority: 2}, towns: {" SYMBOLS "}}");
    assert_met();
    double distance = 1;
    GEOSDistance_r(geos(), read_feature("map.gpkg", "rails", 1),
                   read_feature("map.gpkg", "towns", 1), &distance);
    assert_between(distance, 0, 1e-9);
    assert_between(town(1).y, -1, 15);
}

static void a_shrunken_area_loses_to_a_town_and_to_a_narrow_strip(void **state) {
    (void)state;
    write_features("in.gpkg", "built", {"POLYGON ((0 500, 60 500, 60 560, 0 560, 0 500))"},
                   {"POLYGON ((990 10, 1010 10, 1010 40, 990 40, 990 10))"},
                   {"POLYGON ((900 900, 960 900, 960 960, 900 960, 900 900))"});
    write_features("in.gpkg", "roads", {"LINESTRING (0 0, 2000 0)"},
                   {"LINESTRING (0 50, 2000 50)"});
    write_features("in.gpkg", "towns", {"POINT (80 530)"});
    generalize("layers: {roads: {}, towns: {" SYMBOLS "},\n"
               "  built: {constraints: {size: {min_area: 1mm2, too_small: {to_point: towns}}}}}");
    assert_met();
    assert_int_equal(count_rows("map.gpkg", "towns"), 2);
    assert_town_at(1, 80, 530, 0);
}

static void write_pattern(void) {
    test_feature points[37] = {[36] = {"POINT (2000 2000)"}};
    for (int i = 0; i < 36; i++)
        points[i].wkt = text_of("POINT (%d %d)", 500 + 40 * (i / 6), 500 + 40 * (i % 6));
    write_layer("in.gpkg", "towns", points, COUNT_OF(points));
}

static void a_pattern_is_typified(void **state) {
    (void)state;
    write_pattern();
    generalize("layers: {towns: {points: {colliding: typify}, " SYMBOLS "}}");
    assert_met();
    assert_int_equal(count_rows("map.gpkg", "towns"), 10);
    assert_int_equal(count_fates("merged", "points.colliding"), 27);
}

static void a_cluster_becomes_an_area(void **state) {
    (void)state;
    write_pattern();
    write_features("in.gpkg", "roads", {"LINESTRING (0 610, 1500 610)"});
    write_features("in.gpkg", "built", {"POLYGON ((0 2000, 500 2000, 500 2500, 0 2500, 0 2000))"});
    generalize("layers: {roads: {}, built: {}, "
               "towns: {points: {aggregate: {into: built, within: 0.5mm}}}}");
    assert_met();
    assert_int_equal(count_fates("merged", "points.aggregate"), 36);
    double area = 0;
    GEOSArea_r(geos(), read_feature("map.gpkg", "built", 2), &area);
    assert_between(area, 200 * 200, 250 * 250);
    assert_town_at(37, 2000, 2000, 0);
}

/* The older area cuts the cluster's ground into a large piece and a scrap. */
static void an_aggregate_gives_no_scrap_to_an_older_area(void **state) {
    (void)state;
    write_pattern();
    write_features("in.gpkg", "built",
                   {"POLYGON ((515 300, 515 515, 300 515, 300 600, 600 600, "
                    "600 300, 515 300))"});
    generalize("layers: {built: {}, towns: {points: {aggregate: {into: built, within: 0.5mm}}}}");
    assert_int_equal(count_fates("merged", "points.aggregate"), 36);
    assert_int_equal(count_rows("map.gpkg", "perkal_removals"), 0);
    assert_int_equal(GEOSGetNumGeometries_r(geos(), read_feature("map.gpkg", "built", 2)), 1);
}

static void an_aggregate_needs_its_layer(void **state) {
    (void)state;
    write_file("rules.yaml", "version: 1\nlayers: {towns: {points: {aggregate: {within: 1mm}}}}\n");
    command_result result = run_perkal("rules", "check", "rules.yaml");
    assert_status(result, 2);
    assert_non_null(strstr(result.err, "needs 'into'"));
}

static void relations_are_repaired(void **state) {
    (void)state;
    write_features("in.gpkg", "land", {LAND});
    write_features("in.gpkg", "built",
                   {"POLYGON ((2500 1200, 3400 1200, 3400 2100, 2500 2100, 2500 1200))"});
    write_features("in.gpkg", "roads", {"LINESTRING (3500 400, 2000 400)"});
    write_features("in.gpkg", "lakes",
                   {"POLYGON ((500 500, 1500 500, 1500 1500, 500 1500, 500 500))"});
    write_features("in.gpkg", "woods",
                   {"POLYGON ((1495 800, 1800 800, 1800 1100, 1495 1100, 1495 800))"});
    write_features("in.gpkg", "towns", {"POINT (1000 520)"}, {"POINT (5000 0)"});
    generalize("layers: {land: {}, built: {}, roads: {}, lakes: {}, towns: {" SYMBOLS "},\n"
               "  woods: {constraints: {accuracy: {max_shift: 0.6mm, max_loss: 0.6mm}}}}\n"
               "relations:\n"
               "  - {layer: built, inside: land, repair: clip}\n"
               "  - {layer: roads, inside: land, repair: clip}\n"
               "  - {layer: woods, outside: lakes, repair: move}\n"
               "  - {layer: towns, inside: land, repair: delete}\n"
               "  - {layer: towns, outside: lakes, repair: move}");
    assert_met();
    assert_town_at(1, 1000, 450, 1);
    assert_int_equal(count_fates("eliminated", "relations"), 1);
    assert_int_equal(count_fates("kept", "relations"), 4);
    assert_status(run_perkal("audit", "in.gpkg", "map.gpkg", "--rules", "rules.yaml"), 0);
}

static void a_point_far_out_in_a_lake_says_why_it_stays(void **state) {
    (void)state;
    write_features("in.gpkg", "lakes", {LAND});
    write_features("in.gpkg", "towns", {"POINT (1000 1000)"});
    generalize("relations: [{layer: towns, outside: lakes, repair: move}]");
    assert_town_at(1, 1000, 1000, 0);
    assert_told("further than max_shift");
}

static void a_clipped_outline_shares_one_arc_with_the_coast(void **state) {
    (void)state;
    audited *a = case_of(
        "scale: 1:100000", {"land", NULL, LAND},
        {"built", NULL, "POLYGON ((2500 1201.3, 3400 1207, 3400 2103, 2500 2111.7, 2500 1201.3))"});
    pk_dataset map = *a->result.dataset;
    pk_land land = pk_land_of(a->arena, &map, 0);
    pk_path_list kept;
    assert_true(pk_clip(a->arena, &map.features[1], &land, true, &kept));
    map.features[1].paths = kept.items;
    pk_arena scratch_arena = {0};
    pk_graph graph = pk_graph_build(a->arena, &scratch_arena, &map);
    pk_arena_free(&scratch_arena);
    assert_int_equal(graph.arc_count, 3);
    assert_int_equal(graph.junction_count, 2);
}

static void a_town_is_carried_along_beside_its_road(void **state) {
    (void)state;
    write_features("in.gpkg", "roads", {"LINESTRING (0 0, 990 0, 1000 20, 1010 0, 2000 0)"});
    write_features("in.gpkg", "towns", {"POINT (1000 90)"}, {"POINT (1000 900)"});
    generalize("layers: {roads: {priority: 2}, towns: {" SYMBOLS "}}");
    assert_between(town(1).y, 70, 85);
    assert_town_at(2, 1000, 900, 0);
    assert_told("it keeps its place by the line");
}

static void a_pond_on_the_land_does_not_stay_for_a_line(void **state) {
    (void)state;
    write_features("in.gpkg", "land", {LAND}, {"POLYGON ((4000 0, 4030 0, 4030 30, 4000 0))"});
    write_features("in.gpkg", "ponds", {"POLYGON ((500 480, 540 480, 540 520, 500 520, 500 480))"},
                   {"POLYGON ((500 980, 540 980, 540 1020, 500 1020, 500 980))"});
    write_features("in.gpkg", "rivers", {"LINESTRING (200 500, 520 500)"},
                   {"LINESTRING (520 500, 900 500)"}, {"LINESTRING (200 1000, 500 1000)"},
                   {"LINESTRING (540 1000, 900 1000)"}, {"LINESTRING (4020 10, 4900 10)"});
    write_features("in.gpkg", "towns", {"POINT (2000 2000)"});
    generalize("layers: {land: {priority: 9}, ponds: {}, rivers: {}, towns: {}}");
    assert_string_equal(query_text("map.gpkg", "SELECT group_concat(fid) FROM ponds"), "2");
    assert_int_equal(count_rows("map.gpkg", "land"), 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(a_building_is_pushed_by_the_missing_clearance),
        scratch_test(a_second_move_does_not_go_round_the_end_of_a_line),
        sandbox_test(the_lower_rank_goes_and_the_rest_move_clear),
        sandbox_test(a_town_leaves_its_road_room_to_move_within_reach),
        sandbox_test(a_point_of_higher_priority_or_without_a_symbol_stays),
        sandbox_test(a_station_follows_its_line),
        sandbox_test(a_shrunken_area_loses_to_a_town_and_to_a_narrow_strip),
        sandbox_test(a_pattern_is_typified),
        sandbox_test(a_cluster_becomes_an_area),
        sandbox_test(an_aggregate_gives_no_scrap_to_an_older_area),
        sandbox_test(an_aggregate_needs_its_layer),
        sandbox_test(relations_are_repaired),
        sandbox_test(a_point_far_out_in_a_lake_says_why_it_stays),
        sandbox_test(a_clipped_outline_shares_one_arc_with_the_coast),
        sandbox_test(a_town_is_carried_along_beside_its_road),
        sandbox_test(a_pond_on_the_land_does_not_stay_for_a_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
