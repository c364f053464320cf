/* The pure functions of the epsilon-segment method, on worked values. */
#include "geometry/thin.h"
#include "measures/legibility/disc.h"
#include "measures/legibility/pockets.h"
#include "measures/shape/inflections.h"
#include "operators/bends/inflation.h"
#include "operators/simplify/classic.h"
#include "operators/smooth/smoothing.h"
#include "support/sandbox.h"

#define LINE(...)                                                                                  \
    ((pk_line){(pk_point[]){__VA_ARGS__}, sizeof((pk_point[]){__VA_ARGS__}) / sizeof(pk_point),    \
               false})
#define ARCH LINE({0, 0}, {1, 2}, {3, 3}, {5, 2}, {6, 0})
#define SLOT LINE({-1500, 0}, {-50, 0}, {-50, -400}, {50, -400}, {50, 0}, {1500, 0})

static const double EPSILON = 350;
static const double LEAST_POCKET = 10000;

static void release(void *arena) {
    pk_arena_free(arena);
}

static pk_arena *new_arena(void) {
    return defer(scratch(1, sizeof(pk_arena)), release);
}

static void assert_line(pk_line line, pk_line expected, double tolerance) {
    require(line.count == expected.count, "%zu points, not %zu", line.count, expected.count);
    for (size_t i = 0; i < line.count; i++) {
        assert_near(line.points[i].x, expected.points[i].x, tolerance);
        assert_near(line.points[i].y, expected.points[i].y, tolerance);
    }
}

static pk_pockets pockets_of(pk_line line, double least_area) {
    pk_arena *arena = new_arena();
    pk_track track = pk_track_of_source(arena, line);
    pk_samples samples = pk_samples_build(arena, &track, 1, NULL, 0, EPSILON);
    return pk_find_pockets(arena, &samples, NULL, least_area);
}

static void assert_weights(double sigma, const double *weights, size_t count) {
    pk_point spike[21];
    for (int i = 0; i < 21; i++)
        spike[i] = (pk_point){i, i == 10};
    pk_line smooth = pk_gaussian_smooth(new_arena(), (pk_line){spike, 21, false}, sigma);
    for (size_t k = 0; k < count; k++)
        assert_near(smooth.points[10 + k].y, weights[k], 1e-6);
}

static void gaussian_weights_sum_to_one(void **state) {
    (void)state;
    assert_weights(1, (double[]){0.398943, 0.241971, 0.053991, 0.004432, 0.000134, 0}, 6);
    assert_weights(0.5, (double[]){0.786571, 0.106451, 0.000264, 0}, 4);
}

static void smoothing_mirrors_open_ends_and_shrinks_rings(void **state) {
    (void)state;
    assert_line(pk_gaussian_smooth(new_arena(), LINE({0, 0}, {1, 1}, {2, 0}, {3, 1}, {4, 0}), 0.5),
                LINE({0, 0}, {1, 0.786571}, {2, 0.212902}, {3, 0.786571}, {4, 0}), 1e-6);
    pk_point ring[101];
    for (int i = 0; i <= 100; i++)
        ring[i] = (pk_point){100 * cos(i % 100 * PK_PI / 50), 100 * sin(i % 100 * PK_PI / 50)};
    pk_line smooth = pk_gaussian_smooth(new_arena(), (pk_line){ring, 101, true}, 5);
    for (size_t i = 0; i < smooth.count; i++)
        assert_near(pk_norm(smooth.points[i]), 95.18797, 1e-5);
    assert_near(pk_greatest_sigma(231), 28.75, 0);
    assert_near(pk_greatest_sigma(100), 12.25, 0);
}

static void bends_meet_halfway_between_opposite_turns(void **state) {
    (void)state;
    pk_turning_list bends = pk_split_at_inflections(
        new_arena(), LINE({0, 0}, {1, 2}, {3, 2}, {5, -2}, {7, -2}, {8, 0}));
    assert_int_equal(bends.count, 2);
    assert_line(bends.items[0].line, LINE({0, 0}, {1, 2}, {3, 2}, {4, 0}), 1e-12);
    assert_line(bends.items[1].line, LINE({4, 0}, {5, -2}, {7, -2}, {8, 0}), 1e-12);
    for (size_t b = 0; b < 2; b++) {
        assert_int_equal(bends.items[b].sign, b ? 1 : -1);
        assert_near(bends.items[b].base, 4, 1e-12);
        assert_near(bends.items[b].area, 6, 1e-12);
    }
}

static void a_straight_vertex_hides_no_inflection(void **state) {
    (void)state;
    pk_turning_list bends =
        pk_split_at_inflections(new_arena(), LINE({0, 0}, {1, 1}, {2, 1}, {3, 1}, {4, 2}));
    assert_int_equal(bends.count, 2);
    assert_line(bends.items[1].line, LINE({2, 1}, {3, 1}, {4, 2}), 0);
    assert_int_equal(pk_split_at_inflections(new_arena(), ARCH).count, 1);
    assert_int_equal(pk_split_at_inflections(new_arena(), LINE({0, 0}, {1, 1})).count, 0);
    assert_int_equal(pk_bend_apex(ARCH, -1), 2);
}

static void the_affine_map_fixes_the_ends_and_never_flips(void **state) {
    (void)state;
    pk_line bend = ARCH;
    assert_false(pk_three_point_affine(bend, (pk_point){3, 3}, (pk_point){3, -3}, 5));
    assert_false(pk_three_point_affine(bend, (pk_point){3, 3}, (pk_point){3, 16}, 5));
    assert_false(pk_three_point_affine(bend, (pk_point){3, 0.04}, (pk_point){3, 0.08}, 5));
    assert_true(pk_three_point_affine(bend, (pk_point){3, 3}, (pk_point){4, 6}, 5));
    assert_line(bend, LINE({0, 0}, {1.6667, 4}, {4, 6}, {5.6667, 4}, {6, 0}), 1e-4);
}

static void balloon_moves_the_apex_by_the_amplitude(void **state) {
    (void)state;
    assert_line(pk_balloon(new_arena(), ARCH, 2, -1, 1),
                LINE({0, 0}, {0.6464, 2.3536}, {3, 4}, {5.3536, 2.3536}, {6, 0}), 1e-4);
}

static void assert_constrained(double epsilon, pk_point tip, double amplitude, pk_line interior) {
    pk_inflation plan = pk_plan_inflation(ARCH, 2, -1, tip, epsilon);
    assert_near(plan.constrained_amplitude, amplitude, 1e-12);
    pk_line inflated = pk_inflate(new_arena(), &plan, amplitude);
    assert_line((pk_line){inflated.points + 1, 3, false}, interior, 1e-4);
}

static void constrained_inflation_follows_from_the_disc(void **state) {
    (void)state;
    assert_constrained(5, (pk_point){3, 5}, 2, LINE({0.2929, 2.7071}, {3, 5}, {5.7071, 2.7071}));
    assert_constrained(7, (pk_point){4, 5}, 0.5, LINE({1.4452, 3.1097}, {4, 5}, {5.7987, 3.1097}));
    assert_constrained(7, (pk_point){3, 3.2}, 0.5,
                       LINE({0.8232, 2.1768}, {3, 3.5}, {5.1768, 2.1768}));
    assert_constrained(5, (pk_point){3, 2}, 0, LINE({1, 2}, {3, 3}, {5, 2}));
}

static void free_inflation_widens_the_flanks(void **state) {
    (void)state;
    pk_inflation plan = pk_plan_inflation(ARCH, 2, -1, (pk_point){3, 4}, 5);
    assert_line(pk_inflate(new_arena(), &plan, 2),
                LINE({0, 0}, {0.2929, 2.1657}, {3, 4}, {5.7071, 2.1657}, {6, 0}), 1e-4);
}

static void depress_assures_the_gap_at_the_closest_pair_alone(void **state) {
    (void)state;
    pk_line vee = LINE({-300, 275}, {-150, 187.5}, {0, 100}, {150, 187.5}, {300, 275});
    pk_depress_side(new_arena(), vee, 2, (pk_point){0, 75});
    assert_line(vee, LINE({-300, 275}, {-150, 225}, {0, 175}, {150, 225}, {300, 275}), 1e-9);
    pk_line flat = LINE({-400, 175}, {-200, 110}, {0, 100}, {200, 110}, {400, 175});
    pk_depress_side(new_arena(), flat, 2, (pk_point){0, 75});
    assert_line(flat, LINE({-400, 175}, {-200, 148.42}, {0, 175}, {200, 148.42}, {400, 175}), 0.01);
}

static pk_line bendsimplified(pk_line line, double tolerance) {
    return pk_line_marked(new_arena(), line, pk_bendsimplify_marks(new_arena(), line, tolerance));
}

static void bendsimplify_drops_a_bend_smaller_than_the_half_disc(void **state) {
    (void)state;
    pk_line line = LINE({0, 0}, {10, 0}, {11, 1}, {12, 0}, {22, 0});
    assert_near(pk_bend_adjusted_size((pk_line){line.points + 1, 3, false}), 1.3914, 1e-4);
    assert_line(bendsimplified(line, 1.88), line, 0);
    assert_line(bendsimplified(line, 1.89), LINE({0, 0}, {22, 0}), 0);
    pk_line ring = LINE({0, 0}, {2, 0}, {1.5, 1}, {2, 2}, {0, 2}, {0, 0});
    ring.closed = true;
    assert_true(bendsimplified(ring, 100).count >= 4);
}

static pk_line corner(double degrees) {
    double half = degrees * PK_PI / 360;
    return pk_line_copy(new_arena(), LINE({-2000 * sin(half), 2000 * cos(half)}, {0, 0},
                                          {2000 * sin(half), 2000 * cos(half)}));
}

/* The measure lets the disc sink a little into both legs, which takes a strip off the exact area.
 */
static void a_corner_is_a_pocket_below_eighty_degrees(void **state) {
    (void)state;
    double sink = EPSILON / 2 - pk_disc_radius(&(pk_samples){.epsilon = EPSILON});
    const double areas[][2] = {{120, 1646.1}, {90, 6572.2}, {60, 20973.6}};
    for (size_t i = 0; i < COUNT_OF(areas); i++) {
        pk_pockets found = pockets_of(corner(areas[i][0]), 500);
        assert_int_equal(found.list.count, 1);
        double strip = sink * EPSILON / tan(areas[i][0] * PK_PI / 360);
        assert_near(found.list.items[0].area, areas[i][1] - strip, 0.02 * LEAST_POCKET);
    }
    pk_contact shore = pockets_of(corner(60), LEAST_POCKET).list.items[0].contacts.items[0];
    assert_near((shore.to - shore.from) / 2, 303.1, EPSILON / 10);
    assert_int_equal(pockets_of(corner(76), LEAST_POCKET).list.count, 1);
    assert_int_equal(pockets_of(corner(83), LEAST_POCKET).list.count, 0);
}

static void a_slot_is_one_pocket_and_two_close_ones_are_three(void **state) {
    (void)state;
    pk_pockets found = pockets_of(SLOT, LEAST_POCKET);
    assert_int_equal(found.list.count, 1);
    assert_near(found.list.items[0].area, 39511.6, 400);
    assert_near(found.list.items[0].mouths.items[0].centre.y, 167.705, EPSILON / 50);
    pk_line two = LINE({-1500, 0}, {-200, 0}, {-200, -400}, {-100, -400}, {-100, 0}, {100, 0},
                       {100, -400}, {200, -400}, {200, 0}, {1500, 0});
    assert_int_equal(pockets_of(two, LEAST_POCKET).list.count, 3);
}

static void widening_gives_the_slot_a_base_of_epsilon(void **state) {
    (void)state;
    pk_line even = pk_line_densify(new_arena(), SLOT, 5);
    pk_vertex_range wide = pk_widen_bend(even, (pk_vertex_range){290, 470}, EPSILON);
    assert_near(even.points[wide.first].x, -175, 1e-6);
    assert_near(even.points[wide.last].x, 175, 1e-6);
    even.count = 476;
    wide = pk_widen_bend(even, (pk_vertex_range){290, 470}, EPSILON);
    assert_near(even.points[wide.first].x, -275, 1e-6);
    assert_near(even.points[wide.last].x, 75, 1e-6);
}

/* The slot is vertices 290 to 470 of its line at a step of 5. */
static pk_line slot_with(pk_line even, pk_vertex_range range, pk_line piece) {
    pk_arena *arena = new_arena();
    pk_point_list points = {0};
    PK_PUSH(arena, points, even.points[0]);
    for (size_t i = 0; i < piece.count; i++)
        PK_PUSH(arena, points, piece.points[i]);
    PK_PUSH(arena, points, even.points[even.count - 1]);
    assert_true(pk_same(piece.points[0], even.points[range.first]));
    assert_true(pk_same(piece.points[piece.count - 1], even.points[range.last]));
    return (pk_line){points.items, points.count, false};
}

static pk_pockets left_by_inflation(double widening, double amplitude) {
    pk_line even = pk_line_densify(new_arena(), SLOT, 5);
    pk_vertex_range wide = pk_widen_bend(even, (pk_vertex_range){290, 470}, widening * EPSILON);
    pk_line rough = {even.points + wide.first, wide.last - wide.first + 1, false};
    pk_line smooth = pk_gaussian_smooth(new_arena(), rough, pk_greatest_sigma(rough.count));
    size_t apex = pk_bend_apex(smooth, 1);
    pk_inflation plan = pk_plan_inflation(smooth, apex, 1, rough.points[apex], EPSILON);
    if (widening == 1)
        assert_near(plan.constrained_amplitude, 71.47, 0.01);
    return pockets_of(slot_with(even, wide, pk_inflate(new_arena(), &plan, amplitude)),
                      LEAST_POCKET);
}

static void the_slot_gets_worse_before_the_disc_enters(void **state) {
    (void)state;
    pk_pockets constrained = left_by_inflation(1, 71.47);
    assert_int_equal(constrained.list.count, 1);
    assert_near(constrained.list.items[0].area, 53900, 2700);
    assert_int_equal(left_by_inflation(1.4, 190).list.count, 0);
}

static void carving_clears_the_slot_and_joining_keeps_it_clear(void **state) {
    (void)state;
    pk_line even = pk_line_densify(new_arena(), SLOT, 5);
    double radius = 1.05 * EPSILON / 2;
    pk_vertex_range range;
    pk_line outline =
        pk_carve(new_arena(), even, (pk_disc_sweep){{0, 0}, {0, radius - 400}, radius, 1}, &range);
    assert_near(pk_line_box(outline).south, -400, 1);
    pk_line carved = slot_with(even, range, outline);
    assert_int_equal(pockets_of(carved, LEAST_POCKET).list.count, 0);
    pk_line joined = pk_smooth_joins(new_arena(), carved, EPSILON);
    assert_int_equal(pockets_of(joined, LEAST_POCKET).list.count, 0);
    assert_near(pk_line_box(joined).south, -400, EPSILON / 20);
    for (size_t i = 2; i < joined.count; i++)
        assert_near(pk_turn(joined.points[i - 2], joined.points[i - 1], joined.points[i]), 0, 0.35);
    assert_int_equal(
        pk_carve(new_arena(), even, (pk_disc_sweep){{0, 900}, {0, 800}, radius, 1}, &range).count,
        0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(gaussian_weights_sum_to_one),
        scratch_test(smoothing_mirrors_open_ends_and_shrinks_rings),
        scratch_test(bends_meet_halfway_between_opposite_turns),
        scratch_test(a_straight_vertex_hides_no_inflection),
        scratch_test(the_affine_map_fixes_the_ends_and_never_flips),
        scratch_test(balloon_moves_the_apex_by_the_amplitude),
        scratch_test(constrained_inflation_follows_from_the_disc),
        scratch_test(free_inflation_widens_the_flanks),
        scratch_test(depress_assures_the_gap_at_the_closest_pair_alone),
        scratch_test(bendsimplify_drops_a_bend_smaller_than_the_half_disc),
        scratch_test(a_corner_is_a_pocket_below_eighty_degrees),
        scratch_test(a_slot_is_one_pocket_and_two_close_ones_are_three),
        scratch_test(widening_gives_the_slot_a_base_of_epsilon),
        scratch_test(the_slot_gets_worse_before_the_disc_enters),
        scratch_test(carving_clears_the_slot_and_joining_keeps_it_clear),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
