/* Accounts of features and places whose stories are known. */
#include <sqlite3.h>
#include <stdlib.h>
#include <string.h>

#include "perkal/explain.h"
#include "support/command.h"
#include "support/layers.h"
#include "support/query.h"
#include "support/story.h"

#define MAP "map.gpkg"

/* On one line, so that a phrase is found wherever the text was wrapped. */
static const char *unwrapped(pk_status status, char *text, const pk_error *error) {
    require(!status, "%s", error->message);
    defer(text, free);
    char *end = text;
    for (const char *c = text; *c; c++)
        if (!strchr(" \n", *c))
            *end++ = *c;
        else if (end > text && end[-1] != ' ')
            *end++ = ' ';
    *end = 0;
    return text;
}

static const char *of_feature(const char *layer, int64_t id, pk_summary_format format) {
    pk_error error;
    char *text = NULL;
    pk_status status = pk_explain_feature(MAP, layer, id, format, &text, &error);
    return unwrapped(status, text, &error);
}

static const char *of_place(double x, double y, pk_summary_format format) {
    pk_error error;
    char *text = NULL;
    pk_status status = pk_explain_place(MAP, (pk_point){x, y}, format, &text, &error);
    return unwrapped(status, text, &error);
}

static const char *member(const char *json, const char *path) {
    char *sql = defer(sqlite3_mprintf("SELECT %Q ->> %Q", json, path), sqlite3_free);
    return query_text(MAP, sql);
}

static void every_fate_has_its_account(void **state) {
    (void)state;
    write_story_map(MAP);
    const char *text = of_feature("land", 1, PK_SUMMARY_TEXT);
    assert_contains(text, "vertices where it had 9.");
    assert_contains(text, "a bend narrower than 0.35 mm clogs");
    assert_contains(text, "failed 'pockets'");
    assert_contains(text, "No violation remains");
    text = of_feature("land", 2, PK_SUMMARY_TEXT);
    assert_contains(text, "eliminated, by the rule size.min_area");
    assert_contains(text, "0.09 mm² is too small to read");
    assert_contains(of_feature("land", 3, PK_SUMMARY_TEXT), "left unchanged: nothing was wrong");
    assert_contains(of_feature("land", 4, PK_SUMMARY_TEXT), "The condition is: uid <> 4");
    text = of_feature("roads", 2, PK_SUMMARY_TEXT);
    assert_contains(text, "Breaks the specification: two lines run too close");
    assert_contains(text, "The source had it too");
}

static void a_place_finds_what_is_there(void **state) {
    (void)state;
    write_story_map(MAP);
    const char *text = of_place(4500, 7600, PK_SUMMARY_TEXT);
    assert_contains(text, "land:1 near 4500,7600");
    assert_contains(text, "a single narrow bend");
    assert_contains(text, "1 place too narrow to read");
    assert_contains(text, "Kept");
    assert_contains(of_place(12150, 150, PK_SUMMARY_TEXT), "land:2 near");
    assert_contains(of_place(41000, 1000, PK_SUMMARY_TEXT), "filtered out");
    assert_contains(of_place(27000, 100, PK_SUMMARY_TEXT), "Nothing was wrong with it");
    assert_contains(of_place(27000, 7000, PK_SUMMARY_TEXT), "land:3 near");
    assert_contains(of_place(-300, -9000, PK_SUMMARY_TEXT), "roads:2 (kept), 0.35 mm away");

    const char *json = of_feature("land", 1, PK_SUMMARY_JSON);
    json = of_place(strtod(member(json, "$.places[0].x"), NULL),
                    strtod(member(json, "$.places[0].y"), NULL), PK_SUMMARY_JSON);
    assert_string_equal(member(json, "$.place.agent_id"),
                        query_text(MAP, "SELECT id FROM perkal_agents WHERE class = 'A' "
                                        "AND features = 'land:1'"));
    assert_string_equal(member(json, "$.turns[0].states[0].verdict"), "found");
    assert_contains(json, text_of("{\"id\":%s,", query_text(MAP, "SELECT min(state_id) FROM "
                                                                 "perkal_edits")));
}

static void many_specks_take_one_line(void **state) {
    (void)state;
    write_features("in.gpkg", "land",
                   {"MULTIPOLYGON (((0 0, 9000 0, 9000 9000, 0 9000, 0 0)), "
                    "((0 -900, 100 -900, 100 -800, 0 -900)), "
                    "((2000 -900, 2400 -900, 2400 -500, 2000 -900)), "
                    "((4000 -900, 4200 -900, 4200 -700, 4000 -900)), "
                    "((6000 -900, 6300 -900, 6300 -600, 6000 -900)))",
                    NULL});
    assert_status(run_perkal("generalize", "in.gpkg", "--scale", "1:1000000", "-o", MAP), 0);
    assert_contains(of_feature("land", 1, PK_SUMMARY_TEXT),
                    "Left out 4 parts or holes. The largest: a part of 0.08 mm²");
    const char *text = of_place(4150, -850, PK_SUMMARY_TEXT);
    assert_contains(text, "A part of 0.02 mm²");
    assert_null(strstr(text, "0.08"));
}

static void refusals_are_told_with_their_reasons(void **state) {
    (void)state;
    write_story_map(MAP);
    assert_status(run_perkal("generalize", "in.gpkg", "--rules", "rules.yaml", "--set",
                             "constraints.accuracy.max_shift=0.01mm", "--set",
                             "operators.A=[depress, gaussian, fill]", "-o", MAP, "--overwrite"),
                  0);
    assert_contains(of_place(4500, 7600, PK_SUMMARY_TEXT), "Refused: it would put the line");
    assert_contains(of_feature("land", 1, PK_SUMMARY_TEXT), "than max_shift allows");
}

static void unknown_words_fall_back_on_what_is_stored(void **state) {
    (void)state;
    write_story_map(MAP);
    change_rows(MAP,
                "UPDATE perkal_lineage SET fate = 'melted', rule = 'heat', into_layer = 'land', "
                "into_feature_id = 3 WHERE layer = 'land' AND feature_id = 2; "
                "UPDATE perkal_states SET operator = 'melt', parameters = '{\"by_mm\":2}', "
                "reason = 'it was too warm' WHERE operator = 'eliminate'; "
                "UPDATE perkal_evaluations SET constraint_name = 'frost'; "
                "UPDATE perkal_run SET rules = '['");
    const char *text = of_feature("land", 2, PK_SUMMARY_TEXT);
    assert_contains(text, "It was melted into land:3, by the rule heat.");
    assert_contains(text, "frost at 0.09 (the goal is 0.25)");
    assert_contains(text, "Tried melt, by 2 mm. It was too warm.");
    assert_contains(of_feature("land", 3, PK_SUMMARY_TEXT), "It took in land:2.");
    assert_contains(of_place(4500, 7600, PK_SUMMARY_TEXT), "a single narrow bend");
}

static void a_layers_name_stays_text(void **state) {
    (void)state;
    write_file("in.json", "{\"type\":\"FeatureCollection\",\"name\":\"a:'\\\"%s\\u001b[2J\","
                          "\"features\":[{\"type\":\"Feature\",\"id\":7,\"properties\":{},"
                          "\"geometry\":{\"type\":\"Point\",\"coordinates\":[5000,-7000]}}],"
                          "\"crs\":{\"type\":\"name\",\"properties\":{\"name\":\"EPSG:32633\"}}}");
    assert_status(run_perkal("generalize", "in.json", "--scale", "1:50000", "-o", MAP), 0);
    command_result result = run_perkal("explain", MAP, "--feature", "a:'\"%s\033[2J:7");
    assert_status(result, 0);
    assert_contains(result.out, "a:'\"%s [2J:7");
    assert_null(strchr(result.out, '\033'));
    result = run_perkal("explain", MAP, "--at", "5010,-7000", "--json");
    assert_string_equal(member(result.out, "$.layer"), "a:'\"%s\033[2J");
    assert_string_equal(member(result.out, "$.place.distance_mm"), "0.2");
}

static void assert_refused(command_result result, const char *words) {
    assert_status(result, 2);
    assert_contains(result.err, words);
    assert_string_equal(result.out, "");
}

static const char *error_for(const char *path, const char *layer, int64_t id) {
    pk_error error;
    char *text = NULL;
    assert_int_not_equal(pk_explain_feature(path, layer, id, PK_SUMMARY_TEXT, &text, &error),
                         PK_OK);
    assert_null(text);
    return text_of("%s", error.message);
}

static void what_cannot_be_explained_says_why(void **state) {
    (void)state;
    write_story_map(MAP);
    assert_refused(run_perkal("explain", MAP), "either --feature LAYER:ID or --at X,Y");
    assert_refused(run_perkal("explain", MAP, "--feature", "land"), "needs LAYER:ID");
    assert_refused(run_perkal("explain", MAP, "--at", "1,nan"), "needs X,Y");
    assert_refused(run_perkal("explain", MAP, "--at", "-20000,-9000"),
                   "the nearest is roads:1 at -5000,-9000, 15 mm away");
    assert_contains(error_for(MAP, "sea", 1), "no layer 'sea'; the map has 'land', 'roads'");
    assert_contains(error_for(MAP, "land", 9), "no feature 9; its ids lie between 1 and 4");
    assert_contains(error_for("in.gpkg", "land", 1), "not an output of perkal");
    assert_status(run_perkal("audit", MAP, "--scale", "1:1000000", "-o", "audit.gpkg"), 1);
    assert_contains(error_for("audit.gpkg", "land", 1), "'perkal audit' holds no decisions");
    change_rows(MAP, "DROP TABLE perkal_evaluations");
    assert_contains(error_for(MAP, "land", 1), "no such table: perkal_evaluations");
    change_rows(MAP, "DROP TABLE perkal_states; UPDATE perkal_run SET command = 'segment'");
    assert_contains(error_for(MAP, "land", 1), "'perkal segment' holds no decisions");
    change_rows(MAP, "UPDATE perkal_run SET format_version = 99");
    assert_contains(error_for(MAP, "land", 1), "stored in format 99");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(every_fate_has_its_account),
        sandbox_test(a_place_finds_what_is_there),
        sandbox_test(many_specks_take_one_line),
        sandbox_test(refusals_are_told_with_their_reasons),
        sandbox_test(unknown_words_fall_back_on_what_is_stored),
        sandbox_test(a_layers_name_stays_text),
        sandbox_test(what_cannot_be_explained_says_why),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
