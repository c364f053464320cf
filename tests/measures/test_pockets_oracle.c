/* Pockets and separation against worked values and GEOS. Lengths are millimetres on the map. */
#include "measures/legibility/separation.h"
#include "support/oracle.h"
#include "support/terrain.h"

static const double EPSILON = 0.35, LEAST_AREA = 0.01, LEAST_GAP = 0.3;

typedef struct survey {
    linework lines;
    pk_samples samples;
    pk_pockets pockets;
    pk_clash_list clashes;
    shape_list places; /* a point in each pocket */
    double pocket_area, clash_length;
} survey;

static void free_arena(void *arena) {
    pk_arena_free(arena);
}

static pk_samples samples_of(pk_arena *arena, linework lines) {
    pk_track *tracks = scratch(lines.arcs.count, sizeof *tracks);
    pk_point *junctions = scratch(lines.junctions.count, sizeof *junctions);
    for (size_t j = 0; j < lines.junctions.count; j++)
        junctions[j] = line_of(lines.junctions.items[j]).points[0];
    for (size_t i = 0; i < lines.arcs.count; i++) {
        pk_line arc = line_of(lines.arcs.items[i]);
        for (size_t j = 0; j < lines.junctions.count; j++)
            arc.closed &= !pk_same(arc.points[0], junctions[j]);
        tracks[i] = pk_track_of_source(arena, arc);
    }
    return pk_samples_build(arena, tracks, lines.arcs.count, junctions, lines.junctions.count,
                            EPSILON);
}

static survey survey_of(shape_list features) {
    pk_arena *arena = defer(scratch(1, sizeof *arena), free_arena);
    survey found = {.lines = linework_of(features)};
    found.samples = samples_of(arena, found.lines);
    found.pockets = pk_find_pockets(arena, &found.samples, NULL, LEAST_AREA);
    found.clashes = pk_find_clashes(arena, &found.samples, NULL, LEAST_GAP);
    for (size_t i = 0; i < found.pockets.list.count; i++) {
        const pk_pocket *pocket = &found.pockets.list.items[i];
        found.pocket_area += pocket->area;
        for (size_t k = 0; k < pocket->patches.count; k++)
            add_shape(&found.places, shape_of_point(pocket->patches.items[k].place));
    }
    for (size_t i = 0; i < found.clashes.count; i++)
        found.clash_length += found.clashes.items[i].length;
    return found;
}

static survey survey_of_wkt(const char *wkt) {
    return survey_of(parts_of(shape_from_wkt(wkt)));
}

static const char *place_of(shape geometry) {
    return wkt_of(owned(GEOSPointOnSurface_r(geos(), geometry)));
}

static bool is_found(const survey *found, shape pocket) {
    shape inside = owned(GEOSPointOnSurface_r(geos(), pocket));
    for (size_t i = 0; i < found->pockets.list.count; i++) {
        const pk_pocket *candidate = &found->pockets.list.items[i];
        if (candidate->patches.count &&
            pk_line_crossings(candidate->outline, line_of(inside).points[0]))
            return true;
    }
    return false;
}

/* A pocket on the very edge of a limit may go either way. So the measure must find all that the
 * usual disc finds, and nothing that a slightly larger, fussier disc lets pass. */
static void assert_pockets_agree(const survey *found, const char *name) {
    rolling_disc disc = usual_disc(EPSILON);
    disc.least_area = 1.05 * LEAST_AREA;
    shape_list owed = pockets_by_buffers(found->lines, disc);
    for (size_t i = 0; i < owed.count; i++)
        require(is_found(found, owed.items[i]), "%s: missed a pocket of %.4f at %s", name,
                area_of(owed.items[i]), place_of(owed.items[i]));

    disc.passing_radius = 0.505 * EPSILON;
    disc.sweeping_radius = 0.512 * EPSILON;
    disc.least_area = 0.6 * LEAST_AREA;
    shape allowed = collection_of(pockets_by_buffers(found->lines, disc));
    for (size_t i = 0; i < found->places.count; i++)
        require(area_of(allowed) > 0 &&
                    distance_between(found->places.items[i], allowed) < EPSILON / 20,
                "%s: GEOS sees no pocket at %s", name, wkt_of(found->places.items[i]));
}

/* With little slack, since slack also shaves a pocket from the far side of its lines. */
static double area_by_buffers(const survey *found) {
    rolling_disc disc = usual_disc(EPSILON);
    disc.passing_radius = 0.493 * EPSILON;
    disc.sweeping_radius = 0.495 * EPSILON;
    return area_of(collection_of(pockets_by_buffers(found->lines, disc)));
}

static void assert_pockets(const char *wkt, size_t count) {
    survey found = survey_of_wkt(wkt);
    require(found.places.count == count, "%s: %zu pockets, expected %zu", wkt, found.places.count,
            count);
    assert_int_equal(pockets_by_buffers(found.lines, usual_disc(EPSILON)).count, count);
    assert_pockets_agree(&found, wkt);
    double expected = area_by_buffers(&found);
    assert_near(found.pocket_area, expected, 0.04 * expected + 0.002 * (double)count);
}

static const char *slot(double width) {
    return text_of("LINESTRING (-3 0, 0 0, 0 -2, %g -2, %g 0, 3 0)", width, width);
}

static void a_slot_is_a_pocket_until_the_disc_fits(void **state) {
    (void)state;
    assert_pockets(slot(0.05), 1);
    assert_pockets(slot(0.2), 1);
    assert_pockets(slot(0.33), 1);
    assert_pockets(slot(0.35), 0);
    assert_pockets(slot(1), 0);
}

static void a_slot_has_its_worked_area_side_and_mouth(void **state) {
    (void)state;
    survey found = survey_of_wkt(slot(0.2));
    assert_int_equal(found.pockets.list.count, 1);
    const pk_pocket *pocket = &found.pockets.list.items[0];
    /* 0.2 by 2, less the disc's segment on a chord of 0.2 and the rim of its slack. */
    assert_near(pocket->area, 0.4 - 0.0043 - 0.0005, 0.001);
    assert_int_equal(pocket->mouths.count, 1);
    assert_near(pocket->mouths.items[0].centre.x, 0.1, 0.001);
    assert_near(pocket->mouths.items[0].centre.y, 0.141, 0.004);
    assert_int_equal(pocket->contacts.count, 1);
    assert_int_equal(pocket->contacts.items[0].side, 1);
    assert_near(pocket->contacts.items[0].from, 3, 0.001);
    assert_near(pocket->contacts.items[0].to, 7.2, 0.001);
}

static void a_neck_is_one_pocket_with_two_mouths(void **state) {
    (void)state;
    const char *neck = "POLYGON ((0 0, 3 0, 3 1.4, 5 1.4, 5 0, 8 0, 8 3, 5 3, 5 1.6, 3 1.6, 3 3, "
                       "0 3, 0 0))";
    assert_pockets(neck, 1);
    survey found = survey_of_wkt(neck);
    assert_int_equal(found.pockets.list.count, 1);
    assert_int_equal(found.pockets.list.items[0].mouths.count, 2);
    assert_int_equal(found.pockets.list.items[0].contacts.count, 2);
}

static const char *wedge(double degrees) {
    double half = degrees * PK_PI / 360;
    return text_of("LINESTRING (%.9f %.9f, 0 0, %.9f %.9f)", 5 * cos(half), 5 * sin(half),
                   5 * cos(half), -5 * sin(half));
}

/* A corner of angle a hides r² (cot(a/2) - (pi - a)/2): 0.0066 at 90 degrees, 0.021 at 60. */
static void a_wedge_is_a_pocket_when_it_is_sharp(void **state) {
    (void)state;
    assert_pockets(wedge(10), 1);
    assert_pockets(wedge(30), 1);
    assert_pockets(wedge(60), 1);
    assert_pockets(wedge(90), 0);
    assert_pockets(wedge(150), 0);
}

static const char *circle(double radius) {
    return wkt_of(owned(GEOSBuffer_r(geos(), shape_of_point((pk_point){0, 0}), radius, 16)));
}

static void a_ring_is_a_pocket_until_the_disc_fits(void **state) {
    (void)state;
    assert_pockets(circle(0.04), 0); /* too small to see */
    assert_pockets(circle(0.1), 1);
    assert_pockets(circle(0.165), 1);
    assert_pockets(circle(0.18), 0);
    assert_near(survey_of_wkt(circle(0.1)).pocket_area, PK_PI * 0.01, 0.001);
}

static void a_moat_between_two_rings_is_a_pocket(void **state) {
    (void)state;
    survey found = survey_of_wkt(text_of("GEOMETRYCOLLECTION (%s, %s)", circle(1), circle(1.2)));
    assert_pockets_agree(&found, "moat");
    assert_int_equal(found.places.count, 1);
    assert_near(found.pocket_area, PK_PI * (1.2 * 1.2 - 1), 0.03);
}

/* The lake's shore is long enough to be searched by its index. */
static void islands_that_fill_a_lake_are_no_part_of_its_pocket(void **state) {
    (void)state;
    const char *wkt = "MULTILINESTRING ((-0.2 -0.2, 24 -0.2, 24 2.2, -0.2 2.2, -0.2 -0.2)";
    for (int west = 0; west < 24; west += 6)
        wkt = text_of("%s, (%d 0, %d.8 0, %d.8 2, %d 2, %d 0)", wkt, west, west + 5, west + 5, west,
                      west);
    survey found = survey_of_wkt(text_of("%s)", wkt));
    assert_int_equal(found.places.count, 1);
    assert_near(found.pocket_area, 24.2 * 2.4 - 4 * 5.8 * 2, 0.2);
}

static void ground_near_a_junction_is_exempt(void **state) {
    (void)state;
    assert_pockets("MULTILINESTRING ((-3 0, 0 0), (0 0, 5 1.5), (0 0, 5 -1.5))", 0);
    assert_pockets("MULTILINESTRING ((-3 0, 0 0), (0 0, 5 0.4), (0 0, 5 -0.4))", 1);
}

static void parallel_lines_clash_below_the_least_gap(void **state) {
    (void)state;
    survey found = survey_of_wkt("MULTILINESTRING ((0 0, 4 0), (0 0.2, 4 0.2))");
    assert_int_equal(found.clashes.count, 2);
    assert_near(found.clash_length, 8, 0.001);
    assert_near(found.clashes.items[0].gap, 0.2, 0.001);
    assert_int_equal(found.clashes.items[0].contact.side, 1);
    assert_int_equal(found.clashes.items[1].contact.side, -1);
    assert_int_equal(survey_of_wkt("MULTILINESTRING ((0 0, 4 0), (0 0.3, 4 0.3))").clashes.count,
                     0);
}

static void a_line_clashes_with_itself_beyond_its_own_bend(void **state) {
    (void)state;
    assert_int_equal(survey_of_wkt(slot(0.2)).clashes.count, 2);
    assert_int_equal(survey_of_wkt(slot(0.31)).clashes.count, 0);
    assert_int_equal(survey_of_wkt(wedge(90)).clashes.count, 0);
    assert_int_equal(survey_of_wkt(circle(0.18)).clashes.count, 0);
}

static bool is_in_clash(const survey *found, uint32_t point) {
    double station = found->samples.stations[point];
    for (size_t i = 0; i < found->clashes.count; i++) {
        pk_contact contact = found->clashes.items[i].contact;
        if (contact.line == found->samples.line_of[point] && contact.from <= station &&
            station <= contact.to)
            return true;
    }
    return false;
}

static void assert_separation_agrees(const survey *found, const char *name) {
    const pk_samples *samples = &found->samples;
    for (uint32_t i = 0; i < samples->count; i++) {
        shape point = shape_of_point(pk_sample_place(samples, i));
        for (size_t arc = 0; arc < found->lines.arcs.count; arc++)
            require(arc == samples->line_of[i] || is_in_clash(found, i) ||
                        distance_between(point, found->lines.arcs.items[arc]) >= 0.98 * LEAST_GAP,
                    "%s: missed a clash at %s", name, wkt_of(point));
    }
    for (size_t i = 0; i < found->clashes.count; i++) {
        pk_clash clash = found->clashes.items[i];
        shape point = shape_of_point(pk_sample_place(samples, clash.point));
        shape other = found->lines.arcs.items[samples->line_of[clash.other]];
        assert_between(clash.gap, distance_between(point, other) - EPSILON / 40, LEAST_GAP);
    }
}

static void random_coasts_agree_with_geos(void **state) {
    size_t pockets = 0, clashes = 0;
    for (uint64_t seed = 1; seed <= seed_count(8); seed++) {
        rng random = {seed};
        survey found = survey_of(random_archipelago(&random, 5, 2.5, 0.15));
        const char *name = text_of("coast %llu", (unsigned long long)seed);
        assert_pockets_agree(&found, name);
        assert_separation_agrees(&found, name);
        pockets += found.places.count;
        clashes += found.clashes.count;
        scratch_release(state);
    }
    assert_true(pockets > 50 && clashes > 20);
}

static void random_networks_agree_with_geos(void **state) {
    size_t pockets = 0;
    for (uint64_t seed = 1; seed <= seed_count(6); seed++) {
        rng random = {seed};
        survey found = survey_of(random_network(&random, 2, 3, 0.15));
        assert_pockets_agree(&found, text_of("network %llu", (unsigned long long)seed));
        pockets += found.places.count;
        scratch_release(state);
    }
    assert_true(pockets > 20);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(a_slot_is_a_pocket_until_the_disc_fits),
        scratch_test(a_slot_has_its_worked_area_side_and_mouth),
        scratch_test(a_neck_is_one_pocket_with_two_mouths),
        scratch_test(a_wedge_is_a_pocket_when_it_is_sharp),
        scratch_test(a_ring_is_a_pocket_until_the_disc_fits),
        scratch_test(a_moat_between_two_rings_is_a_pocket),
        scratch_test(islands_that_fill_a_lake_are_no_part_of_its_pocket),
        scratch_test(ground_near_a_junction_is_exempt),
        scratch_test(parallel_lines_clash_below_the_least_gap),
        scratch_test(a_line_clashes_with_itself_beyond_its_own_bend),
        scratch_test(random_coasts_agree_with_geos),
        scratch_test(random_networks_agree_with_geos),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
