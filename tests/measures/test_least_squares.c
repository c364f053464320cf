/* The sparse solver against values worked by hand. */
#include "base/least_squares.h"
#include "datasets.h"
#include "support/random.h"

static double *solution_of(pk_least_squares *system) {
    double *solution = scratch((size_t)system->count, sizeof *solution);
    pk_elimination_order order = {scratch((size_t)system->count, sizeof(int)), 0};
    assert_true(pk_least_squares_solve(system, &order, solution));
    return solution;
}

/* With weights p and q and a gap of weight c, the first moves by 0.4 cq / (pq + cp + cq). */
static void the_lighter_of_two_parallels_gives_way(void **state) {
    (void)state;
    pk_least_squares system = pk_least_squares_of(new_arena(), 2);
    pk_add_equation(&system, &(pk_term){0, 1}, 1, 0, 1);
    pk_add_equation(&system, &(pk_term){1, 1}, 1, 0, 3);
    pk_add_equation(&system, (pk_term[]){{0, 1}, {1, -1}}, 2, 0.4, 1000);
    const double *shifts = solution_of(&system);
    assert_near(shifts[0], 0.2998, 5e-5);
    assert_near(shifts[1], -0.0999, 5e-5);
}

/* The ratio r of one shift to the last solves r² - 3r + 1 = 0. */
static void a_shift_dies_away_along_a_chain(void **state) {
    (void)state;
    enum { JOINTS = 40 };
    pk_least_squares system = pk_least_squares_of(new_arena(), JOINTS);
    pk_add_equation(&system, &(pk_term){0, 1}, 1, 1, 1e9);
    for (int j = 1; j < JOINTS; j++) {
        pk_add_equation(&system, &(pk_term){j, 1}, 1, 0, 1);
        pk_add_equation(&system, (pk_term[]){{j, 1}, {j - 1, -1}}, 2, 0, 1);
    }
    const double *shifts = solution_of(&system);
    assert_near(shifts[1], 0.382, 5e-4);
    assert_near(shifts[2], 0.146, 5e-4);
    assert_near(shifts[3], 0.056, 5e-4);
}

static void equations_that_agree_are_met_exactly(void **state) {
    (void)state;
    enum { UNKNOWNS = 30 };
    for (uint64_t seed = 0; seed < seed_count(20); seed++) {
        rng random = {seed};
        double truth[UNKNOWNS];
        pk_least_squares system = pk_least_squares_of(new_arena(), UNKNOWNS);
        for (int u = 0; u < UNKNOWNS; u++) {
            truth[u] = random_between(&random, -5, 5);
            pk_add_equation(&system, &(pk_term){u, 1}, 1, truth[u], 0.01);
        }
        pk_least_squares_compact(&system);
        pk_least_squares more = pk_least_squares_copy(&system);
        for (int e = 0; e < 3 * UNKNOWNS; e++) {
            pk_term terms[3];
            double value = 0;
            for (size_t t = 0; t < COUNT_OF(terms); t++) {
                terms[t].unknown = (int)random_below(&random, UNKNOWNS);
                terms[t].factor = random_between(&random, -2, 2);
                value += terms[t].factor * truth[terms[t].unknown];
            }
            pk_add_equation(&more, terms, COUNT_OF(terms), value, random_between(&random, 1, 99));
        }
        const double *solution = solution_of(&more);
        for (int u = 0; u < UNKNOWNS; u++)
            assert_near(solution[u], truth[u], 1e-8);
    }
}

static void an_unknown_that_nothing_holds_is_no_solution(void **state) {
    (void)state;
    pk_least_squares system = pk_least_squares_of(new_arena(), 2);
    pk_add_equation(&system, (pk_term[]){{0, 1}, {1, -1}}, 2, 0.4, 1);
    pk_elimination_order order = {(int[2]){0}, 0};
    assert_false(pk_least_squares_solve(&system, &order, (double[2]){0}));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(the_lighter_of_two_parallels_gives_way),
        scratch_test(a_shift_dies_away_along_a_chain),
        scratch_test(equations_that_agree_are_met_exactly),
        scratch_test(an_unknown_that_nothing_holds_is_no_solution),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
