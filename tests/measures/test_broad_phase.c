/* The broad phase must clear no point that a search of all points would find at fault. */
#include "measures/legibility/broad_phase.h"
#include "measures/legibility/separation.h"
#include "support/terrain.h"

static const double EPSILON = 350, LEAST_POCKET = 1e4, LEAST_GAP = 300;

static double pocket_area(pk_pockets pockets) {
    double area = 0;
    for (size_t i = 0; i < pockets.list.count; i++)
        area += pockets.list.items[i].area;
    return area;
}

static pk_status compare_on_random_coasts(void *context) {
    pk_arena *arena = context;
    size_t cleared = 0, points = 0, pockets = 0;
    for (uint64_t seed = 1; seed <= 30; seed++) {
        rng random = {seed};
        shape_list islands =
            random_archipelago(&random, 4, 1500 + 200 * (double)seed, seed % 2 ? 30 : 120);
        pk_track *tracks = PK_NEW(arena, pk_track, islands.count);
        for (size_t i = 0; i < islands.count; i++)
            tracks[i] = pk_track_of_source(arena, line_of(islands.items[i]));
        pk_samples samples = pk_samples_build(arena, tracks, islands.count, NULL, 0, EPSILON);
        pk_broad_phase filter =
            pk_broad_phase_create(arena, &samples, NULL, LEAST_POCKET, LEAST_GAP);
        pk_broad_phase_run(&filter, 0, samples.count);
        pk_pockets all = pk_find_pockets(arena, &samples, NULL, LEAST_POCKET);
        pk_pockets filtered =
            pk_find_pockets(arena, &samples, filter.may_border_pocket, LEAST_POCKET);
        assert_int_equal(filtered.list.count, all.list.count);
        assert_near(pocket_area(filtered), pocket_area(all), 1e-3 * pocket_area(all));
        assert_int_equal(pk_find_clashes(arena, &samples, filter.may_clash, LEAST_GAP).count,
                         pk_find_clashes(arena, &samples, NULL, LEAST_GAP).count);
        for (size_t i = 0; i < samples.count; i++)
            cleared += !filter.may_border_pocket[i];
        points += samples.count;
        pockets += all.list.count;
    }
    assert_true(pockets > 100);
    assert_true(cleared > points / 10);
    return PK_OK;
}

static void the_broad_phase_loses_no_pocket_and_no_clash(void **state) {
    (void)state;
    pk_arena arena = {0};
    assert_int_equal(pk_arena_try(&arena, NULL, compare_on_random_coasts, &arena, NULL), PK_OK);
    pk_arena_free(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {scratch_test(the_broad_phase_loses_no_pocket_and_no_clash)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
