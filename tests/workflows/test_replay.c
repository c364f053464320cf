/* The accepted states, applied to the source, give the map byte for byte. */
#include <sqlite3.h>
#include <string.h>

#include "support/command.h"
#include "support/layers.h"
#include "support/query.h"
#include "support/terrain.h"

#define MAP "map.gpkg"
#define AGAIN "again.gpkg"

static void generalize(const char *setting) {
    assert_status(
        run_perkal("generalize", "in.gpkg", "--scale", "1:1000000", "--set", setting, "-o", MAP),
        0);
    assert_true(count_rows(MAP, "perkal_edits") > 0);
}

static void generalize_islands(uint64_t seed) {
    rng random = {seed};
    write_shapes("in.gpkg", "land", random_archipelago(&random, 8, 1500, 40));
    generalize("constraints.size.min_area=0.25mm2");
}

static command_result replay(const char *input) {
    return run_perkal("replay", input, "--history", MAP, "-o", AGAIN, "--overwrite");
}

static bool replay_matches(const char *layer) {
    assert_status(replay("in.gpkg"), 0);
    const char *sql = text_of("SELECT group_concat(fid || ' ' || uid || hex(geom)) FROM %s", layer);
    return strcmp(query_text(MAP, sql), query_text(AGAIN, sql)) == 0;
}

static void edit_history(const char *sql) {
    sqlite3 *database = NULL;
    assert_int_equal(sqlite3_open(MAP, &database), SQLITE_OK);
    assert_int_equal(sqlite3_exec(database, sql, NULL, NULL, NULL), SQLITE_OK);
    sqlite3_close(database);
}

static void assert_refused(command_result result, const char *words) {
    assert_status(result, 2);
    assert_contains(result.err, words);
    assert_false(file_exists(AGAIN));
}

static void islands_replay_exactly(void **state) {
    (void)state;
    generalize_islands(1);
    assert_true(count_rows(MAP, "perkal_removals") > 0);
    assert_true(replay_matches("land"));
    assert_int_equal(count_rows(AGAIN, "gpkg_contents"), 1);

    edit_history("UPDATE perkal_states SET accepted = 0 "
                 "WHERE id = (SELECT max(state_id) FROM perkal_edits)");
    assert_false(replay_matches("land"));
}

static void merged_districts_replay_exactly(void **state) {
    (void)state;
    rng random = {2};
    shape_list cells = random_coverage(&random, 3, 2000, 50);
    write_shapes("in.gpkg", "districts", cells);
    generalize(text_of("constraints.size={too_small: eliminate, min_area: %fm2}",
                       area_of(collection_of(cells)) / (double)cells.count));
    assert_true(count_rows(MAP, "perkal_removals WHERE into_feature_id NOT NULL") > 0);
    assert_true(replay_matches("districts"));
}

static void a_filtered_network_replays_exactly(void **state) {
    (void)state;
    rng random = {3};
    write_shapes("in.gpkg", "rivers", random_network(&random, 2, 2000, 50));
    generalize("layers.rivers.keep=uid % 4 <> 1");
    assert_true(count_rows(MAP, "perkal_lineage WHERE rule = 'keep'") > 0);
    assert_true(replay_matches("rivers"));
}

static void another_source_is_refused(void **state) {
    (void)state;
    generalize_islands(4);
    write_features("other.gpkg", "land", {"POLYGON ((0 0, 900 0, 0 900, 0 0))", NULL});
    assert_refused(replay("other.gpkg"), "feature 1: not as in the source of map.gpkg");
    write_features("other.gpkg", "sea", {"POINT (900 900)", NULL});
    assert_refused(replay("other.gpkg"), "same layers in the same order: 'land'");
    assert_refused(run_perkal("replay", "in.gpkg", "--history", "other.gpkg", "-o", AGAIN),
                   "not an output of perkal generalize");
    assert_refused(run_perkal("replay", "in.gpkg", "--history", MAP, "-o", MAP, "--overwrite"),
                   "is also an input");
}

static void a_damaged_history_is_refused(void **state) {
    (void)state;
    generalize_islands(1);
    edit_history("UPDATE perkal_edits SET arc = 999");
    assert_refused(replay("in.gpkg"), "does not fit the source");
    edit_history("UPDATE perkal_states SET accepted = 0 WHERE operator = 'eliminate'");
    assert_refused(replay("in.gpkg"), "is not as stored");
    edit_history("UPDATE perkal_states SET accepted = 1; UPDATE perkal_removals SET path = 999");
    assert_refused(replay("in.gpkg"), "does not fit the source");
    edit_history("UPDATE perkal_states SET geom = substr(geom, 1, 60)");
    assert_refused(replay("in.gpkg"), "missing or damaged");
    edit_history("UPDATE perkal_run SET format_version = 2");
    assert_refused(replay("in.gpkg"), "stored in format 2");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(islands_replay_exactly),
        sandbox_test(merged_districts_replay_exactly),
        sandbox_test(a_filtered_network_replays_exactly),
        sandbox_test(another_source_is_refused),
        sandbox_test(a_damaged_history_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
