/* `perkal measure` from outside. */
#include <stdlib.h>
#include <string.h>

#include "measures/registry.h"
#include "perkal/measure.h"
#include "support/command.h"
#include "support/layers.h"

#define compare(...) run_perkal("measure", "a.gpkg", "b.gpkg", __VA_ARGS__)

/* B has lost the Cetina, gained the Una, and changed the order of the rest. */
static void write_rivers(void) {
    write_features("a.gpkg", "rivers",
                   {"LINESTRING (0 0, 300 400, 600 0, 900 400, 1200 0)", "name=Krka;class=river"},
                   {"LINESTRING (0 5000, 1000 5000)", "name=Zrmanja;class=river"},
                   {"LINESTRING (0 9000, 600 9000)", "name=Cetina;class=brook"});
    write_features("b.gpkg", "simple", {"LINESTRING (1000 5010, 0 5010)", "name=Zrmanja"},
                   {"LINESTRING (0 0, 1200 0)", "name=Krka"},
                   {"LINESTRING (0 0, 0 70)", "name=Una"});
}

static const char *without_spaces(const char *text) {
    char *kept = scratch(strlen(text) + 1, 1);
    for (size_t count = 0; *text; text++)
        if (*text != ' ' && *text != '\n')
            kept[count++] = *text;
    return kept;
}

static void the_table_has_features_and_their_statistics(void **state) {
    (void)state;
    write_rivers();
    command_result result = run_perkal("measure", "a.gpkg", "--measure", "length,vertices");
    assert_status(result, 0);
    assert_contains(result.out, "Layer rivers: 3 features");
    assert_contains(result.out, "id  length  vertices\n 1    2000         5\n");
    assert_contains(
        result.out,
        "length    m          3  1200    416.3  721.1   294.4  600    1000  2000  3600\n");
    assert_int_equal(count_files("."), 2);
}

static void an_id_field_matches_features_and_names_the_unmatched(void **state) {
    (void)state;
    write_rivers();
    command_result result = compare("--id", "name", "--measure", "frechet,length", "--csv");
    assert_status(result, 0);
    assert_string_equal(result.out,
                        "layer,id,found_in,parts_lost,parts_added,frechet,length_a,length_b\n"
                        "rivers,Krka,both,0,0,600,2000,1200\n"
                        "rivers,Zrmanja,both,0,0,10,1000,1000\n"
                        "rivers,Cetina,a,0,0,,600,\n"
                        "rivers,Una,b,0,0,,,70\n");
    assert_contains(result.err, "only in a.gpkg, by field 'name': 1 (Cetina)");
    assert_contains(compare("--id", "name").out, "Only in B: 1 (Una)");
    result = compare("--measure", "length", "--csv");
    assert_contains(result.out, "rivers,1,both,");
    assert_contains(result.err, "matched by feature id");
}

static void a_scale_adds_millimetres_and_sets_the_sizes(void **state) {
    (void)state;
    write_rivers();
    command_result result = compare("--id", "name", "--scale", "1:400000", "--measure",
                                    "hausdorff,source_buffer_share", "--csv");
    assert_contains(result.out, ",hausdorff,hausdorff_mm,source_buffer_share\n");
    assert_contains(result.out, "Krka,both,0,0,600,1.5,0.25\n");
    result = compare("--id", "name", "--scale", "1:400000", "--measure", "source_buffer_share",
                     "--csv", "--set", "constraints.accuracy.max_shift=0.5mm");
    assert_contains(result.out, "Krka,both,0,0,0.5\n");
}

static void json_has_null_for_what_is_undefined(void **state) {
    (void)state;
    write_rivers();
    command_result result = compare("--id", "name", "--measure", "hausdorff", "--json");
    assert_status(result, 0);
    result.out = without_spaces(result.out);
    assert_contains(result.out, "\"id_field\":\"name\",\"scale\":null,");
    assert_contains(result.out, "\"unmatched\":[\"Cetina\"]");
    assert_contains(result.out,
                    "{\"measure\":\"hausdorff\",\"unit\":\"m\",\"count\":2,\"mean\":305,");
    assert_contains(result.out, "{\"id\":\"Una\",\"found_in\":\"b\",\"parts_lost\":0,\"parts_"
                                "added\":0,\"hausdorff\":null}");
}

static void a_summary_leaves_out_the_features(void **state) {
    (void)state;
    write_rivers();
    command_result result =
        run_perkal("measure", "a.gpkg", "--measure", "length", "--summary", "--csv");
    assert_contains(result.out, "layer,measure,unit,count,mean,mean_se,sd,sd_se,min,median,max,"
                                "sum\nrivers,length,m,3,1200,416.33");
}

static void text_stays_text_in_csv(void **state) {
    (void)state;
    write_features("a.gpkg", "towns", {"POINT (-5 0)", "name==1+1"}, {"POINT (1 0)", "name=@home"},
                   {"POINT (2 0)", "name=Split, \"old\""}, {"POINT (3 0)", "name=Σύρος"});
    assert_string_equal(
        run_perkal("measure", "a.gpkg", "--id", "name", "--measure", "centroid_x", "--csv").out,
        "layer,id,centroid_x\n"
        "towns,\"'=1+1\",-5\n"
        "towns,\"'@home\",1\n"
        "towns,\"Split, \"\"old\"\"\",2\n"
        "towns,Σύρος,3\n");
}

static void parts_pair_off_by_place_and_holes_are_subtracted(void **state) {
    (void)state;
    write_features(
        "a.gpkg", "land",
        {"MULTIPOLYGON (((500 0, 502 0, 502 2, 500 0)), ((200 0, 210 0, 210 10, 200 10, 200 0)), "
         "((0 0, 100 0, 100 100, 0 100, 0 0), (10 10, 20 10, 20 20, 10 20, 10 10)))",
         NULL});
    write_features("b.gpkg", "land",
                   {"MULTIPOLYGON (((0 0, 100 0, 100 100, 0 100, 0 0)), ((203 0, 213 0, 213 10, "
                    "203 10, 203 0)))",
                    NULL});
    assert_contains(compare("--measure", "area,hausdorff", "--csv").out,
                    "land,1,both,2,0,10002,10100,3\n");
}

static void layers_are_matched_by_name(void **state) {
    (void)state;
    write_rivers();
    write_features("a.gpkg", "roads", {"LINESTRING (0 0, 9 0)", NULL});
    command_result result = compare("--csv");
    assert_status(result, 2);
    assert_contains(result.err, "no layer of the same name");
    write_features("b.gpkg", "roads", {"LINESTRING (0 1, 9 1)", NULL});
    result = compare("--measure", "hausdorff", "--csv");
    assert_contains(result.out, "roads,1,both,0,0,1\n");
    assert_contains(result.err, "layer 'rivers' is left out");
}

static void the_list_and_the_manual_explain_every_measure(void **state) {
    (void)state;
    const char *list = run_perkal("measure", "--list").out;
    const char *manual = read_file(PK_TEST_SOURCE_DIR "/docs/measures.md");
    for (const pk_measure *measure = pk_measures; measure->name; measure++) {
        assert_contains(list, text_of("  %s ", measure->name));
        assert_contains(list, measure->meaning);
        assert_contains(manual, text_of("| `%s` |", measure->name));
    }
    assert_contains(run_perkal("measure", "--list", "--csv").out, "name,meaning,unit,better,");
    assert_contains(run_perkal("measure", "--list", "--json").out, "\"name\": \"frechet\",");
}

static void bad_requests_are_refused_with_their_cause(void **state) {
    (void)state;
    write_rivers();
    const struct {
        const char *cause, *arguments[6];
    } cases[] = {{"needs an input", {"measure"}},
                 {"one input or two", {"measure", "a.gpkg", "b.gpkg", "a.gpkg"}},
                 {"absent.gpkg", {"measure", "a.gpkg", "absent.gpkg"}},
                 {"did you mean 'length'", {"measure", "a.gpkg", "--measure", "lenght"}},
                 {"compares two data sets", {"measure", "a.gpkg", "--measure", "frechet"}},
                 {"needs a scale", {"measure", "a.gpkg", "--measure", "bottlenecks"}},
                 {"need a scale", {"measure", "a.gpkg", "--rules", "blana"}},
                 {"'title'", {"measure", "a.gpkg", "--id", "title"}},
                 {"features 1 and 2 both have 'river'", {"measure", "a.gpkg", "--id", "class"}},
                 {"not both", {"measure", "a.gpkg", "--csv", "--json"}},
                 {"takes no input", {"measure", "a.gpkg", "--list"}}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        command_result result = run_arguments(cases[i].arguments);
        assert_contains(result.err, cases[i].cause);
        assert_status(result, 2);
        assert_string_equal(result.out, "");
    }
}

static void the_library_needs_no_rules_and_no_options(void **state) {
    (void)state;
    write_rivers();
    pk_job job = {.size = sizeof job, .inputs = (const char *[]){"a.gpkg"}, .input_count = 1};
    char *text = NULL;
    pk_error error;
    assert_int_equal(pk_measure_files(&job, NULL, NULL, &text, &error), PK_OK);
    assert_contains(defer(text, free), "turning_length");
    assert_int_equal(pk_measure_files(&job, NULL, &(pk_measure_options){0}, &text, &error),
                     PK_BAD_USAGE);
    assert_null(text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(the_table_has_features_and_their_statistics),
        sandbox_test(an_id_field_matches_features_and_names_the_unmatched),
        sandbox_test(a_scale_adds_millimetres_and_sets_the_sizes),
        sandbox_test(json_has_null_for_what_is_undefined),
        sandbox_test(a_summary_leaves_out_the_features),
        sandbox_test(text_stays_text_in_csv),
        sandbox_test(parts_pair_off_by_place_and_holes_are_subtracted),
        sandbox_test(layers_are_matched_by_name),
        sandbox_test(the_list_and_the_manual_explain_every_measure),
        sandbox_test(bad_requests_are_refused_with_their_cause),
        sandbox_test(the_library_needs_no_rules_and_no_options),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
