/* Intervals from the heights of levels, without any geometry. */
#include <math.h>

#include "measures/relief/interval.h"
#include "support/sandbox.h"

/* Equally long levels, with room for as many more. */
static pk_contour_levels levels_from(double first, double step, size_t count) {
    pk_contour_levels levels = {scratch(2 * count, sizeof(pk_contour_level)), count, 2 * count};
    for (size_t i = 0; i < count; i++)
        levels.items[i] = (pk_contour_level){first + step * (double)i, 100};
    return levels;
}

static pk_interval interval_of(pk_contour_levels levels) {
    pk_settle_levels(&levels);
    return pk_interval_of(levels);
}

static void assert_sequence(double own, const double *expected, size_t count) {
    pk_interval source = interval_of(levels_from(0, own, 10)), interval = source;
    for (size_t i = 0; i < count; i++) {
        interval = pk_next_round_interval(source, interval);
        assert_near(interval.step, expected[i], 1e-9);
    }
}

static void intervals_widen_through_the_round_multiples(void **state) {
    (void)state;
    assert_sequence(20, (double[]){40, 100, 200, 400, 500, 1000}, 6);
    assert_sequence(5, (double[]){10, 20, 25, 40, 50, 100}, 6);
    assert_sequence(50, (double[]){100, 200, 250, 400, 500}, 5);
    assert_sequence(0.25, (double[]){0.5, 1, 2, 2.5}, 4);
    assert_sequence(30, (double[]){60, 120, 150, 300, 600}, 5);
}

static void every_fifth_is_an_index_contour_or_every_fourth_at_25(void **state) {
    (void)state;
    pk_interval twenty = interval_of(levels_from(-200, 20, 30));
    pk_interval quarter = interval_of(levels_from(0, 25, 30));
    assert_true(pk_is_index_height(twenty, -100) && pk_is_index_height(twenty, 0));
    assert_false(pk_is_index_height(twenty, 80) || pk_is_index_height(twenty, NAN));
    assert_true(pk_is_index_height(quarter, 100));
    assert_false(pk_is_index_height(quarter, 125));
}

static void heights_that_differ_by_rounding_are_one_level(void **state) {
    (void)state;
    pk_contour_levels levels = levels_from(-1, 0.1, 40);
    for (size_t i = 0; i < 40; i++)
        levels.items[levels.count++] = (pk_contour_level){(float)levels.items[i].height, 50};
    pk_settle_levels(&levels);
    assert_int_equal(levels.count, 40);
    assert_near(levels.items[7].length, 150, 0);
    assert_near(pk_interval_of(levels).step, 0.1, 1e-15);
    assert_near(pk_interval_of(levels).base, 0, 0);
}

static void supplementary_and_stray_levels_do_not_set_the_interval(void **state) {
    (void)state;
    pk_contour_levels levels = levels_from(100, 20, 12);
    for (size_t i = 0; i < 11; i++)
        levels.items[levels.count++] = (pk_contour_level){110 + 20 * (double)i, 5};
    levels.items[levels.count++] = (pk_contour_level){-9999, 100};
    pk_interval interval = interval_of(levels);
    assert_near(interval.step, 20, 0);
    assert_near(pk_height_off(interval, 130), 10, 0);
}

static void contours_off_the_round_heights_keep_their_offset(void **state) {
    (void)state;
    pk_interval own = interval_of(levels_from(2.5, 10, 20));
    pk_interval wider = pk_next_round_interval(own, own);
    assert_near(pk_height_off(wider, 42.5), 0, 0);
    assert_near(pk_height_off(wider, 52.5), 10, 0);
}

static void feet_in_rounded_metres_stay_on_their_interval(void **state) {
    (void)state;
    pk_contour_levels levels = levels_from(12.192, 12.192, 300);
    for (size_t i = 0; i < levels.count; i++)
        levels.items[i].height = round(10 * levels.items[i].height) / 10;
    pk_interval interval = interval_of(levels);
    assert_near(interval.step, 12.192, 0.0005);
    for (size_t i = 0; i < levels.count; i++)
        assert_near(pk_height_off(interval, levels.items[i].height), 0, 0);
}

static void one_level_has_no_interval(void **state) {
    (void)state;
    assert_near(interval_of(levels_from(5, 0, 3)).step, 0, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(intervals_widen_through_the_round_multiples),
        scratch_test(every_fifth_is_an_index_contour_or_every_fourth_at_25),
        scratch_test(heights_that_differ_by_rounding_are_one_level),
        scratch_test(supplementary_and_stray_levels_do_not_set_the_interval),
        scratch_test(contours_off_the_round_heights_keep_their_offset),
        scratch_test(feet_in_rounded_metres_stay_on_their_interval),
        scratch_test(one_level_has_no_interval),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
