/* The bundled coast of Dalmatia at 1:2,000,000: one run, and what its tables tell. */
#include "perkal/perkal.h"
#include "support/judge.h"

static const char *const SOURCE = PK_TEST_SOURCE_DIR "/examples/dalmatia.gpkg";
static const char *const MAP = "map.gpkg";
static const char *const LAYERS[] = {"islands", "mainland"};
static const double GROUND_PER_MM = 2000;

static int generalize_example(void **state) {
    if (sandbox_enter(state))
        return -1;
    assert_status(run_perkal("generalize", SOURCE, "--scale", "1:2000000", "-o", MAP), 0);
    return 0;
}

static const char *distinct(const char *column, const char *rows) {
    return query_text(MAP, text_of("SELECT coalesce(group_concat(v, ' '), '') FROM "
                                   "(SELECT DISTINCT %s AS v FROM %s ORDER BY 1)",
                                   column, rows));
}

static void every_kind_of_agent_and_class_of_segment_occurs(void **state) {
    (void)state;
    assert_string_equal(distinct("kind", "perkal_agents"), "feature group segment");
    assert_string_equal(distinct("class", "perkal_agents WHERE kind = 'segment'"), "A B C D");
}

static void every_kind_of_agent_changes_the_map(void **state) {
    (void)state;
    assert_string_equal(distinct("a.kind", "perkal_agents a JOIN perkal_states s ON s.agent_id = "
                                           "a.id WHERE s.accepted AND s.operator NOTNULL"),
                        "feature group segment");
}

static void agents_choose_among_operators_and_roll_back(void **state) {
    (void)state;
    require(
        query_number(MAP, "SELECT count(DISTINCT operator) FROM perkal_states WHERE accepted") >= 4,
        "only these are accepted: %s", distinct("operator", "perkal_states WHERE accepted"));
    const char *rolled_back = "perkal_states WHERE operator NOTNULL AND NOT accepted";
    assert_true(count_rows(MAP, rolled_back) > 0);
    assert_int_equal(count_rows(MAP, text_of("%s AND coalesce(reason, '') = ''", rolled_back)), 0);
    assert_true(count_rows(MAP, "perkal_evaluations") > 0);
}

static void the_coast_is_valid_and_within_max_shift(void **state) {
    (void)state;
    size_t source_count = 0, kept_count = 0;
    for (size_t layer = 0; layer < COUNT_OF(LAYERS); layer++) {
        shape_list before = read_layer(SOURCE, LAYERS[layer]);
        shape_list after = read_layer(MAP, LAYERS[layer]);
        for (size_t i = 0; i < before.count; i++) {
            source_count += before.items[i] != NULL;
            if (i >= after.count || !after.items[i])
                continue;
            kept_count++;
            assert_true(holds(GEOSisValid_r(geos(), after.items[i])));
            assert_between(farthest_from(after.items[i], before.items[i], 0.05 * GROUND_PER_MM), 0,
                           0.25 * GROUND_PER_MM + 0.001);
        }
    }
    assert_int_equal(count_rows(MAP, "perkal_lineage"), source_count);
    assert_int_equal(count_rows(MAP, "perkal_lineage WHERE fate = 'kept'"), kept_count);
}

static void replaying_the_accepted_states_gives_the_map(void **state) {
    (void)state;
    pk_job job = {.size = sizeof job, .inputs = &SOURCE, .input_count = 1, .output = "again.gpkg"};
    pk_error error = {0};
    require(pk_replay(&job, MAP, &error) == PK_OK, "%s", error.message);
    for (size_t layer = 0; layer < COUNT_OF(LAYERS); layer++) {
        shape_list map = read_layer(MAP, LAYERS[layer]);
        shape_list again = read_layer(job.output, LAYERS[layer]);
        assert_int_equal(again.count, map.count);
        for (size_t i = 0; i < map.count; i++)
            require(map.items[i] && again.items[i]
                        ? holds(GEOSEqualsExact_r(geos(), map.items[i], again.items[i], 0))
                        : map.items[i] == again.items[i],
                    "%s %zu differs", LAYERS[layer], i + 1);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kind_of_agent_and_class_of_segment_occurs),
        cmocka_unit_test(every_kind_of_agent_changes_the_map),
        cmocka_unit_test(agents_choose_among_operators_and_roll_back),
        cmocka_unit_test(the_coast_is_valid_and_within_max_shift),
        cmocka_unit_test(replaying_the_accepted_states_gives_the_map),
    };
    return cmocka_run_group_tests(tests, generalize_example, sandbox_leave);
}
