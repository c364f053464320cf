/* --history leaves the map as it is, and every reader says what the file lacks. */
#include "perkal/run.h"
#include "support/judge.h"
#include "support/terrain.h"

#define FULL "full.gpkg"
#define BRIEF "brief.gpkg"

static const char MAP_SQL[] = "SELECT group_concat(fid || hex(geom)) FROM land";
static const char QUALITY_SQL[] =
    "SELECT group_concat(check_name || verdict || ifnull(value_after, '')) FROM perkal_quality";
static const char PATHS_SQL[] =
    "SELECT group_concat(printf('%d %s %s %s %s', s.agent_id, s.operator, hex(s.geom), "
    "p.operator, p.satisfaction)) FROM (SELECT * FROM perkal_states WHERE accepted ORDER BY id) s "
    "JOIN perkal_states p ON p.id = s.parent_id AND p.agent_id = s.agent_id";

static void assert_alike(const char *a, const char *b, const char *sql) {
    assert_string_equal(query_text(a, sql), query_text(b, sql));
}

static void generalize_both(const char *detail) {
    rng random = {1};
    write_shapes("in.gpkg", "land", random_archipelago(&random, 8, 1.5 * MM, 0.04 * MM));
    generalized("in.gpkg", FULL, NULL);
    generalized("in.gpkg", BRIEF, "--history", detail);
    assert_string_equal(query_text(FULL, "SELECT history FROM perkal_run"), "full");
    assert_string_equal(query_text(BRIEF, "SELECT history FROM perkal_run"), detail);
    assert_alike(FULL, BRIEF, MAP_SQL);
    assert_alike(FULL, BRIEF, QUALITY_SQL);
}

static const char *kept_feature(void) {
    return query_text(FULL, "SELECT 'land:' || min(fid) FROM land");
}

static void accepted_keeps_what_changed_the_map(void **state) {
    (void)state;
    generalize_both("accepted");
    const char *in_vain = "perkal_states WHERE operator NOT NULL AND NOT accepted";
    assert_true(count_rows(FULL, in_vain) > 0);
    assert_int_equal(count_rows(BRIEF, in_vain), 0);
    assert_alike(FULL, BRIEF, PATHS_SQL);
    assert_true(2 * count_rows(BRIEF, "perkal_evaluations") <
                count_rows(FULL, "perkal_evaluations"));
    assert_alike(FULL, BRIEF,
                 "SELECT count(*) FROM perkal_evaluations e JOIN perkal_states s "
                 "ON s.id = state_id WHERE accepted AND e.satisfaction < 1");

    assert_status(run_perkal("replay", "in.gpkg", "--history", BRIEF, "-o", "again.gpkg"), 0);
    assert_alike(FULL, "again.gpkg", MAP_SQL);
    assert_contains(run_perkal("explain", BRIEF, "--feature", kept_feature(), "--json").out,
                    "made with --history accepted");
}

static void none_keeps_the_lineage_and_no_states(void **state) {
    (void)state;
    generalize_both("none");
    assert_int_equal(count_rows(BRIEF, "perkal_states") + count_rows(BRIEF, "perkal_agents"), 0);
    assert_alike(FULL, BRIEF, "SELECT group_concat(fate) FROM perkal_lineage");

    command_result refusals[] = {
        run_perkal("replay", "in.gpkg", "--history", BRIEF, "-o", "again.gpkg"),
        run_perkal("explain", BRIEF, "--feature", kept_feature())};
    for (size_t i = 0; i < COUNT_OF(refusals); i++) {
        assert_status(refusals[i], 2);
        assert_contains(refusals[i].err, "made with --history none");
    }
    assert_status(run_perkal("report", BRIEF, "-o", "page.html"), 0);
    assert_contains(run_perkal("audit", "in.gpkg", BRIEF, "--scale", "1000000", "--json").out,
                    "\"matched_by\":\"lineage\"");
}

static void another_detail_is_refused(void **state) {
    (void)state;
    command_result result = run_perkal("generalize", "in.gpkg", "--history", "accept");
    assert_status(result, 2);
    assert_contains(result.err, "--history needs one of full|accepted|none, not 'accept'");

    pk_error error;
    pk_job job = {.size = sizeof job, .history = PK_HISTORY_NONE + 1};
    assert_int_equal(pk_generalize(&job, NULL, NULL, &error), PK_BAD_USAGE);
    assert_contains(error.message, "history");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(accepted_keeps_what_changed_the_map),
        sandbox_test(none_keeps_the_lineage_and_no_states),
        sandbox_test(another_detail_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
