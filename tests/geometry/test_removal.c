/* Removal, and the GEOS bridge and validity check that it is judged by. */
#include "datasets.h"
#include "geometry/geos/removal.h"
#include "measures/topology/validity.h"

#define OUTER "(0 0,9 0,9 9,0 9,0 0)"
#define HOLE "(1 1,1 2,2 2,2 1,1 1)"
#define FAR_HOLE "(7 7,7 8,8 8,8 7,7 7)"
#define BOW_TIE "POLYGON((0 0,2 2,2 0,0 2,0 0))"

/* What the second feature becomes when it inherits the first. */
static const pk_feature *heir_after(pk_dataset source) {
    pk_arena *arena = new_arena();
    pk_dataset map = pk_dataset_fork(arena, &source);
    assert_true(pk_dataset_remove(arena, &map, 0, 0, 1));
    assert_int_equal(map.features[0].path_count, 0);
    return &map.features[1];
}

static void a_shell_takes_its_holes_and_the_source_stays(void **state) {
    (void)state;
    const char *wkt = "MULTIPOLYGON((" OUTER "," HOLE "),((20 0,21 0,21 1,20 0)))";
    pk_dataset source = DATASET(wkt);
    pk_dataset map = pk_dataset_fork(new_arena(), &source);
    assert_true(pk_dataset_remove(new_arena(), &map, 0, 0, PK_NO_HEIR));
    assert_ground(&map.features[0], "POLYGON((20 0,21 0,21 1,20 0))");
    assert_ground(&source.features[0], wkt);
}

static void an_enclave_closes_its_hole(void **state) {
    (void)state;
    const char *host = "POLYGON(" OUTER "," HOLE "," FAR_HOLE ")";
    const char *closed = "POLYGON(" OUTER "," FAR_HOLE ")";
    assert_ground(heir_after(DATASET("POLYGON((2 2,1 2,1 1,2 1,2 2))", host)), closed);
    assert_ground(heir_after(DATASET("POLYGON((2 2,1 2,1 1.5,1 1,2 1,2 2))", host)), closed);
    assert_ground(heir_after(DATASET("POLYGON((1 1,2 1,2 2,1 1))", host)),
                  "POLYGON(" OUTER ",(1 1,2 2,1 2,1 1)," FAR_HOLE ")");
}

static void ground_joins_the_parts_that_it_lies_between(void **state) {
    (void)state;
    const pk_feature *heir = heir_after(DATASET(
        "POLYGON((9 0,10 0,10 1,9 1,9 0))",
        "MULTIPOLYGON((" OUTER "," HOLE "),((30 0,31 0,31 1,30 0)),((10 0,12 0,10 2,10 0)))"));
    assert_ground(heir, "MULTIPOLYGON(((0 0,12 0,10 2,10 1,9 1,9 9,0 9,0 0)," HOLE
                        "),((30 0,31 0,31 1,30 0)))");
    assert_true(pk_line_area(heir->paths[0].line) > 0);
}

static void holes_stay_with_their_shell_when_parts_only_touch(void **state) {
    (void)state;
    const char *ground = "POLYGON((9 0,10 0,10 1,9 0))";
    assert_ground(heir_after(DATASET(ground, "POLYGON(" OUTER "," HOLE ")")),
                  "MULTIPOLYGON((" OUTER "," HOLE "),((9 0,10 0,10 1,9 0)))");
}

static void an_impossible_removal_changes_nothing(void **state) {
    (void)state;
    pk_arena *arena = new_arena();
    pk_dataset source = DATASET("POLYGON((2 0,3 0,2 2,2 0))", BOW_TIE, "LINESTRING(0 0,1 0)");
    pk_dataset map = pk_dataset_fork(arena, &source);
    const uint32_t calls[][3] = {{0, 0, 1}, {1, 0, 0}, {0, 0, 0},         {0, 0, 3},
                                 {2, 0, 0}, {0, 1, 1}, {3, 0, PK_NO_HEIR}};
    for (size_t i = 0; i < COUNT_OF(calls); i++)
        assert_false(pk_dataset_remove(arena, &map, calls[i][0], calls[i][1], calls[i][2]));
    assert_same_geometry(&map, &source);
}

static void invalid_polygons_are_found_with_their_place(void **state) {
    (void)state;
    pk_dataset dataset =
        DATASET("POLYGON(" OUTER "," HOLE ")", BOW_TIE, "LINESTRING(0 0,2 2,2 0,0 2)",
                "POLYGON(" HOLE "," FAR_HOLE ")", "POLYGON(" OUTER "," FAR_HOLE ")", "POINT EMPTY");
    dataset.features[4].paths[1].line.count = 3;
    static const bool invalid[] = {false, true, false, true, true, false};
    pk_invalidity found[COUNT_OF(invalid)] = {0};
    for (size_t f = 0; f < COUNT_OF(invalid); f++)
        assert_int_equal(pk_feature_is_invalid(new_arena(), &dataset.features[f], &found[f]),
                         invalid[f]);
    assert_true(pk_same(found[1].place, (pk_point){1, 1}));
    assert_contains(found[1].reason, "Self-intersection");
    assert_contains(found[3].reason, "outside");
    assert_true(pk_same(found[4].place, (pk_point){7, 7}));
}

static void convert_then_exhaust(pk_geos *session, void *arena) {
    pk_line line = {(pk_point[]){{0, 0}, {3, 4}, {5, 1}}, 3, false};
    assert_true(same_line(pk_geos_to_line(session, arena, pk_geos_of_line(session, line)), line));
    pk_arena_alloc(arena, SIZE_MAX, 2);
}

static pk_status run_session(void *arena) {
    pk_geos_run(arena, convert_then_exhaust, arena);
    return PK_OK;
}

/* The leak checker sees whether the session was released on the way out. */
static void running_out_of_memory_passes_through_a_session(void **state) {
    (void)state;
    pk_arena *arena = new_arena();
    assert_int_equal(pk_arena_try(arena, NULL, run_session, arena, NULL), PK_NO_MEMORY);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(a_shell_takes_its_holes_and_the_source_stays),
        scratch_test(an_enclave_closes_its_hole),
        scratch_test(ground_joins_the_parts_that_it_lies_between),
        scratch_test(holes_stay_with_their_shell_when_parts_only_touch),
        scratch_test(an_impossible_removal_changes_nothing),
        scratch_test(invalid_polygons_are_found_with_their_place),
        scratch_test(running_out_of_memory_passes_through_a_session),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
