/* Perkal's guarantees on random maps. PERKAL_TEST_EFFORT multiplies the number of seeds. */
#include "support/judge.h"
#include "support/terrain.h"

static const double DETAIL = 0.12 * MM;

typedef void draw_map(rng *random, const char *path);

/* Leaving the source as it is would keep every guarantee, so most pockets must also go. */
static void try_seeds(const char *name, draw_map *draw, uint64_t seeds) {
    size_t pockets_before = 0, pockets_after = 0;
    for (uint64_t seed = 1; seed <= seed_count(seeds); seed++) {
        rng random = {seed};
        const char *input = text_of("%s-%llu.gpkg", name, (unsigned long long)seed);
        draw(&random, input);
        judged_map map = generalized(input, text_of("map-of-%s", input), NULL);
        pockets_after += assert_guarantees(map);
        pockets_before += pockets_in(map.before, EPSILON);
    }
    require(4 * pockets_after < pockets_before, "%zu of %zu pockets remain", pockets_after,
            pockets_before);
}

static void draw_islands(rng *random, const char *path) {
    write_shapes(path, "islands", random_archipelago(random, 6, 3 * MM, DETAIL));
}

static void draw_islands_and_points(rng *random, const char *path) {
    shape_list islands = random_archipelago(random, 4, 3 * MM, DETAIL);
    write_shapes(path, "islands", islands);
    write_shapes(path, "places", random_points_near(random, islands, 12, 0.15 * MM));
}

/* The islands lie in a hole that leaves them little room. */
static void draw_lake(rng *random, const char *path) {
    shape_list islands = random_archipelago(random, 3, 2 * MM, DETAIL);
    shape water = owned(GEOSBuffer_r(geos(), collection_of(islands), 0.2 * MM, 2));
    shape land = shape_of_ring(random_coast(random, (pk_point){0, 0}, 30 * MM, 5 * MM));
    write_shapes(path, "islands", islands);
    write_features(path, "shore", {wkt_of(owned(GEOSDifference_r(geos(), land, water))), NULL});
}

static void draw_coverage(rng *random, const char *path) {
    write_shapes(path, "districts", random_coverage(random, 3, 2.5 * MM, DETAIL));
}

static void draw_network_and_points(rng *random, const char *path) {
    shape_list rivers = random_network(random, 2, 3 * MM, DETAIL);
    write_shapes(path, "rivers", rivers);
    write_shapes(path, "places", random_points_near(random, rivers, 10, 0.15 * MM));
}

static void draw_coverage_and_river(rng *random, const char *path) {
    write_shapes(path, "districts", random_coverage(random, 2, 4 * MM, DETAIL));
    pk_line river =
        random_path(random, (pk_point){-2 * MM, MM}, (pk_point){10 * MM, 6 * MM}, DETAIL);
    write_features(path, "rivers", {wkt_of(shape_of_line(river)), NULL});
}

static void islands_keep_the_guarantees(void **state) {
    (void)state;
    try_seeds("islands", draw_islands, 4);
}

static void points_stay_on_their_side_of_a_coast(void **state) {
    (void)state;
    try_seeds("places", draw_islands_and_points, 3);
}

static void islands_stay_in_their_lake(void **state) {
    (void)state;
    try_seeds("lake", draw_lake, 2);
}

static void coverages_keep_the_guarantees(void **state) {
    (void)state;
    try_seeds("coverage", draw_coverage, 3);
}

static void networks_stay_connected_and_pass_no_point(void **state) {
    (void)state;
    try_seeds("network", draw_network_and_points, 3);
}

static void crossing_layers_keep_the_guarantees(void **state) {
    (void)state;
    try_seeds("crossing", draw_coverage_and_river, 2);
}

static void a_coverage_gets_no_gap(void **state) {
    (void)state;
    for (uint64_t seed = 101; seed <= 100 + seed_count(2); seed++) {
        rng random = {seed};
        const char *input = text_of("coverage-%llu.gpkg", (unsigned long long)seed);
        draw_coverage(&random, input);
        judged_map map = generalized(input, text_of("map-of-%s", input), NULL);
        assert_topology_kept(map);
        shape before = owned(GEOSUnaryUnion_r(geos(), collection_of(map.before)));
        shape after = owned(GEOSUnaryUnion_r(geos(), collection_of(map.after)));
        assert_int_equal(parts_of(outline_of(after)).count, parts_of(outline_of(before)).count);
        assert_int_equal(linework_of(map.after).junctions.count,
                         linework_of(map.before).junctions.count);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(islands_keep_the_guarantees),
        sandbox_test(points_stay_on_their_side_of_a_coast),
        sandbox_test(islands_stay_in_their_lake),
        sandbox_test(coverages_keep_the_guarantees),
        sandbox_test(networks_stay_connected_and_pass_no_point),
        sandbox_test(crossing_layers_keep_the_guarantees),
        sandbox_test(a_coverage_gets_no_gap),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
