/* The checks of topology from outside, on a coverage with a network and points across it. */
#include "support/command.h"
#include "support/layers.h"
#include "support/query.h"
#include "support/terrain.h"

#define SCALE "1:1000000"
#define TOPOLOGY                                                                                   \
    "perkal_violations WHERE constraint_name IN ('invalid', 'self_crossings', 'crossings', "       \
    "'connections', 'sides', 'gaps', 'overlaps', 'missing')"

static shape_list simplified(shape_list shapes, double tolerance) {
    shape_list result = {0};
    for (size_t i = 0; i < shapes.count; i++)
        add_shape(&result,
                  tolerance > 0
                      ? owned(GEOSTopologyPreserveSimplify_r(geos(), shapes.items[i], tolerance))
                      : shapes.items[i]);
    return result;
}

static void write_country(const char *path, double tolerance) {
    rng random = {7};
    shape_list districts = random_coverage(&random, 3, 5000, 100);
    write_shapes(path, "districts", simplified(districts, tolerance));
    write_shapes(path, "roads", simplified(random_network(&random, 2, 7000, 100), tolerance));
    write_shapes(path, "towns", random_points_near(&random, districts, 40, 150));
}

static void features_simplified_one_by_one_fail(void **state) {
    (void)state;
    write_country("source.gpkg", 0);
    write_country("result.gpkg", 600);
    assert_status(run_perkal("audit", "source.gpkg", "result.gpkg", "--scale", SCALE, "--id", "uid",
                             "-o", "audit.gpkg"),
                  1);
    static const char *const checks[] = {"gaps", "overlaps", "crossings", "connections", "sides"};
    for (size_t i = 0; i < COUNT_OF(checks); i++)
        require(count_rows("audit.gpkg", text_of("perkal_violations WHERE constraint_name = '%s' "
                                                 "AND origin = 'introduced' AND binding",
                                                 checks[i])),
                "%s found nothing", checks[i]);
}

static void our_own_map_has_no_fault(void **state) {
    (void)state;
    write_country("source.gpkg", 0);
    assert_status(run_perkal("generalize", "source.gpkg", "--scale", SCALE, "-o", "map.gpkg"), 0);
    assert_int_equal(count_rows("map.gpkg", TOPOLOGY), 0);
    assert_between(run_perkal("audit", "source.gpkg", "map.gpkg", "--scale", SCALE, "--id", "uid",
                              "-o", "audit.gpkg")
                       .status,
                   0, 1);
    assert_int_equal(count_rows("audit.gpkg", TOPOLOGY), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(features_simplified_one_by_one_fail),
        sandbox_test(our_own_map_has_no_fault),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
