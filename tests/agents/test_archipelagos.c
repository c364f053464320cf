/* Fields of islets under `too_small: typify`, at 1:1,000,000. */
#include <math.h>

#include "support/judge.h"
#include "support/random.h"

#define TYPIFY "--set", "constraints.size.too_small=typify"

static shape islet(double x, double y) {
    return shape_from_wkt(wkt_of_box((int)x, (int)y, (int)x + 220, (int)y + 50));
}

/* A band 20 mm long, of which the western half is four times as dense; and one islet far off. */
static shape_list skerries(void) {
    rng random = {7};
    shape_list all = {0};
    for (int x = 0; x < 20000; x += x < 10000 ? 500 : 1000)
        for (int y = 0; y < 3000; y += x < 10000 ? 500 : 1000)
            add_shape(&all, islet(x + random_between(&random, 0, 200),
                                  y + random_between(&random, 0, 200)));
    add_shape(&all, islet(40000, 0));
    return all;
}

static shape_list present(shape_list all) {
    shape_list left = {0};
    for (size_t i = 0; i < all.count; i++)
        if (all.items[i])
            add_shape(&left, all.items[i]);
    return parts_of(collection_of(left));
}

static void assert_field_is_shown(shape_list before, shape_list after) {
    assert_between((double)after.count, 15, (double)before.count / 3);
    size_t west = 0, east_west = 0;
    for (size_t i = 0; i < after.count; i++) {
        double box[4];
        GEOSGeom_getExtent_r(geos(), after.items[i], &box[0], &box[1], &box[2], &box[3]);
        assert_between(area_of(after.items[i]), MIN_AREA, 2.5 * MIN_AREA);
        assert_between(box[2], 0, 21000);
        west += box[0] < 9700;
        east_west += box[2] - box[0] > box[3] - box[1];
    }
    assert_true((double)west > 1.3 * (double)(after.count - west));
    assert_true(east_west > after.count / 2);
    for (size_t i = 0; i + 1 < before.count; i++)
        assert_between(distance_between(before.items[i], collection_of(after)), 0, 2 * MM);
    assert_int_equal(pockets_in(after, EPSILON), 0);
}

static void a_field_keeps_its_extent_density_and_direction(void **state) {
    (void)state;
    write_shapes("in.gpkg", "land", skerries());
    judged_map map = generalized("in.gpkg", "map.gpkg", TYPIFY);
    assert_true(map.met);
    assert_field_is_shown(map.before, present(map.after));
    assert_int_equal(count_rows("map.gpkg", "perkal_violations"), 0);
    assert_status(run_perkal("audit", "in.gpkg", "map.gpkg", "--scale", "1:1000000", TYPIFY), 0);
    assert_status(run_perkal("replay", "in.gpkg", "--history", "map.gpkg", "-o", "again.gpkg"), 0);
    const char *sql = "SELECT group_concat(fid || hex(geom)) FROM land";
    assert_string_equal(query_text("again.gpkg", sql), query_text("map.gpkg", sql));
}

static void the_parts_of_one_feature_are_typified_too(void **state) {
    (void)state;
    shape_list all = skerries();
    write_features("in.gpkg", "land",
                   {wkt_of(owned(GEOSUnaryUnion_r(geos(), collection_of(all)))), NULL});
    judged_map map = generalized("in.gpkg", "map.gpkg", TYPIFY);
    assert_true(map.met);
    assert_field_is_shown(all, present(map.after));
}

static void the_audit_misses_a_field_that_was_dropped(void **state) {
    (void)state;
    shape_list all = skerries();
    add_shape(&all, shape_from_wkt(wkt_of_box(50000, 0, 55000, 5000)));
    write_shapes("in.gpkg", "land", all);
    generalized("in.gpkg", "map.gpkg", NULL);
    run_perkal("audit", "in.gpkg", "map.gpkg", "--scale", "1:1000000", TYPIFY, "-o", "audit.gpkg");
    assert_int_equal(
        count_rows("audit.gpkg", "perkal_violations WHERE constraint_name = 'archipelagos'"),
        all.count - 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(a_field_keeps_its_extent_density_and_direction),
        sandbox_test(the_parts_of_one_feature_are_typified_too),
        sandbox_test(the_audit_misses_a_field_that_was_dropped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
