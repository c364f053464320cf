/* perkal series, from outside. */
#include <math.h>
#include <string.h>

#include "support/command.h"
#include "support/layers.h"
#include "support/query.h"
#include "support/terrain.h"

#define LARGE "out/100000.gpkg"
#define SMALL "out/200000.gpkg"

static command_result series(const char *rules) {
    write_file("r.yaml", rules);
    return run_perkal("series", "in.gpkg", "--rules", "r.yaml", "-o", "out");
}

static void write_ponds(void) {
    write_features("in.gpkg", "ponds", {"POLYGON ((0 0, 900 0, 900 900, 0 900, 0 0))", "kind=lake"},
                   {"POLYGON ((2000 0, 2300 0, 2300 300, 2000 300, 2000 0))", "kind=lake"},
                   {"POLYGON ((4000 0, 4900 0, 4900 900, 4000 900, 4000 0))", "kind=basin"});
}

static const char *fates(const char *sheet) {
    return query_text(sheet, "SELECT group_concat(iif(fate = 'kept', fate, fate || ' ' || rule)) "
                             "FROM perkal_lineage");
}

static void assert_replays(const char *sheet, const char *layer) {
    assert_status(
        run_perkal("replay", "in.gpkg", "--history", sheet, "-o", "again.gpkg", "--overwrite"), 0);
    const char *sql = text_of("SELECT group_concat(fid || hex(geom)) FROM %s", layer);
    assert_string_equal(query_text(sheet, sql), query_text("again.gpkg", sql));
}

static void what_is_dropped_stays_away(void **state) {
    (void)state;
    write_ponds();
    command_result result = series("name: <b>Ponds\n"
                                   "series:\n"
                                   "- scale: 200k\n"
                                   "- scale: 100k\n"
                                   "  constraints: {size: {min_area: 10mm2}}\n"
                                   "  layers: {ponds: {keep: kind = 'lake'}}\n");
    assert_status(result, 0);
    assert_contains(result.out, "Sheets that meet the specification: 2 of 2");
    assert_int_equal(count_files("out"), 3);
    assert_string_equal(fates(LARGE), "kept,eliminated size.min_area,eliminated keep");
    assert_string_equal(fates(SMALL), "kept,eliminated series,eliminated series");
    assert_replays(SMALL, "ponds");
    assert_contains(run_perkal("explain", SMALL, "--feature", "ponds:2").out, "1:100000");

    const char *stored = query_text(LARGE, "SELECT rules FROM perkal_run");
    assert_contains(stored, "min_area: 10mm2");
    assert_null(strstr(stored, "series"));
    const char *page = read_file("out/index.html");
    assert_contains(page, "<h2>1:200,000</h2><a href=\"200000.gpkg\">");
    assert_contains(page, "<svg");
    assert_contains(page, "&#60;b&#62;Ponds");
}

static void a_network_stays_connected(void **state) {
    (void)state;
    write_features("in.gpkg", "roads", {"LINESTRING (0 0, 2000 0)", "ab=both"},
                   {"LINESTRING (2000 0, 3000 2000, 4000 0)", "ab=first"},
                   {"LINESTRING (2000 0, 4000 0)", "ab=second"},
                   {"LINESTRING (2000 0, 3000 -3000, 4000 0)", "ab=second"},
                   {"LINESTRING (4000 0, 6000 0)", "ab=both"},
                   {"LINESTRING (6000 0, 8000 0)", "ab=second"},
                   {"LINESTRING (8000 0, 9900 0)", "ab=both"});
    command_result result = series("series:\n"
                                   "- {scale: 100k, layers: {roads: {keep: ab <> 'second'}}}\n"
                                   "- {scale: 200k, layers: {roads: {keep: ab <> 'first'}}}\n");
    assert_status(result, 0);
    /* The shorter way returns; the piece that was apart before stays apart. */
    assert_string_equal(query_text(SMALL, "SELECT group_concat(fid) FROM roads"), "1,3,5,7");
    assert_contains(result.err, "would fall apart without them: 1");
}

static void a_derived_sheet_is_judged_against_the_source(void **state) {
    (void)state;
    rng random = {3};
    write_shapes("in.gpkg", "land", random_archipelago(&random, 4, 1500, 40));
    assert_status(series("layers: {land: {derive_from: previous}}\n"
                         "series: [{scale: 400k}, {scale: 1M}]"),
                  0);
    const char *sheet = "out/1000000.gpkg";
    assert_true(count_rows(sheet, "perkal_states WHERE operator = 'inherit'") > 0);
    const char *source = "SELECT group_concat(feature_id || hex(geom)) FROM perkal_source";
    assert_string_equal(query_text(sheet, source), query_text("out/400000.gpkg", source));
    const char *shift = "SELECT value_after FROM perkal_quality WHERE check_name = 'shift'";
    assert_true(query_number(sheet, shift) <= 0.25);
    run_perkal("audit", "in.gpkg", sheet, "--scale", "1M", "-o", "audit.gpkg");
    assert_true(fabs(query_number(sheet, shift) - query_number("audit.gpkg", shift)) < 1e-6);
    assert_replays(sheet, "land");
}

static void merges_and_collapses_are_not_drops(void **state) {
    (void)state;
    write_features("in.gpkg", "blocks", {"POLYGON ((0 0, 900 0, 900 900, 0 900, 0 0))", NULL},
                   {"POLYGON ((950 0, 1500 0, 1500 900, 950 900, 950 0))", NULL},
                   {"POLYGON ((4000 0, 4100 0, 4100 100, 4000 100, 4000 0))", NULL});
    write_file("r.yaml", "layers:\n"
                         "  towns:\n"
                         "    from: blocks\n"
                         "    merge: {within: 1mm}\n"
                         "    constraints: {size: {min_area: 4mm2, too_small: {to_point: dots}}}\n"
                         "  dots:\n"
                         "series: [{scale: 100k}, {scale: 200k}]\n");
    static const char *const origins[] = {"derive_from=source", "derive_from=previous"};
    for (size_t i = 0; i < 2; i++) {
        assert_status(run_perkal("series", "in.gpkg", "--rules", "r.yaml", "-o", "out", "--strict",
                                 "--overwrite", "--set", origins[i]),
                      0);
        assert_string_equal(fates(SMALL), "kept,merged merge.within,collapsed size.too_small");
        assert_int_equal(count_rows(SMALL, "dots"), 1);
        assert_int_equal(count_rows(SMALL, "perkal_states WHERE operator = 'merge'"), i == 0);
        assert_replays(SMALL, "towns");
        assert_replays(SMALL, "dots");
    }
}

static void an_entry_beats_the_layers_and_a_flag_beats_it(void **state) {
    (void)state;
    write_ponds();
    write_file("r.yaml", "layers: {ponds: {constraints: {size: {min_area: 1mm2}}}}\n"
                         "series: [{scale: 100k, constraints: {size: {min_area: 10mm2}}}]\n");
    command_result result =
        run_perkal("series", "in.gpkg", "--rules", "r.yaml", "-o", "out", "--json");
    assert_contains(result.out, "{\"index\":\"out/index.html\",\"met\":true,\"sheets\":[");
    assert_int_equal(count_rows(LARGE, "ponds"), 2);
    assert_status(run_perkal("series", "in.gpkg", "--rules", "r.yaml", "-o", "out"), 2);
    assert_status(run_perkal("series", "in.gpkg", "--rules", "r.yaml", "-o", "out", "--overwrite",
                             "--set", "constraints.size.min_area=2mm2"),
                  0);
    assert_int_equal(count_rows(LARGE, "ponds"), 3);
    assert_status(run_perkal("series", "in.gpkg", "--rules", "r.yaml", "-o", "strict", "--strict",
                             "--set", "layers.ponds.domains.kind=[lake]", "--set",
                             "checks.domains.binding=true"),
                  1);
}

static void a_bad_last_entry_leaves_nothing(void **state) {
    (void)state;
    write_ponds();
    command_result result =
        series("series:\n- scale: 100k\n- {scale: 200k, layers: {ponds: {keep: depth > 2}}}");
    assert_status(result, 2);
    assert_contains(result.err, "r.yaml:3:40: condition on layer 'ponds': no such column: depth");
    assert_contains(series("scale: 100k").err, "the rules have no series");
    assert_false(file_exists("out"));
}

static void a_track_that_was_merged_does_not_return(void **state) {
    (void)state;
    write_features("in.gpkg", "rails", {"LINESTRING (0 0, 1000 0)", "use=main"},
                   {"LINESTRING (1000 0, 1100 10, 2900 10, 3000 0)", "use=main"},
                   {"LINESTRING (1000 0, 1100 -8, 2900 -8, 3000 0)", "use=main"},
                   {"LINESTRING (3000 0, 4000 0)", "use=main"});
    assert_status(
        series("constraints: {density: {min_mesh: 4mm2}}\n"
               "series: [{scale: 100k}, {scale: 200k, layers: {rails: {keep: fid <> 3}}}]"),
        0);
    assert_string_equal(fates(LARGE), "kept,merged density.collapse,merged density.collapse,kept");
    assert_string_equal(fates(SMALL), "kept,merged density.collapse,eliminated keep,kept");
    assert_int_equal(count_rows(SMALL, "rails"), count_rows(LARGE, "rails"));
    assert_int_equal(count_rows(SMALL, "perkal_violations WHERE binding"), 0);
    assert_replays(SMALL, "rails");
}

static void made_layers_and_fields_reach_every_sheet(void **state) {
    (void)state;
    write_ponds();
    write_features("in.gpkg", "dams",
                   {"POLYGON ((950 0, 1500 0, 1500 900, 950 900, 950 0))", "kind=dam"});
    assert_status(series("layers:\n"
                         "  water:\n"
                         "    from: [ponds, dams]\n"
                         "    fields: {rename: {kind: type}, compute: {n: 1}, combine: {n: sum}}\n"
                         "    keep: type <> 'basin'\n"
                         "    merge: {within: 1mm}\n"
                         "series:\n"
                         "- {scale: 100k, constraints: {size: {min_area: 10mm2}}}\n"
                         "- {scale: 200k, layers: {water: {fields: {drop: [type]}}}}\n"),
                  0);
    assert_string_equal(query_text(LARGE, "SELECT group_concat(type || n) FROM water"), "lake2");
    assert_string_equal(query_text(SMALL, "SELECT group_concat(n) FROM water"), "2");
    assert_string_equal(fates(SMALL), "kept,eliminated series,eliminated keep,merged merge.within");
    assert_replays(SMALL, "water");
    assert_contains(read_file("out/index.html"), "data-layer=\"water\"");
    assert_status(run_perkal("report", SMALL, "-o", "sheet.svg"), 0);
    assert_contains(read_file("sheet.svg"), "printed at 100%<");

    /* A member's value will not do where the rules ask for the sum. */
    write_file("a.yaml", "scale: 200k\n"
                         "layers: {water: {from: [ponds, dams], merge: {within: 1mm},\n"
                         "                 fields: {compute: {n: 2}, combine: {n: sum}}}}\n");
    command_result audit = run_perkal("audit", "in.gpkg", SMALL, "--rules", "a.yaml");
    assert_contains(audit.out, "n is 2: not what combine asks for");
    assert_null(strstr(audit.out, "could not run"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(what_is_dropped_stays_away),
        sandbox_test(a_network_stays_connected),
        sandbox_test(a_derived_sheet_is_judged_against_the_source),
        sandbox_test(merges_and_collapses_are_not_drops),
        sandbox_test(an_entry_beats_the_layers_and_a_flag_beats_it),
        sandbox_test(a_bad_last_entry_leaves_nothing),
        sandbox_test(a_track_that_was_merged_does_not_return),
        sandbox_test(made_layers_and_fields_reach_every_sheet),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
