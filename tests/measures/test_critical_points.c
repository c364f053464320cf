/* The length-ratio indices, their groups and the retention scores, against closed forms. */
#include "datasets.h"
#include "measures/shape/retention.h"
#include "support/terrain.h"

static const double DIGITS = 1e-6;
static const double MEAN_STEP = 0;

/* Two legs of ten unit steps; the corner is vertex 10. */
static pk_line corner(double degrees) {
    pk_line line = {scratch(21, sizeof(pk_point)), 21, false};
    pk_point leg = {-cos(degrees * PK_PI / 180), sin(degrees * PK_PI / 180)};
    for (int i = 0; i <= 20; i++)
        line.points[i] = i <= 10 ? (pk_point){i - 10, 0} : pk_scale(leg, i - 10);
    return line;
}

static pk_line unit_circle(size_t edges) {
    pk_line line = {scratch(edges + 1, sizeof(pk_point)), edges + 1, true};
    for (size_t i = 0; i <= edges; i++) {
        double angle = 2 * PK_PI * (double)(i % edges) / (double)edges;
        line.points[i] = (pk_point){cos(angle), sin(angle)};
    }
    return line;
}

static pk_line drawn(const char *wkt) {
    return line_of(shape_from_wkt(wkt));
}

static void a_corner_has_one_index_at_every_radius(void **state) {
    (void)state;
    const struct {
        double degrees, index;
        pk_critical_group group;
    } corners[] = {{180, 1, PK_GROUP_NONE},     {150, 1.035276, PK_GROUP_NONE},
                   {135, 1.082392, PK_GROUP_A}, {120, 1.154701, PK_GROUP_B},
                   {110, 1.220775, PK_GROUP_B}, {100, 1.305407, PK_GROUP_C},
                   {90, 1.414214, PK_GROUP_C},  {60, 2, PK_GROUP_C},
                   {30, 3.863703, PK_GROUP_C}};
    for (size_t i = 0; i < COUNT_OF(corners); i++) {
        pk_line line = corner(corners[i].degrees);
        assert_near(pk_length_ratio(line, 10, 7.3), corners[i].index, DIGITS);
        assert_near(pk_local_length_ratio(line, 10, 1), corners[i].index, DIGITS);
        assert_near(pk_average_length_ratio(line, 10, 1), corners[i].index, DIGITS);
        assert_int_equal(pk_critical_group_of(corners[i].index), corners[i].group);
    }
}

static void groups_change_at_their_thresholds(void **state) {
    (void)state;
    assert_near(pk_length_ratio(corner(148.12), 10, 1), 1.04, 1e-4);
    assert_near(pk_length_ratio(corner(120.82), 10, 1), 1.15, 1e-4);
    assert_near(pk_length_ratio(corner(100.57), 10, 1), 1.30, 1e-4);
    assert_int_equal(pk_critical_group_of(1.0399), PK_GROUP_NONE);
    assert_int_equal(pk_critical_group_of(1.04), PK_GROUP_A);
    assert_int_equal(pk_critical_group_of(1.15), PK_GROUP_B);
    assert_int_equal(pk_critical_group_of(1.30), PK_GROUP_B);
    assert_int_equal(pk_critical_group_of(1.3001), PK_GROUP_C);
    assert_int_equal(pk_critical_group_of(NAN), PK_GROUP_NONE);
}

static void circles_and_bumps_have_their_closed_forms(void **state) {
    (void)state;
    pk_line circle = unit_circle(20000);
    const double ratios[][2] = {
        {0.25, 1.010549}, {0.5, 1.043868}, {1, 1.2092}, {sqrt(2), PK_PI / 2}, {0.47851, 1.04}};
    for (size_t i = 0; i < COUNT_OF(ratios); i++)
        assert_near(pk_length_ratio(circle, 0, ratios[i][0]), ratios[i][1], 2 * DIGITS);
    assert_int_equal(pk_find_critical_points(new_arena(), unit_circle(12), MEAN_STEP).count, 0);
    const double bumps[][2] = {{11, 1.016395}, {4, 1.118034}, {3, 1.20185}};
    for (size_t i = 0; i < COUNT_OF(bumps); i++) {
        double half = bumps[i][0] / 2;
        pk_line bump = {(pk_point[]){{-99, 0}, {-half, 0}, {0, 1}, {half, 0}, {99, 0}}, 5, false};
        assert_near(pk_length_ratio(bump, 2, hypot(half, 1)), bumps[i][1], DIGITS);
    }
}

static void indices_fall_off_beside_a_right_angle(void **state) {
    (void)state;
    /* LR at radii 1 to 4, ALR, and the mean sinuosity, at 0 to 4 steps from the corner. */
    const double table[][6] = {{1.414214, 1.414214, 1.414214, 1.414214, 1.414214, 1.414214},
                               {1, 1.366025, 1.393847, 1.402942, 1.290704, 1.244635},
                               {1, 1, 1.321119, 1.366025, 1.171786, 1.110402},
                               {1, 1, 1, 1.288968, 1.072242, 1.032843},
                               {1, 1, 1, 1, 1, 1}};
    pk_line line = corner(90);
    for (size_t vertex = 6; vertex <= 14; vertex++) {
        const double *row = table[vertex < 10 ? 10 - vertex : vertex - 10];
        for (int radius = 1; radius <= 4; radius++)
            assert_near(pk_length_ratio(line, vertex, radius), row[radius - 1], DIGITS);
        assert_near(pk_local_length_ratio(line, vertex, 1), row[1], DIGITS);
        assert_near(pk_average_length_ratio(line, vertex, 1), row[4], DIGITS);
        assert_near(pk_mean_sinuosity(line, vertex, 4), row[5], DIGITS);
    }
    pk_critical_list points = pk_find_critical_points(new_arena(), line, MEAN_STEP);
    assert_int_equal(points.count, 1);
    assert_int_equal(points.items[0].vertex, 10);
    assert_int_equal(points.items[0].group, PK_GROUP_C);
}

static void ends_spikes_and_small_lines_have_defined_values(void **state) {
    (void)state;
    pk_line hook = drawn("LINESTRING (0 0, 3 0, 3 9)");
    assert_near(pk_length_ratio(hook, 0, 5), 7.0 / 5, DIGITS);
    assert_true(isnan(pk_length_ratio(hook, 1, 50)));
    assert_near(pk_average_length_ratio(hook, 1, 5), 1, DIGITS);
    assert_true(isnan(pk_sinuosity(hook, 1, 2)));
    assert_near(pk_length_ratio(drawn("LINESTRING (0 0, 5 0, 0 0)"), 1, 1), 2e9, 1);
    assert_int_equal(
        pk_find_critical_points(new_arena(), drawn("LINESTRING (1 1, 1 1, 1 1)"), MEAN_STEP).count,
        0);
}

static void a_plateau_gives_its_middle(void **state) {
    (void)state;
    const double values[] = {2, 1, 1.2, 1.2, 1.2, 1, 1.1, 1.1, 1, 1.03, 1, 2};
    const bool *marks =
        pk_local_maxima(new_arena(), (pk_line){NULL, COUNT_OF(values), false}, values, 1.04);
    for (size_t i = 0; i < COUNT_OF(values); i++)
        assert_int_equal(marks[i], i == 3 || i == 6);
}

static void a_square_has_four_however_it_is_digitized(void **state) {
    (void)state;
    pk_arena *arena = new_arena();
    pk_line square = drawn("POLYGON ((0 0, 10 0, 10 10, 0 10, 0 0))");
    pk_line uneven = drawn("POLYGON ((3 0, 3.1 0, 3.1 0, 10 0, 10 10, 0 10, 0 4, 0 0, 3 0))");
    const double unit_step = 1;
    assert_int_equal(
        pk_find_critical_points(arena, pk_line_densify(arena, square, 1), MEAN_STEP).count, 4);
    assert_int_equal(pk_find_critical_points(arena, square, unit_step).count, 4);
    pk_critical_list points = pk_find_critical_points(arena, uneven, unit_step);
    assert_int_equal(points.count, 4);
    for (size_t i = 0; i < points.count; i++)
        assert_near(points.items[i].index, sqrt(2), DIGITS);
}

static void similar_lines_have_the_same_indices(void **state) {
    (void)state;
    rng random = {1};
    pk_line line = random_path(&random, (pk_point){0, 0}, (pk_point){900, 0}, 10);
    pk_line mirror = {scratch(line.count, sizeof(pk_point)), line.count, false};
    for (size_t i = 0; i < line.count; i++) {
        pk_point p = line.points[line.count - 1 - i];
        mirror.points[i] = (pk_point){3 * p.x + 4 * p.y + 70, 4 * p.x - 3 * p.y - 20};
    }
    for (size_t i = 1; i + 1 < line.count; i++) {
        size_t twin = line.count - 1 - i;
        assert_near(pk_average_length_ratio(mirror, twin, 50), pk_average_length_ratio(line, i, 10),
                    DIGITS);
        assert_near(pk_mean_sinuosity(mirror, twin, 4), pk_mean_sinuosity(line, i, 4), DIGITS);
    }
}

static void retention_counts_vertices_and_near_misses(void **state) {
    (void)state;
    pk_arena *arena = new_arena();
    pk_line source =
        pk_line_densify(arena, drawn("LINESTRING (0 0, 20 0, 20 20, 32 36, 52 36)"), 1);
    pk_retention kept =
        pk_measure_retention(arena, source, drawn("LINESTRING (0 0, 20 0, 20.5 20, 52 36)"), 1);
    assert_near(kept.as_vertex, 1.0 / 3, DIGITS);
    assert_near(kept.nearby, 2.0 / 3, DIGITS);
    kept = pk_measure_retention(arena, source, (pk_line){0}, 1);
    assert_near(kept.nearby, 0, 0);
    kept = pk_measure_retention(arena, corner(180), corner(180), 1);
    assert_true(isnan(kept.as_vertex));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(a_corner_has_one_index_at_every_radius),
        scratch_test(groups_change_at_their_thresholds),
        scratch_test(circles_and_bumps_have_their_closed_forms),
        scratch_test(indices_fall_off_beside_a_right_angle),
        scratch_test(ends_spikes_and_small_lines_have_defined_values),
        scratch_test(a_plateau_gives_its_middle),
        scratch_test(a_square_has_four_however_it_is_digitized),
        scratch_test(similar_lines_have_the_same_indices),
        scratch_test(retention_counts_vertices_and_near_misses),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
