/* The outline of one building, in metres. The limits are those of 1:50,000 unless a test says so.
 */
#include <math.h>

#include "operators/buildings/outline.h"
#include "support/random.h"
#include "support/shapes.h"

static const pk_limits AT_50000 = {.min_area = 400, .min_width = 17.5, .min_edge = 12.5};
static pk_arena arena;

static int release(void **state) {
    pk_arena_free(&arena);
    return scratch_release(state);
}

static pk_feature walls_of_ring(pk_line ring) {
    return pk_walls_of(&arena,
                       &(pk_feature){.paths = &(pk_path){ring, PK_ROLE_SHELL}, .path_count = 1});
}

static pk_feature walls_of(const char *corners) {
    pk_line ring = line_of(shape_from_wkt(text_of("LINESTRING (%s)", corners)));
    ring.closed = true;
    return walls_of_ring(ring);
}

static void assert_rectangle(pk_feature walls, double length_m, double width_m, double within_m) {
    assert_int_equal(walls.path_count, 1);
    assert_int_equal(walls.paths->line.count, 5);
    pk_wall_box box = pk_wall_box_of(walls.paths->line);
    assert_near(box.length, length_m, within_m);
    assert_near(box.width, width_m, within_m);
    assert_near(pk_polygon_area(&walls), box.length * box.width, 1e-6);
}

static void a_step_becomes_one_wall_and_the_area_stays(void **state) {
    (void)state;
    pk_feature walls = walls_of("0 0, 20 0, 20 10, 8 10, 8 12, 0 12, 0 0");
    assert_rectangle(pk_simplify_walls(&arena, &walls, &(pk_limits){.min_edge = 3}), 20, 10.8,
                     1e-6);
}

static void squaring_finds_the_mean_direction(void **state) {
    (void)state;
    pk_feature walls = walls_of("0 0, 20 0, 21 10, 0 10, 0 0");
    assert_near(pk_degrees(pk_wall_direction_of(walls.paths->line).radians), -0.926, 0.001);
    pk_feature square = pk_square_walls(&arena, &walls, &AT_50000);
    assert_rectangle(square, 20.497, 10.007, 0.007);
    assert_near(pk_degrees(pk_wall_direction_of(square.paths->line).radians), -0.926, 0.001);
}

static void enlargement_keeps_the_proportions_until_the_width_binds(void **state) {
    (void)state;
    pk_feature walls = walls_of("0 0, 12 0, 12 6, 0 6, 0 0");
    assert_rectangle(pk_enlarge_building(&arena, &walls, &(pk_limits){.min_area = 400}), 28.28,
                     14.14, 0.04);
    pk_feature large = pk_enlarge_building(&arena, &walls, &AT_50000);
    assert_rectangle(large, 22.86, 17.5, 0.04);
    assert_near(pk_distance(pk_centre_of(&large), (pk_point){6, 3}), 0, 1e-9);
}

static void a_thin_wing_is_widened_and_stays_a_wing(void **state) {
    (void)state;
    pk_feature walls = walls_of("0 0, 100 0, 100 40, 13 40, 13 100, 0 100, 0 0");
    pk_feature wide = pk_widen_wings(&arena, &walls, &AT_50000);
    assert_int_equal(wide.paths->line.count, 7);
    assert_between(pk_narrowest(&wide, true).width.value, 17.5, 18);
    assert_near(pk_most_crooked_corner(&wide).value, 0, 0);
}

static void a_wing_at_an_angle_keeps_its_angle(void **state) {
    (void)state;
    pk_feature walls = walls_of("0 0, 80 0, 137 56, 115 78, 68 30, 0 31, 0 0");
    pk_feature legible = pk_make_legible(&arena, &walls, &AT_50000);
    assert_int_equal(legible.paths->line.count, 7);
    size_t slanting = 0;
    for (size_t i = 0; i < 6; i++) {
        pk_point way = pk_wall_at(legible.paths->line, i).direction;
        slanting += fabs(fabs(way.x) - fabs(way.y)) < 0.1;
    }
    assert_int_equal(slanting, 3);
}

/* A rectangle with tabs and notches on its walls, turned and a little out of true. */
static pk_feature random_building(rng *random) {
    pk_point *ring = scratch(21, sizeof *ring), at = {0, 0};
    double radians = random_between(random, 0, 6.3),
           sides[] = {random_between(random, 5, 150), random_between(random, 5, 90)};
    pk_point way = {cos(radians), sin(radians)};
    size_t count = 0;
    for (size_t wall = 0; wall < 4; wall++, way = pk_left_of(way)) {
        double length = sides[wall % 2], from = random_between(random, 0.3, 0.45) * length,
               to = random_between(random, 0.55, 0.7) * length,
               depth = random_between(random, -0.6, 0.25) * sides[!(wall % 2)];
        const double plan[][2] = {{0, 0}, {from, 0}, {from, depth}, {to, depth}, {to, 0}};
        for (size_t i = 0, corners = random_below(random, 2) ? 5 : 1; i < corners; i++)
            ring[count++] = pk_add_scaled(pk_add_scaled(at, way, plan[i][0]), pk_left_of(way),
                                          plan[i][1] + random_between(random, -0.02, 0.02) * from);
        at = pk_add_scaled(at, way, length);
    }
    ring[count++] = ring[0];
    return walls_of_ring((pk_line){ring, count, true});
}

static void any_building_is_made_legible(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < seed_count(400); seed++) {
        pk_feature walls = random_building(&(rng){seed}),
                   legible = pk_make_legible(&arena, &walls, &AT_50000);
        pk_line ring = legible.paths->line;
        shape drawn = shape_of_ring(ring);
        require(GEOSisValid_r(geos(), drawn) == 1, "seed %d is invalid", (int)seed);
        assert_between(area_of(drawn), 0.999 * 400,
                       pk_polygon_area(&walls) + 17.5 * pk_line_length(walls.paths->line) / 2 +
                           400);
        assert_between(area_of(owned(GEOSBuffer_r(geos(), drawn, -0.499 * 17.5, 8))), 1e-9, 1e9);
        for (size_t i = 0; i + 1 < ring.count; i++)
            assert_between(pk_wall_at(ring, i).length, 0.999 * 12.5, 1e9);
        assert_near(pk_most_crooked_corner(&legible).value, 0, 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(a_step_becomes_one_wall_and_the_area_stays, release),
        cmocka_unit_test_teardown(squaring_finds_the_mean_direction, release),
        cmocka_unit_test_teardown(enlargement_keeps_the_proportions_until_the_width_binds, release),
        cmocka_unit_test_teardown(a_thin_wing_is_widened_and_stays_a_wing, release),
        cmocka_unit_test_teardown(a_wing_at_an_angle_keeps_its_angle, release),
        cmocka_unit_test_teardown(any_building_is_made_legible, release),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
