/* The measures against GEOS, on random coasts and their simplifications. */
#include "measures/distance/line_distances.h"
#include "support/measuring.h"
#include "support/terrain.h"

enum { QUADRANT_EDGES = 64 };

typedef struct pair {
    pk_line source, result;
    shape a, b;
} pair;

/* Far from the origin, as projected coordinates are. */
static pair random_pair(uint64_t seed, bool closed) {
    rng random = {seed};
    pk_point start = {500000, 4200000};
    pair p = {.source = closed ? random_coast(&random, start, 1000, 40)
                               : random_path(&random, start, (pk_point){505000, 4201000}, 40)};
    p.a = shape_of_line(p.source);
    p.b = owned(GEOSTopologyPreserveSimplify_r(geos(), p.a, random_between(&random, 30, 150)));
    p.result = line_of(p.b);
    return p;
}

static shape vertices_of(shape line) {
    return owned(GEOSGeom_extractUniquePoints_r(geos(), line));
}

static double hausdorff_by_geos(shape a, shape b) {
    double distance = NAN;
    GEOSHausdorffDistance_r(geos(), a, b, &distance);
    return distance;
}

static void hausdorff_distances_agree(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < seed_count(8); seed++) {
        pair p = random_pair(seed, seed % 2);
        assert_near(measure_between("edge_hausdorff", p.source, p.result, 0),
                    hausdorff_by_geos(p.a, p.b), 1e-6);
        assert_near(measure_between("hausdorff", p.source, p.result, 0),
                    hausdorff_by_geos(vertices_of(p.a), vertices_of(p.b)), 1e-6);
    }
}

/* GEOS leaves out the pair of first vertices, so the lines start together. */
static void frechet_distances_agree_on_like_and_unlike_lines(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < seed_count(8); seed++) {
        pair p = random_pair(seed, false);
        pk_line other = seed % 2 ? p.result : random_pair(seed + 100, false).source;
        double expected = NAN;
        GEOSFrechetDistance_r(geos(), p.a, shape_of_line(other), &expected);
        assert_near(measure_between("frechet", p.source, other, 0), expected, 1e-6);
    }
}

static void frechet_compares_few_pairs_of_like_lines_and_keeps_its_budget(void **state) {
    (void)state;
    rng random = {1};
    pk_line line = random_path(&random, (pk_point){0, 0}, (pk_point){100000, 0}, 20);
    pk_line moved = pk_line_copy(scratch_arena(), line);
    for (size_t i = 0; i < moved.count; i++)
        moved.points[i].y += 30;
    assert_true(line.count > 4000);
    assert_near(pk_frechet(scratch_arena(), line, moved, 40 * line.count), 30, 1e-6);
    assert_true(isnan(pk_frechet(scratch_arena(), line, moved, line.count / 2)));
}

static double share_by_geos(shape line, shape other, double width) {
    shape buffer = owned(GEOSBuffer_r(geos(), other, width, QUADRANT_EDGES));
    return length_of(owned(GEOSIntersection_r(geos(), line, buffer))) / length_of(line);
}

/* GEOS simplifies a line by 1% of the width before it buffers it. */
static void buffers_agree(void **state) {
    (void)state;
    const double width = 20;
    for (uint64_t seed = 0; seed < seed_count(6); seed++) {
        pair p = random_pair(seed, seed % 2);
        assert_near(measure_between("buffer_share", p.source, p.result, width),
                    share_by_geos(p.b, p.a, width), 1e-3);
        assert_near(measure_between("source_buffer_share", p.source, p.result, width),
                    share_by_geos(p.a, p.b, width), 1e-3);
        double band = area_of(owned(GEOSBuffer_r(geos(), p.a, width, QUADRANT_EDGES)));
        double caps = p.source.closed ? 0 : PK_PI * width * width;
        assert_near(measure_of("epsilon_length", p.source, 2 * width), (band - caps) / (2 * width),
                    1e-3 * length_of(p.a));
    }
}

static void lengths_and_areas_agree(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < seed_count(8); seed++) {
        pair p = random_pair(seed, true);
        shape land = shape_of_ring(p.source);
        assert_near(measure_of("length", p.source, 0), length_of(p.a), 1e-6);
        assert_near(measure_of("area", p.source, 0), area_of(land), 1e-3);
        shape changed = owned(GEOSSymDifference_r(geos(), land, shape_of_ring(p.result)));
        assert_near(measure_between("areal_displacement", p.source, p.result, 0),
                    area_of(changed) / length_of(p.a), 1e-6);
    }
}

static void a_line_has_no_self_intersection_just_if_it_is_simple(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < seed_count(60); seed++) {
        rng random = {seed};
        pk_point points[5];
        for (size_t i = 0; i < COUNT_OF(points); i++)
            points[i] = (pk_point){random_between(&random, 0, 9), random_between(&random, 0, 9)};
        pk_line line = {points, COUNT_OF(points), false};
        assert_int_equal(measure_of("self_intersections", line, 0) == 0,
                         holds(GEOSisSimple_r(geos(), shape_of_line(line))));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(hausdorff_distances_agree),
        scratch_test(frechet_distances_agree_on_like_and_unlike_lines),
        scratch_test(frechet_compares_few_pairs_of_like_lines_and_keeps_its_budget),
        scratch_test(buffers_agree),
        scratch_test(lengths_and_areas_agree),
        scratch_test(a_line_has_no_self_intersection_just_if_it_is_simple),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
