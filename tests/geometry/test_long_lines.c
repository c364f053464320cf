/* The indexes that keep a long line cheap, against plain searches. */
#include "datasets.h"
#include "geometry/index/grid.h"
#include "geometry/index/sparse_set.h"
#include "support/random.h"

static void a_sparse_set_finds_the_next_member(void **state) {
    (void)state;
    enum { END = 300000 };
    rng random = {1};
    pk_sparse_set set = pk_sparse_set_create(new_arena(), END);
    bool *members = scratch(END, sizeof *members);
    size_t numbers[12] = {0, 63, 64, 4095, 4096, END - 1};
    for (size_t i = 6; i < COUNT_OF(numbers); i++)
        numbers[i] = random_below(&random, END);
    for (int round = 0; round < 200; round++) {
        size_t toggled = numbers[random_below(&random, COUNT_OF(numbers))];
        pk_sparse_set_put(&set, toggled, members[toggled] ^= true);
        size_t from = round % 2 ? toggled : random_below(&random, END), above = from + 1,
               below = from - 1;
        while (above < END && !members[above])
            above++;
        while (below < END && !members[below])
            below--;
        assert_int_equal(pk_sparse_set_next(&set, from, true), above < END ? above : SIZE_MAX);
        assert_int_equal(pk_sparse_set_next(&set, from, false), below);
    }
}

static void check_diagonal(double slope) {
    enum { COUNT = 20000 };
    rng random = {2};
    pk_point *points = scratch(COUNT, sizeof *points);
    for (size_t i = 0; i < COUNT; i++)
        points[i] = (pk_point){(double)i / 4, slope * (double)i / 4};
    pk_grid grid = pk_grid_of_points(new_arena(), points, COUNT, 1);
    assert_true(pk_grid_company(&grid) < 8);
    for (int round = 0; round < 300; round++) {
        pk_box box = pk_box_around(points[random_below(&random, COUNT)],
                                   random_between(&random, 0, round % 2 ? 40 : 400));
        bool *seen = scratch(COUNT, sizeof *seen);
        PK_GRID_EACH (slot, &grid, box) {
            assert_false(seen[grid.items[slot]]);
            seen[grid.items[slot]] = true;
        }
        for (size_t i = 0; i < COUNT; i++)
            assert_true(seen[i] || !pk_box_holds(box, points[i]));
    }
}

static void a_diagonal_spreads_over_its_grid_and_is_found_once(void **state) {
    (void)state;
    check_diagonal(1);
    check_diagonal(-1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(a_sparse_set_finds_the_next_member),
        scratch_test(a_diagonal_spreads_over_its_grid_and_is_found_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
