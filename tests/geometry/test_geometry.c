/* The arena, lines, tracks, exact predicates and thinning. */
#include "base/pages.h"
#include "datasets.h"
#include "geometry/predicates.h"
#include "geometry/thin.h"
#include "support/terrain.h"

static pk_line square(void) {
    static pk_point corners[] = {{0, 0}, {4, 0}, {4, 4}, {0, 4}, {0, 0}};
    return (pk_line){corners, COUNT_OF(corners), true};
}

static void large_blocks_are_reused_until_the_arena_is_trimmed(void **state) {
    (void)state;
    pk_arena *arena = new_arena();
    const size_t bytes = 3 * (size_t)PK_HUGE_PAGE_BYTES;
    const char *text = pk_arena_printf(arena, "%s", "kept");
    pk_arena_mark mark = pk_arena_here(arena);
    char *smaller = PK_ZEROED(arena, char, bytes);
    char *larger = PK_ZEROED(arena, char, 2 * bytes);
    pk_arena_rewind(arena, mark);
    assert_ptr_equal(PK_ZEROED(arena, char, 2 * bytes - 1), larger);
    assert_ptr_equal(PK_ZEROED(arena, char, bytes - 1), smaller);
    pk_arena_rewind(arena, mark);
    pk_arena_trim(arena);
    assert_null(arena->spare);
    assert_string_equal(text, "kept");
}

static void rewinding_reuses_memory_and_keeps_what_came_before(void **state) {
    (void)state;
    pk_arena *arena = new_arena();
    const char *text = pk_arena_printf(arena, "%s %d", "ring", 7);
    pk_arena_mark mark = pk_arena_here(arena);
    PK_LIST(size_t) list = {0};
    const void *first = PK_NEW(arena, char, 1);
    for (size_t i = 0; i < 300000; i++)
        PK_PUSH(arena, list, i);
    assert_int_equal(list.items[3] + list.items[299999], 300002);
    assert_int_equal((uintptr_t)list.items % _Alignof(max_align_t), 0);
    pk_arena_rewind(arena, mark);
    assert_ptr_equal(PK_NEW(arena, char, 1), first);
    assert_string_equal(text, "ring 7");
}

static pk_status ask_too_much(void *arena) {
    pk_arena_alloc(arena, SIZE_MAX / 2, 4);
    return PK_OK;
}

static pk_status fail_inside_then_outside(void *arena) {
    if (pk_arena_try(arena, NULL, ask_too_much, arena, NULL) != PK_NO_MEMORY)
        return PK_OK;
    return ask_too_much(arena);
}

static void a_failure_returns_to_the_innermost_try(void **state) {
    (void)state;
    pk_arena *other = new_arena();
    pk_error error = {0};
    assert_int_equal(pk_arena_try(new_arena(), other, fail_inside_then_outside, other, &error),
                     PK_NO_MEMORY);
    assert_contains(error.message, "memory");
    assert_null(other->on_failure);
}

static void a_square_has_its_measures(void **state) {
    (void)state;
    assert_near(pk_line_length(square()), 16, 0);
    assert_near(pk_line_area(square()), 16, 0);
    assert_int_equal(pk_line_crossings(square(), (pk_point){1, 1}), 1);
    assert_int_equal(pk_line_crossings(square(), (pk_point){-1, 0}), 0);
    assert_int_equal(pk_line_crossings(square(), (pk_point){-1, 4}), 0);
    pk_line even = pk_line_resample(new_arena(), square(), 2.1);
    assert_int_equal(even.count, 9);
    assert_true(pk_same(even.points[3], (pk_point){4, 2}));
    assert_int_equal(pk_line_resample(new_arena(), square(), 100).count, 4);
    pk_line dense = pk_line_densify(new_arena(), square(), 1.5);
    assert_int_equal(dense.count, 13);
    assert_near(pk_line_length(dense), 16, 1e-12);
}

static void a_closed_track_is_cut_across_its_start(void **state) {
    (void)state;
    pk_arena *arena = new_arena();
    pk_track track = pk_track_of_source(arena, square());
    assert_true(pk_same(pk_track_at(track, -1), (pk_point){0, 1}));
    assert_true(pk_same(pk_track_at(track, 37), (pk_point){4, 1}));
    pk_line corner = {(pk_point[]){{0, 2}, {0, 0}, {4, 0}}, 3, false};
    assert_true(same_line(pk_track_cut(arena, track, 14, 20).line, corner));
    for (int from = -17; from < 34; from++)
        for (int length = 1; length <= 16; length++) {
            pk_track cut = pk_track_cut(arena, track, from, from + length);
            assert_near(pk_line_length(cut.line), length, 0);
            for (size_t i = 1; i < cut.line.count; i++)
                assert_true(cut.stations[i] > cut.stations[i - 1]);
        }
}

static void stations_rise_even_over_the_shortest_edge(void **state) {
    (void)state;
    pk_line line = {(pk_point[]){{0, 0}, {1e-12, 0}, {1, 0}}, 3, false};
    pk_track track = pk_track_of_source(new_arena(), line);
    assert_near(track.stations[1], PK_STATION_QUANTUM, 0);
    assert_near(pk_track_last(track), 1, 0);
}

/* Plain arithmetic gets many of these wrong: the point is within a few ulps of the diagonal. */
static void orientation_is_exact(void **state) {
    (void)state;
    for (int x = 0; x < 64; x++)
        for (int y = 0; y < 64; y++) {
            pk_point p = {0.5 + x * 0x1p-53, 0.5 + y * 0x1p-53};
            assert_int_equal(pk_orientation(p, (pk_point){12, 12}, (pk_point){24, 24}),
                             (y > x) - (y < x));
        }
}

static void edges_meet_and_clash_as_in_geos(void **state) {
    (void)state;
    rng random = {1};
    for (size_t trial = 0; trial < 2000; trial++) {
        pk_point p[4];
        for (size_t i = 0; i < COUNT_OF(p); i++)
            p[i] = (pk_point){(double)random_below(&random, 4), (double)random_below(&random, 4)};
        if (pk_same(p[0], p[1]) || pk_same(p[2], p[3]))
            continue;
        shape one = shape_of_line((pk_line){p, 2, false});
        shape other = shape_of_line((pk_line){p + 2, 2, false});
        bool meet = shapes_meet(one, other);
        bool only_ends = holds(GEOSRelatePattern_r(geos(), one, other, "FF*F0****"));
        assert_int_equal(pk_edges_meet(p[0], p[1], p[2], p[3]), meet);
        assert_int_equal(pk_edges_clash(p[0], p[1], p[2], p[3]), meet && !only_ends);
    }
}

static void thinning_stays_within_its_tolerance(void **state) {
    (void)state;
    pk_arena *arena = new_arena();
    rng random = {1};
    pk_line coast = random_coast(&random, (pk_point){0, 0}, 10, 0.2);
    bool *keep = pk_thin_marks(arena, coast, 0.3, NULL);
    size_t first_count = pk_line_marked(arena, coast, keep).count;
    pk_thin_further(coast, keep, 0.3, NULL);
    pk_line thin = pk_line_marked(arena, coast, keep);
    assert_true(thin.count <= first_count && first_count < coast.count / 2);
    shape outline = shape_of_line(thin);
    for (size_t i = 0; i < coast.count; i++)
        assert_between(distance_between(shape_of_point(coast.points[i]), outline), 0, 0.3);
}

static void a_very_long_track_is_thinned_as_faithfully(void **state) {
    (void)state;
    enum { COUNT = 50000 };
    pk_line wave = {scratch(COUNT, sizeof(pk_point)), COUNT, false};
    for (size_t i = 0; i < COUNT; i++)
        wave.points[i] = (pk_point){(double)i, 50 * sin((double)i / 100)};
    pk_arena arena = {0};
    pk_line thin = pk_track_thin(&arena, pk_track_of_source(&arena, wave), 0.5).line;
    assert_in_range(thin.count, 500, 2000);
    assert_true(pk_same(thin.points[thin.count - 1], wave.points[COUNT - 1]));
    for (size_t i = 0, edge = 0; i < COUNT; i++) {
        edge += wave.points[i].x > thin.points[edge + 1].x;
        assert_true(pk_edge_distance_squared(wave.points[i], thin.points[edge],
                                             thin.points[edge + 1]) <= 0.25);
    }
    pk_arena_free(&arena);
}

static void a_thinned_ring_keeps_a_triangle(void **state) {
    (void)state;
    pk_arena *arena = new_arena();
    /* The second ring is farthest from its start at its very next vertex. */
    const pk_line rings[] = {square(),
                             {(pk_point[]){{0, 0}, {9, 0}, {5, 1}, {2, 1}, {0, 0}}, 5, true}};
    for (size_t i = 0; i < COUNT_OF(rings); i++) {
        pk_track thin = pk_track_thin(arena, pk_track_of_source(arena, rings[i]), 100);
        assert_int_equal(thin.line.count, 4);
        assert_true(pk_line_area(thin.line) > 0);
    }
}

static bool spares_second_vertex(const void *context, size_t from, size_t to, double offset) {
    (void)context;
    (void)offset;
    return from > 0 || to < 2;
}

static void a_chord_test_can_refuse(void **state) {
    (void)state;
    pk_line line = {(pk_point[]){{0, 0}, {1, 0}, {2, 0}, {3, 0}, {4, 0}}, 5, false};
    pk_chord_test test = {spares_second_vertex, NULL};
    bool *keep = pk_thin_marks(new_arena(), line, 1, &test);
    pk_thin_further(line, keep, 1, &test);
    assert_memory_equal(keep, ((bool[]){true, true, false, false, true}), line.count);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(rewinding_reuses_memory_and_keeps_what_came_before),
        scratch_test(large_blocks_are_reused_until_the_arena_is_trimmed),
        scratch_test(a_failure_returns_to_the_innermost_try),
        scratch_test(a_square_has_its_measures),
        scratch_test(a_closed_track_is_cut_across_its_start),
        scratch_test(stations_rise_even_over_the_shortest_edge),
        scratch_test(orientation_is_exact),
        scratch_test(edges_meet_and_clash_as_in_geos),
        scratch_test(thinning_stays_within_its_tolerance),
        scratch_test(a_very_long_track_is_thinned_as_faithfully),
        scratch_test(a_thinned_ring_keeps_a_triangle),
        scratch_test(a_chord_test_can_refuse),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
