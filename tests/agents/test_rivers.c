/* Rivers of varying width. At 1:250,000 an area needs a width of 125 m. */
#include <math.h>

#include "support/command.h"
#include "support/layers.h"
#include "support/query.h"

#define MAP "map.gpkg"
#define BOX wkt_of_box

static shape united(shape_list shapes) {
    return owned(GEOSUnaryUnion_r(geos(), collection_of(shapes)));
}

static shape grown(shape geometry, double distance) {
    return owned(GEOSBuffer_r(geos(), geometry, distance, 16));
}

/* A channel 50 m wide along y = 0, with round basins given as x and radius. */
static void write_channel(const double (*basins)[2], size_t count) {
    shape_list all = {0};
    add_shape(&all, shape_from_wkt(BOX(0, -25, 12000, 25)));
    for (size_t i = 0; i < count; i++)
        add_shape(&all, grown(shape_of_point((pk_point){basins[i][0], 0}), basins[i][1]));
    write_features("in.gpkg", "water", {wkt_of(united(all)), "name=Long"});
}

static void generalize(const char *rivers) {
    write_file(
        "rules.yaml",
        text_of("scale: 1:250000\n"
                "layers:\n"
                "  water: {constraints: {size: {min_width: 0.5mm, too_thin: {to_line: rivers}}}}\n"
                "  rivers: {%s}\n",
                rivers));
    assert_status(
        run_perkal("generalize", "in.gpkg", "--rules", "rules.yaml", "-o", MAP, "--strict"), 0);
    assert_int_equal(count_rows(MAP, "perkal_violations"), 0);
    assert_status(run_perkal("audit", "in.gpkg", MAP, "--rules", "rules.yaml"), 0);
    assert_status(run_perkal("replay", "in.gpkg", "--history", MAP, "-o", "again.gpkg"), 0);
    const char *sql =
        "SELECT group_concat(fid || ifnull(mean_width_m, '') || hex(geom)) FROM rivers";
    assert_string_equal(query_text("again.gpkg", sql), query_text(MAP, sql));
}

static shape_list drawn(const char *layer) {
    shape_list all = read_layer(MAP, layer), present = {0};
    for (size_t i = 0; i < all.count; i++)
        if (all.items[i])
            add_shape(&present, all.items[i]);
    return present;
}

static void assert_all_is_connected(void) {
    shape_list all = drawn("rivers");
    add_shape(&all, read_feature(MAP, "water", 1));
    assert_int_equal(parts_of(grown(collection_of(all), 0.01)).count, 1);
}

static void a_channel_with_a_basin_becomes_a_lake_with_a_line_in_and_a_line_out(void **state) {
    (void)state;
    write_channel((const double[][2]){{6000, 1000}}, 1);
    write_features("in.gpkg", "rivers", {"LINESTRING (14000 0, 12000 0)", "name=head"},
                   {"LINESTRING (0 0, -2000 0)", "name=mouth"},
                   {"LINESTRING (2000 1500, 2000 25)", "name=brook"},
                   {"LINESTRING (6000 3000, 6000 1000)", "name=rill"});
    generalize("");
    shape lake = read_feature(MAP, "water", 1);
    assert_near(area_of(lake), 3.14e6, 0.03e6);
    assert_int_equal(
        count_rows(MAP, "rivers WHERE name = 'Long' AND mean_width_m BETWEEN 49 AND 52"), 2);
    assert_int_equal(count_rows(MAP, "rivers WHERE mean_width_m IS NULL"), 4);
    for (size_t id = 5; id <= 6; id++) {
        shape reach = read_feature(MAP, "rivers", id);
        assert_near(distance_between(reach, lake), 0, 1e-6);
        shape_list branches = parts_of(reach);
        for (size_t i = 0; i < branches.count; i++) {
            pk_line line = line_of(branches.items[i]);
            pk_point from = line.points[0], to = line.points[line.count - 1];
            require(to.x < from.x - 500 || to.y < from.y, "a branch of %zu runs upstream", id);
        }
    }
    assert_all_is_connected();
}

static void a_swelling_is_no_bead_and_thinning_keeps_the_link_between_lakes(void **state) {
    (void)state;
    write_channel((const double[][2]){{2000, 75}, {5000, 500}, {6800, 500}}, 3);
    generalize("constraints: {size: {min_length: 6mm}, density: {min_dangle: 6mm}}");
    assert_int_equal(parts_of(read_feature(MAP, "water", 1)).count, 2);
    assert_int_equal(count_rows(MAP, "rivers"), 3);
    assert_all_is_connected();
}

static void a_middling_reach_is_widened_and_its_tributary_ends_on_the_new_bank(void **state) {
    (void)state;
    shape_list all = {0};
    add_shape(&all, shape_from_wkt(BOX(0, -20, 3000, 20)));
    add_shape(&all, shape_from_wkt(BOX(3000, -52, 7000, 52)));
    add_shape(&all, shape_from_wkt(BOX(7000, -200, 10000, 200)));
    write_features("in.gpkg", "water", {wkt_of(united(all)), NULL});
    write_features("in.gpkg", "rivers", {"LINESTRING (5000 2000, 5000 52)", NULL});
    generalize("");
    shape water = read_feature(MAP, "water", 1);
    for (int x = 3500; x < 7000; x += 1000)
        assert_near(
            length_of(owned(GEOSIntersection_r(
                geos(), water, shape_from_wkt(text_of("LINESTRING (%d -500, %d 500)", x, x))))),
            125, 6);
    assert_near(length_of(owned(GEOSIntersection_r(geos(), water, read_feature(MAP, "rivers", 1)))),
                0, 1e-6);
    assert_near(query_number(MAP, "SELECT mean_width_m FROM rivers WHERE fid = 2"), 40, 2);
    assert_all_is_connected();
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(a_channel_with_a_basin_becomes_a_lake_with_a_line_in_and_a_line_out),
        sandbox_test(a_swelling_is_no_bead_and_thinning_keeps_the_link_between_lakes),
        sandbox_test(a_middling_reach_is_widened_and_its_tributary_ends_on_the_new_bank),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
