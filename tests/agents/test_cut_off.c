/* What `keep` and thinning leave of a ranked network, at 1:50,000. */
#include "support/command.h"
#include "support/layers.h"
#include "support/query.h"

#define IN "in.gpkg"
#define MAP "map.gpkg"

static command_result generalize(const char *setting) {
    write_file("rules.yaml", "scale: 1:50000\n"
                             "layers:\n"
                             "  roads:\n"
                             "    character: built\n"
                             "    keep: class <> 'path'\n"
                             "    rank: {field: class, order: [main, minor, path]}\n"
                             "    constraints: {density: {min_dangle: 2mm}}\n");
    command_result run = run_perkal("generalize", IN, "--rules", "rules.yaml", "--set", setting,
                                    "-o", MAP, "--overwrite", "--strict");
    assert_status(run, 0);
    assert_status(run_perkal("audit", IN, MAP, "--rules", "rules.yaml", "--set", setting), 0);
    return run;
}

static const char *roads_left(void) {
    return query_text(MAP, "SELECT group_concat(uid) FROM roads");
}

static void a_main_road_keeps_its_shortest_link_and_a_minor_one_goes(void **state) {
    (void)state;
    write_features(IN, "roads", {"LINESTRING (0 0, 2000 0, 4000 0)", "class=main"},
                   {"LINESTRING (4000 0, 4500 0)", "class=path"},
                   {"LINESTRING (4000 0, 4200 900, 4500 0)", "class=path"},
                   {"LINESTRING (4500 0, 6000 0)", "class=main"},
                   {"LINESTRING (2000 0, 2000 -500)", "class=path"},
                   {"LINESTRING (2000 -500, 2000 -1500)", "class=minor"},
                   {"LINESTRING (0 3000, 900 3000)", "class=minor"});
    assert_contains(generalize("constraints.accuracy.max_displacement=0.5mm").err,
                    "1 that it refuses stay");
    assert_string_equal(roads_left(), "1,2,4,7");
    assert_string_equal(query_text(MAP, "SELECT rule FROM perkal_lineage WHERE feature_id = 6"),
                        "density.cut_off");

    generalize("constraints.accuracy.max_displacement=0mm");
    assert_string_equal(roads_left(), "1,4,6,7");
    generalize("constraints.density.cut_off=mend");
    assert_string_equal(roads_left(), "1,2,4,7");
}

static void the_tail_of_a_main_road_is_no_dead_end(void **state) {
    (void)state;
    write_features(IN, "roads", {"LINESTRING (0 0, 2000 0)", "class=main"},
                   {"LINESTRING (2000 0, 2070 0)", "class=main"},
                   {"LINESTRING (2000 0, 2000 900)", "class=minor"},
                   {"LINESTRING (2000 0, 2000 -70)", "class=minor"});
    generalize("constraints.density.cut_off=leave");
    assert_string_equal(roads_left(), "1,2,3");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(a_main_road_keeps_its_shortest_link_and_a_minor_one_goes),
        sandbox_test(the_tail_of_a_main_road_is_no_dead_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
