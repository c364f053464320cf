/* Segment classes, pocket polygons and the bend tree, for a disc of 350. */
#include "datasets.h"
#include "measures/legibility/pocket_shapes.h"
#include "measures/legibility/segments.h"
#include "measures/shape/bend_tree.h"
#include "support/terrain.h"

static const double EPSILON = 350;
static const double LEAST_AREA = 10000;
static const double LEAST_LENGTH = 250;
static const double LEAST_GAP = 300;

typedef struct survey {
    pk_track *tracks;
    pk_samples samples;
    pk_pockets pockets;
    pk_segment_list segments;
    char *classes; /* a letter for each segment */
} survey;

static survey survey_lines(const pk_line *lines, size_t count) {
    pk_arena *arena = new_arena();
    survey s = {.tracks = PK_NEW(arena, pk_track, count)};
    for (size_t i = 0; i < count; i++)
        s.tracks[i] = pk_track_of_source(arena, lines[i]);
    s.samples = pk_samples_build(arena, s.tracks, count, NULL, 0, EPSILON);
    s.pockets = pk_find_pockets(arena, &s.samples, NULL, LEAST_AREA);
    pk_clash_list clashes = pk_find_clashes(arena, &s.samples, NULL, LEAST_GAP);
    s.segments = pk_find_segments(arena, &s.samples, &s.pockets, &clashes, LEAST_LENGTH);
    s.classes = scratch(s.segments.count + 1, 1);
    for (size_t i = 0; i < s.segments.count; i++)
        s.classes[i] = "ABCD"[s.segments.items[i].kind];
    return s;
}

static pk_line drawn(const char *wkt) {
    return line_of(shape_from_wkt(wkt));
}

static survey survey_of(const char *wkt) {
    return survey_lines((pk_line[]){drawn(wkt)}, 1);
}

static survey corner(double degrees) {
    double angle = degrees * PK_PI / 180;
    return survey_of(
        text_of("LINESTRING (2000 0, 0 0, %f %f)", 2000 * cos(angle), 2000 * sin(angle)));
}

static const char *slot_at(int x) {
    return text_of("%d 0, %d -400, %d -400, %d 0", x, x, x + 100, x + 100);
}

static survey two_slots(int apart) {
    return survey_of(
        text_of("LINESTRING (-2000 0, %s, %s, 4000 0)", slot_at(0), slot_at(100 + apart)));
}

static double drawn_area(const survey *s, double least_area) {
    pk_arena *arena = new_arena();
    pk_pockets pockets = pk_find_pockets(arena, &s->samples, NULL, least_area);
    pk_pocket_shapes shapes = pk_draw_pockets(arena, &s->samples, &pockets, least_area);
    assert_int_equal(shapes.count, 1);
    return shapes.items[0].area;
}

/* The disc is 1.4% undersized and rests on points an eighth of it apart; hence the tolerances. */
static void a_corner_becomes_a_bend_below_79_degrees(void **state) {
    (void)state;
    const double areas[][2] = {{120, 1646.1}, {90, 6572.2}, {60, 20973.6}};
    for (size_t i = 0; i < COUNT_OF(areas); i++) {
        survey s = corner(areas[i][0]);
        assert_near(drawn_area(&s, 100), areas[i][1], 0.2 * LEAST_AREA);
    }
    assert_string_equal(corner(120).classes, "D");
    assert_string_equal(corner(90).classes, "D");
    assert_string_equal(corner(79.41).classes, "D");
    assert_string_equal(corner(74).classes, "DAD");
    survey sharp = corner(60);
    assert_string_equal(sharp.classes, "DAD");
    assert_near(sharp.pockets.list.items[0].contacts.items[0].from, 2000 - 303.1, EPSILON / 8);
    assert_near(sharp.segments.items[1].to - sharp.segments.items[1].from, 2 * EPSILON, 0.1);
}

static void a_slot_is_widened_to_epsilon(void **state) {
    (void)state;
    survey s = survey_of(text_of("LINESTRING (-2000 0, %s, 2000 0)", slot_at(0)));
    assert_string_equal(s.classes, "DAD");
    assert_near(drawn_area(&s, LEAST_AREA), 39511.6, 400);
    assert_near(s.pockets.list.items[0].mouths.items[0].centre.y, 167.705, 3);
    assert_near(s.segments.items[1].from, 2000 - 125, 0.1);
    assert_near(s.segments.items[1].to, 2900 + 125, 0.1);
}

static void one_end_makes_up_what_the_other_cannot_gain(void **state) {
    (void)state;
    survey s = survey_of(text_of("LINESTRING (-60 0, %s, 2000 0)", slot_at(0)));
    assert_string_equal(s.classes, "AD");
    assert_near(pk_track_at(s.tracks[0], s.segments.items[0].to).x, EPSILON - 60, 0.1);
}

static void close_slots_are_one_segment(void **state) {
    (void)state;
    assert_string_equal(two_slots(200).classes, "DBD");
    assert_string_equal(two_slots(400).classes, "DBD");
    assert_string_equal(two_slots(495).classes, "DBD");
    assert_string_equal(two_slots(505).classes, "DADAD");
}

static void a_bank_takes_in_the_line_within_epsilon_of_both(void **state) {
    (void)state;
    pk_line banks[] = {drawn("LINESTRING (-3000 0, 3000 0)"),
                       drawn("LINESTRING (-2500 2200, -500 200, 500 200, 2500 2200)")};
    survey s = survey_lines(banks, 2);
    assert_string_equal(s.classes, "DCDDCD");
    /* The disc touches the straight bank 577 from the middle, and the other at (623, 324). */
    assert_between(s.segments.items[1].to - 3000, 680, 790);
    assert_between(3000 - s.segments.items[1].from, 680, 790);
    assert_between(pk_track_at(s.tracks[1], s.segments.items[4].to).x, 600, 680);
}

static void a_sharp_cape_is_a_bank_too(void **state) {
    (void)state;
    pk_line banks[] = {drawn("LINESTRING (-3000 0, 3000 0)"),
                       drawn("LINESTRING (-2000 2200, 0 200, 2000 2200)")};
    assert_string_equal(survey_lines(banks, 2).classes, "DCDDCD");
}

static void a_ring_may_be_one_segment(void **state) {
    (void)state;
    assert_string_equal(survey_of("POLYGON ((0 0, 200 0, 200 200, 0 200, 0 0))").classes, "B");
    assert_string_equal(survey_of("POLYGON ((0 0, 2000 0, 2000 2000, 0 2000, 0 0))").classes, "D");
    assert_string_equal(survey_of("POLYGON ((0 -400, 100 -400, 100 0, 2000 0, 2000 -3000, "
                                  "-2000 -3000, -2000 0, 0 0, 0 -400))")
                            .classes,
                        "DA");
}

static void assert_tiled(const survey *s) {
    const pk_segment *all = s->segments.items;
    double length = pk_track_last(s->tracks[0]);
    assert_true(all[0].from == 0 || s->tracks[0].line.closed);
    assert_true(all[s->segments.count - 1].to == all[0].from + length);
    for (size_t i = 0; i < s->segments.count; i++) {
        assert_true(all[i].from >= 0 && all[i].from < length && all[i].from < all[i].to);
        assert_true(i == 0 || (all[i].from == all[i - 1].to && all[i].kind != all[i - 1].kind));
        if (all[i].kind == PK_SEGMENT_D && i > 0 && all[i - 1].kind != PK_SEGMENT_C)
            assert_true(all[i].to - all[i].from >= LEAST_LENGTH - 1);
    }
}

static pk_line started_at(pk_line ring, size_t start) {
    pk_line turned = {scratch(ring.count, sizeof(pk_point)), ring.count, true};
    for (size_t i = 0; i < ring.count; i++)
        turned.points[i] = ring.points[(start + i) % (ring.count - 1)];
    return turned;
}

static void assert_has_segment(const survey *s, pk_segment_class kind, pk_point start) {
    for (size_t i = 0; i < s->segments.count; i++)
        if (s->segments.items[i].kind == kind &&
            pk_distance(pk_track_at(s->tracks[0], s->segments.items[i].from), start) < EPSILON / 8)
            return;
    require(false, "no segment of class %d starts at %f %f", kind, start.x, start.y);
}

static void segments_tile_a_line_wherever_it_starts(void **state) {
    (void)state;
    bool seen[PK_SEGMENT_D + 1] = {0};
    for (uint64_t seed = 400; seed < 400 + seed_count(60); seed++) {
        rng random = {seed};
        pk_line path = random_path(&random, (pk_point){0, 0}, (pk_point){9000, 0}, 60);
        survey open = survey_lines(&path, 1);
        assert_tiled(&open);
        pk_line ring =
            random_coast(&random, (pk_point){0, 0}, random_between(&random, 200, 3000), 60);
        ring = pk_line_resample(new_arena(), ring, 40);
        survey one = survey_lines(&ring, 1);
        survey other =
            survey_lines((pk_line[]){started_at(ring, random_below(&random, ring.count))}, 1);
        assert_tiled(&one);
        assert_tiled(&other);
        require(one.segments.count == other.segments.count, "seed %d: %s and %s", (int)seed,
                one.classes, other.classes);
        for (size_t i = 0; one.segments.count > 1 && i < one.segments.count; i++) {
            pk_segment segment = one.segments.items[i];
            seen[segment.kind] = true;
            assert_has_segment(&other, segment.kind, pk_track_at(one.tracks[0], segment.from));
        }
    }
    assert_true(seen[PK_SEGMENT_A] && seen[PK_SEGMENT_B] && seen[PK_SEGMENT_C] &&
                seen[PK_SEGMENT_D]);
}

static void an_inlet_is_a_child_of_its_bay(void **state) {
    (void)state;
    pk_arena *arena = new_arena();
    pk_line coast = drawn("LINESTRING (-9000 0, 0 0, 0 -1000, 450 -1000, 450 -1600, 550 -1600, "
                          "550 -1000, 1000 -1000, 1000 0, 9000 0)");
    pk_bend_tree tree = pk_grow_bend_tree(
        arena, new_arena(), pk_track_of_source(arena, coast),
        (pk_tree_options){(const double[]){2800, 1400, 700, 350}, 4, LEAST_AREA, 400});
    size_t parent = 0;
    size_t level = 0;
    for (size_t i = 0; i < tree.count; i++) {
        pk_tree_bend bend = tree.items[i];
        assert_true(bend.mean_depth >= 400);
        if (bend.contact.side < 0)
            continue;
        bool is_bay = bend.level < 2;
        assert_int_equal(bend.level, level++);
        assert_int_equal(bend.parent, parent);
        assert_near(bend.base, is_bay ? 1000 : 100, 0.1);
        assert_near(bend.mean_depth, is_bay ? 1060 : 600, 1);
        assert_near(bend.shape, is_bay ? 5200 / sqrt(1060000) : 1400 / sqrt(60000), 0.01);
        parent = i + 1;
    }
    assert_int_equal(level, 4);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(a_corner_becomes_a_bend_below_79_degrees),
        scratch_test(a_slot_is_widened_to_epsilon),
        scratch_test(one_end_makes_up_what_the_other_cannot_gain),
        scratch_test(close_slots_are_one_segment),
        scratch_test(a_bank_takes_in_the_line_within_epsilon_of_both),
        scratch_test(a_sharp_cape_is_a_bank_too),
        scratch_test(a_ring_may_be_one_segment),
        scratch_test(segments_tile_a_line_wherever_it_starts),
        scratch_test(an_inlet_is_a_child_of_its_bay),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
