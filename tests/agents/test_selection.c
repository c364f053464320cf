/* Selection by size. Ten ground units make a millimetre, and the least area is 25. */
#include "agents/core/kinds.h"
#include "agents/core/recorder.h"
#include "datasets.h"
#include "geometry/geos/removal.h"
#include "operators/operator.h"
#include "support/terrain.h"

#define LARGE "(0 0,20 0,20 20,0 20,0 0)"
#define INSIDE "(5 5,8 5,8 8,5 8,5 5)"
#define APART "(40 0,43 0,43 3,40 3,40 0)"
#define BESIDE "(20 0,22 0,22 5,20 5,20 0)"

static const double MIN_AREA = 25;

typedef struct selection {
    pk_feature *features;
    pk_history history;
} selection;

static pk_working_map open_map(const pk_dataset *source, const pk_spec *spec, pk_history *history) {
    pk_working_map working = {new_arena(), new_arena(), spec, .source = source, .history = history};
    pk_working_open(&working, NULL);
    return working;
}

static void check_replay(const pk_working_map *working) {
    pk_working_map replay = open_map(working->source, working->spec, &(pk_history){0});
    for (size_t i = 0; i < working->history->states.count; i++) {
        const pk_state_record *step = &working->history->states.items[i];
        assert_true(step->parent_id <= i);
        for (size_t k = 0; k < step->change_count; k++)
            assert_true(pk_apply_change(&replay, &step->changes[k]));
    }
    assert_same_geometry(&replay.map, &working->map);
}

/* Features with rule 1 are under `keep`, and those with rule 2 may not use `eliminate`. */
static selection select_by(pk_too_small too_small, pk_dataset source) {
    pk_choice choice = pk_choice_of(&pk_eliminate_operator);
    pk_limits usual = {.line_width = 1,
                       .min_gap = 2,
                       .tolerance = 0.5,
                       .max_shift = 2.5,
                       .max_loss = 2.5,
                       .min_area = MIN_AREA,
                       .too_small = too_small,
                       .importance = {10, 8, 10, 5, 6},
                       .hard[PK_FAMILY_TOPOLOGY] = true};
    usual.operators[PK_CLASS_FEATURE] = (pk_choices){&choice, 1};
    pk_limits limits[] = {usual, usual, usual};
    limits[1].too_small = PK_TOO_SMALL_KEEP;
    limits[2].operators[PK_CLASS_FEATURE].count = 0;
    pk_spec spec = {.ground_per_mm = 10, .limits = limits, .limit_count = COUNT_OF(limits)};
    source.layer_count = 4;
    pk_history history = {0};
    pk_working_map working = open_map(&source, &spec, &history);
    for (uint32_t f = 0; f < source.feature_count; f++)
        pk_enrol_feature(&working, f);
    pk_ring_agents.find(
        &(pk_scheduler){working.arena, working.scratch, .working = &working, .history = &history});
    check_replay(&working);
    return (selection){working.map.features, history};
}

static void assert_all_stay(pk_too_small too_small, pk_dataset source, const char *cause) {
    selection result = select_by(too_small, source);
    for (size_t f = 0; f < source.feature_count; f++)
        assert_int_equal(result.features[f].path_count, source.features[f].path_count);
    if (!cause) {
        assert_int_equal(result.history.states.count, 0);
        return;
    }
    require(result.history.states.count, "no state says that %s", cause);
    pk_state_record last = result.history.states.items[result.history.states.count - 1];
    assert_false(last.accepted);
    assert_contains(last.reason, cause);
}

static void small_parts_holes_and_loops_go(void **state) {
    (void)state;
    selection result =
        select_by(PK_TOO_SMALL_AUTO, DATASET("MULTIPOLYGON((" APART "),(" LARGE "," INSIDE "))",
                                             "LINESTRING(60 0,63 0,63 3,60 0)",
                                             "LINESTRING(70 0,71 0)", "POINT(80 0)"));
    assert_ground(&result.features[0], "POLYGON(" LARGE ")");
    assert_int_equal(result.history.lineage[0].fate, PK_KEPT);
    assert_int_equal(result.history.lineage[0].parts_removed, 2);
    assert_int_equal(result.history.lineage[1].fate, PK_ELIMINATED);
    assert_int_equal(result.features[2].path_count + result.features[3].path_count, 2);
}

static void an_elimination_is_recorded_as_a_loss(void **state) {
    (void)state;
    pk_history history = select_by(PK_TOO_SMALL_AUTO, DATASET("POLYGON(" APART ")")).history;
    assert_int_equal(history.states.count, 2);
    pk_state_record step = history.states.items[1];
    assert_string_equal(step.operation, "eliminate");
    assert_int_equal(step.parent_id, 1);
    const pk_evaluation_record *size = history.states.items[0].evaluations;
    assert_string_equal(size->constraint, "min_area");
    assert_near(size->value, 0.09, 1e-6);
    assert_near(size->goal, 0.25, 1e-6);
    assert_near(history.states.items[0].satisfaction, (23 + 6 * 0.09 / 0.25) / 29, 1e-6);
    /* All 1.2 mm of its outline are lost, and with them the weight of accuracy. */
    assert_string_equal(step.evaluations[0].constraint, "loss");
    assert_near(step.evaluations[0].value, 1.2, 1e-6);
    assert_string_equal(step.evaluations[1].constraint, "min_area");
    assert_near(step.evaluations[1].value, 0.09, 1e-6);
    assert_near(step.satisfaction, 21.0 / 29, 1e-6);
    assert_string_equal(history.lineage[0].rule, "size.min_area");
}

static void the_rules_can_forbid_it(void **state) {
    (void)state;
    pk_dataset source = DATASET("POLYGON(" APART ")");
    assert_all_stay(PK_TOO_SMALL_ENLARGE, source, NULL);
    assert_all_stay(PK_TOO_SMALL_KEEP, source, NULL);
    source.features[0].rule = 2;
    assert_all_stay(PK_TOO_SMALL_ELIMINATE, source, NULL);
}

static void a_district_vanishes_only_when_asked(void **state) {
    (void)state;
    pk_dataset source = DATASET("POLYGON((22 0,40 0,40 2,22 2,22 0))", "POLYGON(" LARGE ")",
                                "MULTIPOLYGON((" BESIDE "),((50 0,51 0,51 1,50 0)))");
    assert_ground(&select_by(PK_TOO_SMALL_AUTO, source).features[2], "POLYGON(" BESIDE ")");
    selection result = select_by(PK_TOO_SMALL_ELIMINATE, source);
    assert_ground(&result.features[1], "POLYGON((0 0,22 0,22 5,20 5,20 20,0 20,0 0))");
    assert_int_equal(result.history.lineage[2].fate, PK_MERGED);
    assert_int_equal(result.history.lineage[2].heir, 1);
    source.features[2].layer = 1;
    assert_int_equal(select_by(PK_TOO_SMALL_AUTO, source).history.lineage[2].fate, PK_ELIMINATED);
}

static void neighbours_need_not_match_exactly(void **state) {
    (void)state;
    assert_all_stay(PK_TOO_SMALL_AUTO,
                    DATASET("POLYGON(" LARGE ")", "POLYGON((19.99 1,22 1,22 5,20.01 5,19.99 1))"),
                    "largest part");
    pk_dataset corner = DATASET("POLYGON(" LARGE ")", "POLYGON((20 20,22 20,22 22,20 20))");
    assert_int_equal(select_by(PK_TOO_SMALL_AUTO, corner).features[1].path_count, 0);
}

static void an_enclave_and_its_hole_go_or_stay_together(void **state) {
    (void)state;
    pk_dataset source = DATASET("POLYGON(" LARGE "," INSIDE ")", "POLYGON(" INSIDE ")");
    assert_all_stay(PK_TOO_SMALL_AUTO, source, "holds something that stays");
    assert_ground(&select_by(PK_TOO_SMALL_ELIMINATE, source).features[0], "POLYGON(" LARGE ")");
    source.features[1].layer = 1;
    assert_ground(&select_by(PK_TOO_SMALL_AUTO, source).features[0], "POLYGON(" LARGE ")");
    source.features[1].rule = 1;
    assert_all_stay(PK_TOO_SMALL_AUTO, source, "holds something that stays");
}

static void small_neighbours_can_add_up_to_enough(void **state) {
    (void)state;
    selection result = select_by(PK_TOO_SMALL_ELIMINATE, DATASET("POLYGON((0 0,4 0,4 5,0 5,0 0))",
                                                                 "POLYGON((4 0,6 0,6 5,4 5,4 0))"));
    assert_ground(&result.features[0], "POLYGON((0 0,6 0,6 5,0 5,0 0))");
}

static void a_ring_stays_for_what_it_carries(void **state) {
    (void)state;
    const char *const cases[][3] = {
        {"POLYGON(" INSIDE ")", "POINT(6 6)", "point feature"},
        {"POLYGON(" INSIDE ")", "POINT(8 6)", "point feature"},
        {"POLYGON(" LARGE "," INSIDE ")", "POINT(6 6)", "point feature"},
        {"POLYGON(" INSIDE ")", "LINESTRING(30 6,8 6)", "a line ends"},
        {"LINESTRING" INSIDE, "LINESTRING(8 8,30 30)", "a line ends"},
        {"LINESTRING" INSIDE, "LINESTRING(0 5,5 5,5 0)", "connected"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_all_stay(PK_TOO_SMALL_ELIMINATE, DATASET(cases[i][0], cases[i][1]), cases[i][2]);
}

static void nested_loops_go_from_the_inside_out(void **state) {
    (void)state;
    pk_dataset source = DATASET("LINESTRING" INSIDE, "LINESTRING(6 6,7 6,7 7,6 6)");
    selection result = select_by(PK_TOO_SMALL_AUTO, source);
    assert_int_equal(result.features[0].path_count + result.features[1].path_count, 0);
    source.features[1].rule = 1;
    assert_all_stay(PK_TOO_SMALL_AUTO, source, "holds something that stays");
}

static void a_figure_of_eight_is_not_small(void **state) {
    (void)state;
    assert_all_stay(PK_TOO_SMALL_AUTO, DATASET("LINESTRING(0 0,50 50,50 0,0 50,0 0)"), NULL);
}

/* Square cells dealt out to a few features at random: many parts, enclaves and corner touches. */
static shape_list random_mosaic(rng *random, size_t side, size_t feature_count) {
    shape_list *cells = scratch(feature_count, sizeof *cells);
    for (size_t i = 0; i < side * side; i++) {
        size_t row = i / side;
        double x = 2 * (double)(i % side);
        double y = 2 * (double)row;
        add_shape(&cells[random_below(random, random_below(random, feature_count) + 1)],
                  owned(GEOSGeom_createRectangle_r(geos(), x, y, x + 2, y + 2)));
    }
    shape_list features = {0};
    for (size_t f = 0; f < feature_count; f++)
        add_shape(&features, owned(GEOSUnaryUnion_r(geos(), collection_of(cells[f]))));
    return features;
}

static void check_mosaic(pk_dataset source, pk_too_small too_small, double area) {
    pk_dataset map = source;
    map.features = select_by(too_small, source).features;
    assert_all_valid(&map);
    shape_list all = {0};
    for (size_t f = 0; f < map.feature_count; f++) {
        shape_list parts = parts_of(polygons_of(&map.features[f]));
        for (size_t i = 0; i < parts.count; i++) {
            add_shape(&all, parts.items[i]);
            if (too_small == PK_TOO_SMALL_ELIMINATE)
                assert_true(fabs(pk_line_area(line_of(parts.items[i]))) >= MIN_AREA);
        }
        if (too_small == PK_TOO_SMALL_AUTO)
            assert_int_equal(parts.count > 0, source.features[f].path_count > 0);
    }
    assert_near(area_of(collection_of(all)), area, 1e-9);
    assert_near(area_of(owned(GEOSUnaryUnion_r(geos(), collection_of(all)))), area, 1e-9);
}

static void a_mosaic_gets_neither_gaps_nor_overlaps(void **state) {
    enum { SIDE = 9 };
    for (uint64_t seed = 0; seed < seed_count(24); seed++) {
        rng random = {seed};
        pk_dataset source = dataset_of(random_mosaic(&random, SIDE, 2 + seed % 11));
        check_mosaic(source, seed % 2 ? PK_TOO_SMALL_AUTO : PK_TOO_SMALL_ELIMINATE,
                     4 * SIDE * SIDE);
        scratch_release(state);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(small_parts_holes_and_loops_go),
        scratch_test(an_elimination_is_recorded_as_a_loss),
        scratch_test(the_rules_can_forbid_it),
        scratch_test(a_district_vanishes_only_when_asked),
        scratch_test(neighbours_need_not_match_exactly),
        scratch_test(an_enclave_and_its_hole_go_or_stay_together),
        scratch_test(small_neighbours_can_add_up_to_enough),
        scratch_test(a_ring_stays_for_what_it_carries),
        scratch_test(nested_loops_go_from_the_inside_out),
        scratch_test(a_figure_of_eight_is_not_small),
        scratch_test(a_mosaic_gets_neither_gaps_nor_overlaps),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
