/* The perkal_ tables: consistent, documented, whole or absent, and readable in every format. */
#include <stdlib.h>
#include <string.h>

#include "perkal/perkal.h"
#include "store/input/checksum.h"
#include "support/query.h"

#define MAP "map.gpkg"
#define SAMPLE PK_TEST_SOURCE_DIR "/tests/samples/format_1.gpkg"
#define SAMPLE_SOURCE PK_TEST_SOURCE_DIR "/tests/samples/format_1_source.geojson"
#define COLUMNS                                                                                    \
    "(SELECT table_name AS t, name AS c, type FROM gpkg_contents, pragma_table_info(table_name) "  \
    "WHERE table_name GLOB 'perkal_*')"

static pk_job job_for(const char *output) {
    static const char *const inputs[] = {SAMPLE_SOURCE};
    return (pk_job){.size = sizeof(pk_job), .inputs = inputs, .input_count = 1, .output = output};
}

static pk_status generalize(pk_job job, pk_error *error) {
    pk_rules *rules = NULL;
    assert_int_equal(pk_rules_parse("{version: 1, scale: 1000000}", "rules", &rules, error), PK_OK);
    pk_status status = pk_generalize(&job, rules, NULL, error);
    pk_rules_free(rules);
    return status;
}

static void make_map(void) {
    pk_error error;
    require(!generalize(job_for(MAP), &error), "%s", error.message);
}

static void tables_agree_with_each_other(void **state) {
    (void)state;
    static const char *const strays[] = {
        "perkal_states WHERE agent_id NOT IN (SELECT id FROM perkal_agents)",
        "perkal_states WHERE parent_id >= id OR (geom NOT NULL AND NOT accepted)",
        "perkal_states WHERE accepted AND geom IS NULL",
        "perkal_states WHERE parameters NOT NULL AND NOT json_valid(parameters)",
        "perkal_evaluations WHERE state_id NOT IN (SELECT id FROM perkal_states)",
        "perkal_edits WHERE state_id NOT IN (SELECT id FROM perkal_states WHERE accepted)",
        "perkal_agents WHERE kind = 'segment' AND geom IS NULL",
        "perkal_agents WHERE id NOT IN (SELECT agent_id FROM perkal_agent_features)",
        "perkal_lineage WHERE (fate = 'kept') <> (feature_id IN (SELECT fid FROM land))",
        "perkal_lineage NATURAL LEFT JOIN perkal_source WHERE geom IS NULL",
        "perkal_run WHERE met = EXISTS (SELECT 1 FROM perkal_quality WHERE verdict = 'fail')",
        "pragma_integrity_check WHERE integrity_check <> 'ok'",
        "pragma_foreign_key_check"};
    make_map();
    for (size_t i = 0; i < COUNT_OF(strays); i++)
        require(count_rows(MAP, strays[i]) == 0, "there are rows in %s", strays[i]);
    assert_true(count_rows(MAP, "perkal_edits") > 0);
    assert_true(count_rows(MAP, "perkal_removals") > 0);
}

static char **words_of(const char *text) {
    char **words = scratch(strlen(text) + 1, sizeof *words);
    char *rest = text_of("%s", text);
    for (size_t i = 0; (words[i] = strtok_r(rest, " ", &rest));)
        i++;
    return words;
}

static void every_table_and_column_is_documented(void **state) {
    (void)state;
    make_map();
    const char *manual = read_file(PK_TEST_SOURCE_DIR "/docs/tables.md");
    const char *names = query_text(MAP, "SELECT group_concat(t || ' ' || c, ' ') FROM " COLUMNS);
    for (char **name = words_of(names); *name; name++)
        require(strstr(manual, text_of("`%s`", *name)), "the manual lacks %s", *name);
}

static void no_column_of_format_1_is_lost(void **state) {
    (void)state;
    make_map();
    const char *sql = "SELECT group_concat('[' || t || '.' || c || ':' || type || ']', ' ') "
                      "FROM " COLUMNS;
    const char *today = query_text(MAP, sql);
    for (char **column = words_of(query_text(SAMPLE, sql)); *column; column++)
        assert_contains(today, *column);
}

static void format_1_is_still_summarized_and_replayed(void **state) {
    (void)state;
    pk_error error;
    char *text = NULL;
    require(!pk_summarize(SAMPLE, PK_SUMMARY_TEXT, &text, &error), "%s", error.message);
    assert_contains(defer(text, free), "land: 1 feature, by size.min_area");
    pk_job job = job_for("again.gpkg");
    require(!pk_replay(&job, SAMPLE, &error), "%s", error.message);
    const char *sql = "SELECT group_concat(fid || hex(geom)) FROM land";
    assert_string_equal(query_text("again.gpkg", sql), query_text(SAMPLE, sql));
}

/* Today's Perkal would skip the empty row, and give the lines no vertex where they cross. */
static void a_source_is_replayed_as_its_release_read_it(void **state) {
    (void)state;
    const char *sample = PK_TEST_SOURCE_DIR "/tests/samples/format_1_crossing.gpkg";
    pk_job job = job_for("again.gpkg");
    job.inputs = (const char *[]){PK_TEST_SOURCE_DIR "/tests/samples/format_1_crossing.csv"};
    pk_error error;
    require(!pk_replay(&job, sample, &error), "%s", error.message);
    const char *sql = "SELECT group_concat(fid || hex(geom)) FROM format_1_crossing";
    assert_string_equal(query_text("again.gpkg", sql), query_text(sample, sql));
}

typedef struct countdown {
    size_t calls_left;
    bool ran_out;
} countdown;

/* Counts the end of each stage, and every step of writing. */
static bool until_zero(void *context, const char *stage, double share) {
    countdown *count = context;
    if (share >= 1 || strncmp(stage, "writing", strlen("writing")) == 0 || count->calls_left == 0)
        count->ran_out = count->ran_out || count->calls_left-- == 0;
    return !count->ran_out;
}

static void a_run_cancelled_at_any_point_leaves_the_old_file(void **state) {
    (void)state;
    write_file(MAP, "the old map");
    for (size_t calls = 0;; calls++) {
        countdown count = {calls, false};
        pk_job job = job_for(MAP);
        job.overwrite = true;
        job.progress = until_zero;
        job.context = &count;
        pk_error error;
        pk_status status = generalize(job, &error);
        assert_int_equal(status, count.ran_out ? PK_CANCELLED : PK_OK);
        assert_int_equal(count_files("."), 1);
        if (!count.ran_out)
            break;
        assert_string_equal(read_file(MAP), "the old map");
    }
    assert_int_equal(count_rows(MAP, "perkal_run"), 1);
}

static bool take_the_name(void *context, const char *stage, double share) {
    (void)context, (void)stage, (void)share;
    write_file(MAP, "someone else's");
    return true;
}

static void a_file_that_appears_during_the_run_is_spared(void **state) {
    (void)state;
    pk_job job = job_for(MAP);
    job.progress = take_the_name;
    pk_error error;
    assert_int_equal(generalize(job, &error), PK_BAD_USAGE);
    assert_string_equal(read_file(MAP), "someone else's");
    assert_int_equal(count_files("."), 1);
}

static void checksums_are_those_of_sha256sum(void **state) {
    (void)state;
    write_file("abc", "abc");
    pk_checksum checksum;
    assert_true(pk_checksum_file("abc", &checksum));
    /* FIPS 180-2, appendix B.1 */
    assert_string_equal(checksum.sha256,
                        "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
    assert_int_equal(checksum.bytes, 3);
    assert_false(pk_checksum_file(".", &checksum));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(tables_agree_with_each_other),
        sandbox_test(every_table_and_column_is_documented),
        sandbox_test(no_column_of_format_1_is_lost),
        sandbox_test(format_1_is_still_summarized_and_replayed),
        sandbox_test(a_source_is_replayed_as_its_release_read_it),
        sandbox_test(a_run_cancelled_at_any_point_leaves_the_old_file),
        sandbox_test(a_file_that_appears_during_the_run_is_spared),
        sandbox_test(checksums_are_those_of_sha256sum),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
