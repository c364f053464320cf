/* Buildings among roads and among each other. */
#include <math.h>
#include <stdio.h>

#include "support/random.h"
#include "support/town.h"

static const double GAP_M = 7.5, ROAD_M = 15, SLACK = 0.99;
static const char BUILT_UP[] = "    blocks: {built_up: towns}\n";

static void write_street(void) {
    write_features(TOWN, "roads", {"LINESTRING (-500 0, 1500 0)", NULL});
}

static void assert_legible(void) {
    shape_list all = standing(), roads = read_layer(TOWN_MAP, "roads");
    for (size_t i = 0; i < all.count; i++) {
        assert_between(area_of(all.items[i]), SLACK * 400, 1e9);
        for (size_t k = 0; k < i; k++)
            assert_between(distance_between(all.items[i], all.items[k]), SLACK * GAP_M, 1e9);
        for (size_t k = 0; k < roads.count; k++)
            assert_between(distance_between(all.items[i], roads.items[k]), SLACK * ROAD_M, 1e9);
    }
}

static size_t tried(const char *operation, bool accepted) {
    return count_rows(TOWN_MAP, text_of("perkal_states WHERE accepted = %d AND operator = '%s'",
                                        accepted, operation));
}

static void houses_leave_the_road_on_their_own_side(void **state) {
    (void)state;
    houses all = {0};
    add_row(&all, 0, 7, 100, 3);
    add_row(&all, 0, -7, 100, 3);
    write_houses(&all);
    write_street();
    generalize_town("");
    assert_legible();
    for (size_t i = 0; i < 6; i++) {
        shape house = read_feature(TOWN_MAP, "buildings", i + 1);
        assert_between(centre_of(house).y * (i < 3 ? 1 : -1), 23, 27);
        assert_near(centre_of(house).x, 100 * (double)(i % 3), 0.5);
        assert_int_equal(count_right_angles(house), 4);
    }
    assert_int_equal(line_of(read_feature(TOWN_MAP, "roads", 1)).count, 2);
}

static void a_house_stays_out_of_the_water(void **state) {
    (void)state;
    houses all = {0};
    add_row(&all, 0, -5, 0, 1);
    write_houses(&all);
    write_features(TOWN, "lakes", {rectangle_wkt(0, 100, 400, 200), NULL});
    generalize_town("");
    assert_between(distance_between(standing().items[0], read_feature(TOWN_MAP, "lakes", 1)), 1, 4);
}

static void write_crowded_row(void) {
    houses all = {0};
    add_row(&all, 0, 12, 20, 12);
    write_houses(&all);
    write_street();
}

static void a_crowded_row_is_typified_and_stays_a_row(void **state) {
    (void)state;
    write_crowded_row();
    generalize_town("");
    assert_legible();
    shape_list row = standing();
    assert_between((double)row.count, 7, 9);
    double first = centre_of(row.items[0]).x, last = centre_of(row.items[row.count - 1]).x;
    assert_near(first, 0, 15);
    assert_near(last, 220, 15);
    for (size_t i = 0; i < row.count; i++) {
        assert_near(centre_of(row.items[i]).y, centre_of(row.items[0]).y, 1);
        assert_near(centre_of(row.items[i]).x,
                    first + (last - first) * (double)i / (double)(row.count - 1), 3);
    }
    assert_true(tried("displace", false) > 0);
    assert_int_equal(tried("typify", true), 1);
    assert_int_equal(count_rows(TOWN_MAP, "perkal_lineage WHERE layer = 'buildings'"), 12);
    assert_int_equal(count_rows(TOWN_MAP, "perkal_lineage WHERE fate = 'merged'"), 12 - row.count);
}

static void explain_tells_why_a_house_is_gone_and_replay_agrees(void **state) {
    (void)state;
    write_crowded_row();
    generalize_town("");
    const char *gone = query_text(
        TOWN_MAP, "SELECT 'buildings:' || feature_id FROM perkal_lineage WHERE fate = 'merged'");
    const char *told = run_perkal("explain", TOWN_MAP, "--feature", gone).out;
    assert_contains(told, "The cause:");
    assert_contains(told, "(displace,");
    assert_contains(told, "(typify,");
    assert_status(run_perkal("replay", TOWN, "--history", TOWN_MAP, "-o", "again.gpkg"), 0);
    const char *drawn = "SELECT group_concat(hex(geom)) FROM buildings";
    assert_string_equal(query_text("again.gpkg", drawn), query_text(TOWN_MAP, drawn));
}

static void the_order_of_operators_decides_between_typifying_and_dropping(void **state) {
    (void)state;
    write_crowded_row();
    generalize_town("    operators: {block: [displace, eliminate]}\n");
    assert_legible();
    assert_int_equal(count_rows(TOWN_MAP, "perkal_lineage WHERE fate = 'merged'"), 0);
    assert_between((double)count_rows(TOWN_MAP, "perkal_lineage WHERE fate = 'eliminated'"), 3, 6);
}

static void the_order_of_operators_decides_between_an_outline_and_a_rectangle(void **state) {
    (void)state;
    houses all = {0};
    add_house(&all, "POLYGON ((0 0, 80 0, 80 30, 34 30, 34 50, 30 50, 30 70, 0 70, 0 0))", NULL);
    write_houses(&all);
    generalize_town("");
    assert_int_equal(count_right_angles(standing().items[0]), 6);
    generalize_town("    operators: {building: [rectangle, simplify_walls]}\n");
    assert_int_equal(count_right_angles(standing().items[0]), 4);
}

static double mean_shift_m(void) {
    shape_list source = read_layer(TOWN, "buildings"), map = read_layer(TOWN_MAP, "buildings");
    double sum = 0;
    for (size_t i = 0; i < map.count; i++)
        if (map.items[i])
            sum += pk_distance(centre_of(map.items[i]), centre_of(source.items[i]));
    return sum / (double)standing().count;
}

static void the_importance_of_accuracy_trades_houses_for_position(void **state) {
    (void)state;
    houses all = {0};
    add_row(&all, 0, 0, 24, 6);
    write_houses(&all);
    generalize_town("      accuracy: {importance: 2}\n");
    size_t count = standing().count;
    double shift = mean_shift_m();
    generalize_town("      accuracy: {importance: 80}\n");
    assert_int_equal(count, 6);
    assert_true(standing().count < count);
    assert_true(mean_shift_m() < shift);
}

static void a_row_follows_its_road_when_that_moves(void **state) {
    (void)state;
    houses all = {0};
    add_row(&all, 400, 30, 40, 5);
    write_houses(&all);
    write_street();
    write_features(TOWN, "lakes", {rectangle_wkt(500, -202, 900, 400), NULL});
    generalize_town("");
    shape road = read_feature(TOWN_MAP, "roads", 1);
    assert_int_equal(standing().count, 5);
    for (size_t i = 0; i < 5; i++) {
        pk_point centre = centre_of(standing().items[i]);
        assert_between(centre.y, 45, 60);
        assert_near(distance_between(shape_of_point(centre), road), 27, 3.5);
    }
}

static void a_terrace_becomes_one_building(void **state) {
    (void)state;
    houses all = {0};
    add_row(&all, 0, 40, 10, 8);
    write_houses(&all);
    write_street();
    generalize_town("");
    assert_int_equal(standing().count, 1);
    assert_int_equal(count_right_angles(standing().items[0]), 4);
    assert_near(area_of(standing().items[0]), 80 * 17.5, 80);
}

static void a_courtyard_and_a_round_building_keep_their_character(void **state) {
    (void)state;
    houses all = {0};
    add_house(&all,
              "POLYGON ((0 0, 100 0, 100 50, 103 50, 103 100, 0 100, 0 0),"
              " (25 25, 25 75, 75 75, 75 25, 25 25))",
              NULL);
    shape disc = owned(GEOSBuffer_r(geos(), shape_of_point((pk_point){400, 0}), 40, 12));
    add_house(&all, wkt_of(disc), NULL);
    write_houses(&all);
    generalize_town("");
    shape court = parts_of(standing().items[0]).items[0], round = standing().items[1];
    assert_int_equal(GEOSGetNumInteriorRings_r(geos(), court), 1);
    assert_int_equal(count_right_angles(court), 4);
    assert_int_equal(count_right_angles(round), 0);
    assert_between(area_of(owned(GEOSIntersection_r(geos(), round, disc))) / area_of(disc), 0.95,
                   1);
}

static void write_dense_block(void) {
    houses all = {0};
    for (size_t i = 0; i < 13; i++)
        add_row(&all, 16, 16 + 14 * (double)i, 14, 13);
    all.items[84].attributes = "kind=church";
    add_row(&all, 900, 900, 0, 1);
    write_houses(&all);
    write_features(TOWN, "roads", {"LINESTRING (-300 0, 500 0)", NULL},
                   {"LINESTRING (-300 200, 500 200)", NULL}, {"LINESTRING (0 -300, 0 500)", NULL},
                   {"LINESTRING (200 -300, 200 500)", NULL});
}

static void a_dense_block_becomes_a_face_and_keeps_its_church(void **state) {
    (void)state;
    write_dense_block();
    generalize_town(BUILT_UP);
    assert_int_equal(count_rows(TOWN_MAP, "towns"), 1);
    assert_near(area_of(read_feature(TOWN_MAP, "towns", 1)), 200 * 200, 1500);
    assert_int_equal(standing().count, 2);
    assert_int_equal(count_rows(TOWN_MAP, "buildings WHERE kind = 'church'"), 1);
    assert_int_equal(count_rows(TOWN_MAP, "perkal_lineage WHERE into_layer = 'towns'"), 168);

    generalize_town("");
    assert_legible();
    assert_between((double)standing().count, 20, 50);
}

static void roads_make_room_for_a_protected_building(void **state) {
    (void)state;
    houses all = {0};
    add_house(&all, rectangle_wkt(500, 20, 12, 10), "kind=church");
    write_houses(&all);
    write_features(TOWN, "roads", {"LINESTRING (-500 0, 1500 0)", NULL},
                   {"LINESTRING (-500 40, 1500 40)", NULL});
    generalize_town("");
    assert_legible();
    assert_near(centre_of(standing().items[0]).y, 20, 3);
}

static void a_series_brings_back_no_house(void **state) {
    (void)state;
    write_crowded_row();
    write_town_rules("series: [{scale: 1:50000}, {scale: 1:75000}, {scale: 1:100000}]\n");
    static const char *const ORIGINS[] = {"derive_from=source", "derive_from=previous"};
    for (size_t i = 0; i < COUNT_OF(ORIGINS); i++) {
        assert_status(run_perkal("series", TOWN, "--rules", TOWN_RULES, "--set", ORIGINS[i], "-o",
                                 "sheets", "--overwrite", "--strict"),
                      0);
        const char *ids =
            query_text("sheets/50000.gpkg", "SELECT group_concat(uid) FROM buildings");
        assert_between((double)count_rows("sheets/100000.gpkg", "buildings"), 3, 6);
        assert_int_equal(
            count_rows("sheets/100000.gpkg", text_of("buildings WHERE uid NOT IN (%s)", ids)), 0);
    }
}

static void random_villages_are_legible_and_accounted_for(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < seed_count(4); seed++) {
        rng random = {seed};
        houses all = {0};
        while (all.count < 70)
            add_house(&all,
                      rectangle_wkt(random_between(&random, 0, 400),
                                    random_between(&random, -150, 150),
                                    random_between(&random, 4, 40), random_between(&random, 4, 20)),
                      all.count ? NULL : "kind=church");
        (void)remove(TOWN);
        write_houses(&all);
        write_features(TOWN, "roads", {"LINESTRING (-500 0, 200 0, 1500 0)", NULL},
                       {"LINESTRING (200 0, 600 900)", NULL});
        generalize_town(BUILT_UP);
        assert_legible();
        assert_int_equal(count_rows(TOWN_MAP, "buildings WHERE kind = 'church'"), 1);
        assert_int_equal(count_rows(TOWN_MAP, "perkal_lineage WHERE layer = 'buildings'"), 70);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(houses_leave_the_road_on_their_own_side),
        sandbox_test(a_house_stays_out_of_the_water),
        sandbox_test(a_crowded_row_is_typified_and_stays_a_row),
        sandbox_test(explain_tells_why_a_house_is_gone_and_replay_agrees),
        sandbox_test(the_order_of_operators_decides_between_typifying_and_dropping),
        sandbox_test(the_order_of_operators_decides_between_an_outline_and_a_rectangle),
        sandbox_test(the_importance_of_accuracy_trades_houses_for_position),
        sandbox_test(a_row_follows_its_road_when_that_moves),
        sandbox_test(a_terrace_becomes_one_building),
        sandbox_test(a_courtyard_and_a_round_building_keep_their_character),
        sandbox_test(a_dense_block_becomes_a_face_and_keeps_its_church),
        sandbox_test(roads_make_room_for_a_protected_building),
        sandbox_test(a_series_brings_back_no_house),
        sandbox_test(random_villages_are_legible_and_accounted_for),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
