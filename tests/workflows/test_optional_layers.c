/* Layers that the input may lack. */
#include "support/command.h"
#include "support/layers.h"
#include "support/query.h"

#define MAP "map.gpkg"
#define WITH_RULES "--rules", "rules.yaml"

static void write_sheet(void) {
    write_features("in.gpkg", "roads", {"LINESTRING (0 0, 9000 0)", NULL});
    write_features("in.gpkg", "woods",
                   {"POLYGON ((0 900, 3000 900, 3000 4000, 0 4000, 0 900))", NULL});
    write_file("rules.yaml",
               "scale: 1:50000\n"
               "layers:\n"
               "  places: {optional: true, rank: {field: class}}\n"
               "  towns: {optional: true, constraints: {size: {too_small: {to_point: places}}}}\n"
               "  lakes: {optional: true, keep: name is not null}\n"
               "  roads: {constraints: {density: {min_dangle: 2mm, serves: [places, forest]}}}\n"
               "  forest:\n"
               "    optional: true\n"
               "    from: [scrub, woods]\n"
               "    merge: {within: 1mm, across: [lakes]}\n"
               "relations:\n"
               "  - {layer: forest, inside: lakes, repair: delete}\n"
               "  - {layer: places, outside: forest}\n"
               "series: [{scale: 1:50000}, {scale: 1:100000, derive_from: previous}]\n");
}

static const char *layers_of(const char *path) {
    return query_text(path, "SELECT group_concat(name, ' ') FROM perkal_layers");
}

static void assert_silent(command_result result) {
    assert_status(result, 0);
    assert_string_equal(result.err, "");
}

static void every_command_does_without_them(void **state) {
    (void)state;
    write_sheet();
    assert_silent(run_perkal("rules", "check", "rules.yaml", "in.gpkg", "--strict"));
    assert_silent(run_perkal("generalize", "in.gpkg", WITH_RULES, "-o", MAP));
    assert_string_equal(layers_of(MAP), "roads forest");
    assert_int_equal(count_rows(MAP, "forest"), 1);
    assert_silent(run_perkal("audit", "in.gpkg", MAP, WITH_RULES));
    assert_silent(run_perkal("audit", MAP, WITH_RULES));
    assert_silent(run_perkal("replay", "in.gpkg", "--history", MAP, "-o", "again.gpkg"));
    assert_int_equal(count_rows("again.gpkg", "forest"), 1);
    assert_silent(run_perkal("series", "in.gpkg", WITH_RULES, "-o", "sheets"));
    assert_silent(run_perkal("tune", "in.gpkg", WITH_RULES, "-o", "study.gpkg", "--vary",
                             "constraints.legibility.min_gap=0.1mm,0.2mm"));
}

static void one_that_gets_features_is_created(void **state) {
    (void)state;
    write_sheet();
    write_features("in.gpkg", "towns",
                   {"POLYGON ((7000 900, 7010 900, 7010 910, 7000 910, 7000 900))", "class=1"});
    assert_status(run_perkal("generalize", "in.gpkg", WITH_RULES, "-o", MAP), 0);
    assert_string_equal(layers_of(MAP), "roads forest towns places");
    assert_int_equal(count_rows(MAP, "places"), 1);
}

static void others_are_still_demanded(void **state) {
    (void)state;
    write_sheet();
    command_result result = run_perkal("generalize", "in.gpkg", WITH_RULES, "-o", MAP, "--set",
                                       "layers.lakes.optional=false");
    assert_status(result, 2);
    assert_contains(result.err, "rules.yaml:5:3: the input has no layer 'lakes'");

    write_file("rules.yaml", "scale: 1:50000\nlayers: {lakes: {optional: true}}\n");
    result = run_perkal("generalize", "in.gpkg", WITH_RULES, "-o", MAP);
    assert_status(result, 2);
    assert_contains(result.err, "none of the layers that the rules name; it has 'roads', 'woods'");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(every_command_does_without_them),
        sandbox_test(one_that_gets_features_is_created),
        sandbox_test(others_are_still_demanded),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
