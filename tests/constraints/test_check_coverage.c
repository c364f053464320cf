/* Gaps and overlaps, and the faces behind them against GEOS. A square millimetre is 250,000 square
 * units. The worked case follows Blana (2022), section 5.1.2. */
#include "datasets.h"
#include "measures/topology/meetings.h"
#include "support/cases.h"
#include "support/random.h"

#define RULES "scale: 1:500000"
#define P "POLYGON ((0 0, 1000 0, 900 500, 1000 1000, 0 1000, 0 0))"
#define Q "POLYGON ((1000 0, 2000 0, 2000 1000, 1000 1000, 900 500, 1000 0))"
#define PLAIN_P "POLYGON ((0 0, 1000 0, 1000 1000, 0 1000, 0 0))"
#define PLAIN_Q "POLYGON ((1000 0, 2000 0, 2000 1000, 1000 1000, 1000 0))"
#define FRAME                                                                                      \
    "POLYGON ((0 0, 3000 0, 3000 3000, 0 3000, 0 0), (900 900, 2000 900, 2000 2000, 900 900))"
#define ENCLAVE "POLYGON ((900 900, 2000 900, 2000 2000, 900 900))"

static void a_border_simplified_on_one_side_leaves_a_sliver(void **state) {
    (void)state;
    audited *a = audit_of(RULES, {"land", P, SAME}, {"land", Q, PLAIN_Q},
                          {"roads", "LINESTRING (0 300, 2000 300)", SAME});
    assert_fails(a, "gaps", 1);
    assert_passes(a, "overlaps");
    assert_near(assert_fault_at(a, "gaps", 950, 500, 1)->value, 0.2, 1e-9);
    a = audit_of(RULES, {"land", P, PLAIN_P}, {"land", Q, SAME});
    assert_passes(a, "gaps");
    assert_fails(a, "overlaps", 1);
    const pk_violation_record *fault = assert_fault_at(a, "overlaps", 950, 500, 1);
    assert_near(fault->value, 0.2, 1e-9);
    assert_true(fault->feature == 0 && fault->other_feature == 1);
    a = audit_of(RULES, {"land", P, PLAIN_P}, {"land", Q, PLAIN_Q});
    assert_passes(a, "gaps");
    assert_passes(a, "overlaps");
    assert_passes(audit_of(RULES, {"land", P, PLAIN_P}, {"woods", Q, SAME}), "overlaps");
}

static void slivers_are_inherited_unless_they_grow_or_move(void **state) {
    (void)state;
    const char *wider = "POLYGON ((0 0, 1000 0, 1050 500, 1000 1000, 0 1000, 0 0))";
    const char *shifted = "POLYGON ((1000 0, 2000 0, 2000 1000, 1000 1000, 1050 500, 1000 0))";
    assert_warns(audit_of(RULES, {"land", P, SAME}, {"land", PLAIN_Q, SAME}), "gaps", 1);
    assert_fails(audit_of(RULES, {"land", P, PLAIN_P}, {"land", PLAIN_Q, shifted}), "gaps", 1);
    assert_warns(audit_of(RULES, {"land", PLAIN_P, SAME}, {"land", Q, SAME}), "overlaps", 1);
    assert_fails(audit_of(RULES, {"land", PLAIN_P, wider}, {"land", Q, SAME}), "overlaps", 1);
    assert_fails(audit_of(RULES, {"land", NULL, P}, {"land", NULL, PLAIN_Q}), "gaps", 1);
}

static void a_lake_is_no_gap_but_a_dropped_enclave_is(void **state) {
    (void)state;
    assert_passes(audit_of(RULES, {"land", FRAME, SAME}), "gaps");
    assert_fails(audit_of(RULES, {"land", FRAME, SAME}, {"land", ENCLAVE}), "gaps", 1);
    assert_passes(audit_of(RULES, {"land", FRAME, SAME}, {"land", ENCLAVE, .excused = true}),
                  "gaps");
}

/* Corners on a coarse lattice make shapes touch, nest and share edges in every way. */
static shape random_shape(rng *random) {
    double c[6];
    for (size_t i = 0; i < COUNT_OF(c); i++)
        c[i] = floor(random_between(random, 0, 12));
    double kind = random_between(random, 0, 4);
    if (kind < 1)
        return shape_from_wkt(text_of("POINT (%g %g)", c[0], c[1]));
    if (kind < 2)
        return shape_from_wkt(text_of("LINESTRING (%g %g, %g %g)", c[0], c[1], c[2] + 0.5, c[3]));
    double east = c[0] + 1 + floor(c[2] / 2);
    double north = c[1] + 1 + floor(c[3] / 2);
    return shape_from_wkt(text_of("POLYGON ((%g %g, %g %g, %g %g, %g %g, %g %g))", c[0], c[1], east,
                                  c[1], east, north, c[4] < 6 ? c[0] : east - 0.5, north, c[0],
                                  c[1]));
}

static void meetings_agree_with_geos(void **state) {
    (void)state;
    for (uint64_t seed = 1; seed <= seed_count(200); seed++) {
        rng random = {seed};
        shape_list shapes = {0};
        while (shapes.count < 8)
            add_shape(&shapes, random_shape(&random));
        pk_arena *arena = new_arena();
        pk_dataset dataset = dataset_of(shapes);
        pk_graph graph = pk_graph_build(arena, new_arena(), &dataset);
        pk_faces faces = pk_faces_build(arena, &dataset, &graph);
        pk_meeting_index all = pk_find_meetings(arena, &faces, NULL);
        for (uint32_t a = 0; a < shapes.count; a++)
            for (uint32_t b = 0; b < a; b++) {
                pk_meetings pair = pk_meetings_between(&all, a, b);
                shape common = owned(GEOSIntersection_r(geos(), shapes.items[a], shapes.items[b]));
                double area = 0;
                for (size_t i = 0; i < pair.count; i++)
                    area += pair.items[i].kind == PK_MEET_ON_GROUND ? pair.items[i].size : 0;
                require((pair.count > 0) == shapes_meet(shapes.items[a], shapes.items[b]),
                        "%s and %s", wkt_of(shapes.items[a]), wkt_of(shapes.items[b]));
                assert_near(area, area_of(common), 1e-9);
            }
    }
}

/* Copies make hubs of every node, stretch and face. */
static void meetings_at_hubs_agree_with_geos(void **state) {
    (void)state;
    for (uint64_t seed = 1; seed <= seed_count(10); seed++) {
        rng random = {seed};
        shape_list shapes = {0};
        while (shapes.count < 54)
            add_shape(&shapes,
                      shapes.count < 6 ? random_shape(&random) : shapes.items[shapes.count % 2]);
        pk_arena *arena = new_arena();
        pk_dataset dataset = dataset_of(shapes);
        pk_graph graph = pk_graph_build(arena, new_arena(), &dataset);
        pk_faces faces = pk_faces_build(arena, &dataset, &graph);
        pk_meeting_index all = pk_find_meetings(arena, &faces, NULL);
        assert_non_null(all.hubs);
        for (uint32_t a = 0; a < shapes.count; a++)
            for (uint32_t b = 0; b < a; b++) {
                bool meet = shapes_meet(shapes.items[a], shapes.items[b]);
                assert_int_equal(pk_features_meet(&all, a, b), meet);
                assert_int_equal(pk_meetings_between(&all, a, b).count > 0, meet);
            }
    }
}

static void a_small_hole_may_be_enlarged(void **state) {
    (void)state;
#define LAKE_WITH(hole) "POLYGON ((0 0, 3000 0, 3000 3000, 0 3000, 0 0), " hole ")"
    const char *before = LAKE_WITH("(900 900, 920 900, 920 920, 900 900)");
    const char *enlarged = LAKE_WITH("(850 800, 1000 800, 1000 1000, 850 1000, 850 800)");
    const char *punched = LAKE_WITH("(850 800, 2000 800, 2000 2000, 850 2000, 850 800)");
    assert_passes(audit_of(RULES, {"lakes", before, enlarged}), "gaps");
    assert_fails(audit_of(RULES, {"lakes", before, punched}), "gaps", 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(a_border_simplified_on_one_side_leaves_a_sliver),
        scratch_test(slivers_are_inherited_unless_they_grow_or_move),
        scratch_test(a_lake_is_no_gap_but_a_dropped_enclave_is),
        scratch_test(meetings_agree_with_geos),
        scratch_test(meetings_at_hubs_agree_with_geos),
        scratch_test(a_small_hole_may_be_enlarged),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
