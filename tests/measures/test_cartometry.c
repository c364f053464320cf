/* Cartometry after Nakos (2011), on worked values. */
#include "measures/shape/centroid.h"
#include "measures/shape/coarse_length.h"
#include "measures/statistics/statistics.h"
#include "support/measuring.h"

static const char RECTANGLE[] = "0 0, 4 0, 4 3, 0 3, 0 0";

static void a_rectangle_has_a_length_and_a_signed_area(void **state) {
    (void)state;
    pk_line clockwise = line_through("0 0, 0 3, 4 3, 4 0, 0 0");
    assert_near(pk_line_area(line_through(RECTANGLE)), 12, 0);
    assert_near(pk_line_area(clockwise), -12, 0);
    assert_near(measure_of("area", clockwise, 0), 12, 0);
    assert_near(measure_of("length", clockwise, 0), 14, 0);
    assert_true(isnan(measure_of("area", line_through("0 0, 4 0, 4 3"), 0)));
}

static void perkals_length_falls_where_the_band_overlaps_itself(void **state) {
    (void)state;
    const double diameter = 2;
    const struct {
        const char *line;
        double length, epsilon_length;
    } rows[] = {{"0 0, 10 0", 10, 10},
                {"0 0, 10 0, 10 10", 20, 19.89270},
                {"0 0, 10 0, 10 1, 0 1", 21, 15.9783},
                {"0 0, 10 0, 10 10, 0 10, 0 0", 40, 39.57080}};
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        pk_line line = line_through(rows[i].line);
        assert_near(measure_of("length", line, 0), rows[i].length, 1e-9);
        assert_near(measure_of("epsilon_length", line, diameter), rows[i].epsilon_length, 1e-3);
    }
    assert_true(isnan(measure_of("epsilon_length", line_through(RECTANGLE), 5.1)));
    assert_true(!isnan(measure_of("epsilon_length", line_through(RECTANGLE), 4.9)));
}

static pk_line koch_curve(double base, int level) {
    pk_line curve = line_through(text_of("0 0, %g 0", base));
    for (; level; level--) {
        pk_line finer = {scratch(4 * curve.count, sizeof(pk_point)), 1, false};
        for (size_t i = 1; i < curve.count; i++) {
            pk_point from = curve.points[i - 1];
            pk_point edge = pk_sub(curve.points[i], from);
            finer.points[finer.count++] = pk_add_scaled(from, edge, 1.0 / 3);
            finer.points[finer.count++] = pk_add_scaled(pk_add_scaled(from, edge, 0.5),
                                                        (pk_point){-edge.y, edge.x}, sqrt(3) / 6);
            finer.points[finer.count++] = pk_add_scaled(from, edge, 2.0 / 3);
            finer.points[finer.count++] = curve.points[i];
        }
        curve = finer;
    }
    return curve;
}

static void dividers_have_their_worked_values(void **state) {
    (void)state;
    assert_near(pk_divider_dimension((double[]){2, 1}, (double[]){7, 16}, 2), 1.192645, 1e-6);
    double strides = pk_divider_count(line_through("0 0, 10 0, 10 10"), 4);
    assert_near(strides, 4.633975, 1e-6);
    assert_near(4 * strides, 18.535898, 1e-6);
    const double steps[] = {27, 9, 3, 1};
    double counts[COUNT_OF(steps)];
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        counts[i] = pk_divider_count(koch_curve(81, 4), steps[i]);
        assert_near(counts[i], pow(4, (double)i + 1), 1e-6);
    }
    assert_near(pk_divider_dimension(steps, counts, COUNT_OF(steps)), 1.261860, 1e-6);
}

static void the_fractal_dimension_finds_its_own_steps(void **state) {
    (void)state;
    assert_near(measure_of("fractal_dimension", koch_curve(81, 6), 0), 1.26186, 0.05);
    pk_line straight = pk_line_resample(scratch_arena(), line_through("0 0, 60 80"), 1);
    assert_near(measure_of("fractal_dimension", straight, 0), 1, 1e-6);
    assert_true(isnan(measure_of("fractal_dimension", line_through(RECTANGLE), 0)));
}

static void a_change_of_dimension_is_taken_over_shared_steps(void **state) {
    (void)state;
    pk_line source = koch_curve(81, 5);
    assert_near(measure_between("fractal_change", source, source, 0), 0, 0);
    assert_near(measure_between("fractal_change", source, koch_curve(81, 0), 0),
                1 - measure_of("fractal_dimension", source, 0), 1e-6);
    /* Detail that is finer than the least gap is hardly missed. */
    assert_between(measure_between("fractal_change", source, koch_curve(81, 3), 0), -0.26, -0.1);
    assert_near(measure_between("fractal_change", source, koch_curve(81, 4), 2), 0, 0.04);
}

static void points_have_a_centroid_and_a_standard_distance(void **state) {
    (void)state;
    pk_line corners = line_through(RECTANGLE);
    assert_near(measure_of("centroid_x", corners, 0), 2, 1e-9);
    assert_near(measure_of("centroid_y", corners, 0), 1.5, 1e-9);
    assert_near(measure_of("standard_distance", corners, 0), 2.5, 1e-9);
}

static void table_5_3_gives_its_statistics(void **state) {
    (void)state;
    const size_t tallies[] = {6, 25, 49, 17, 3};
    double values[101] = {NAN};
    size_t count = 1;
    for (size_t i = 0; i < COUNT_OF(tallies); i++)
        for (size_t k = 0; k < tallies[i]; k++)
            values[count++] = 165.5 + 0.1 * (double)i;
    pk_statistics found = pk_statistics_of(scratch_arena(), values, count);
    assert_int_equal(found.count, 100);
    assert_near(found.mean, 165.686, 1e-9);
    assert_near(found.deviation, 0.08764, 1e-5);
    assert_near(found.mean_error, 0.008764, 1e-6);
    assert_near(found.deviation_error, 0.006197, 1e-6);
    assert_near(found.least, 165.5, 1e-9);
    assert_near(found.median, 165.7, 1e-9);
    assert_near(found.greatest, 165.9, 1e-9);
    assert_true(isnan(pk_statistics_of(scratch_arena(), values, 1).mean));
    assert_true(isnan(pk_statistics_of(scratch_arena(), values, 2).deviation));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(a_rectangle_has_a_length_and_a_signed_area),
        scratch_test(perkals_length_falls_where_the_band_overlaps_itself),
        scratch_test(dividers_have_their_worked_values),
        scratch_test(the_fractal_dimension_finds_its_own_steps),
        scratch_test(a_change_of_dimension_is_taken_over_shared_steps),
        scratch_test(points_have_a_centroid_and_a_standard_distance),
        scratch_test(table_5_3_gives_its_statistics),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
