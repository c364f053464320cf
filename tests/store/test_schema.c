/* The map's layers and fields as the rules make them from the input's, from outside. */
#include <string.h>

#include "support/command.h"
#include "support/layers.h"
#include "support/query.h"

static void write_input(void) {
    write_features("in.gpkg", "roads", {"LINESTRING (0 0, 3000 0)", "class=trunk;name=A1;lanes=4"},
                   {"LINESTRING (0 1000, 2000 1000)", "class=primary;name=A2;lanes=2"},
                   {"LINESTRING (0 2000, 1000 2000)", "class=track;name=Lane;lanes=1"});
    write_features("in.gpkg", "rails", {"LINESTRING (0 3000, 4000 3000)", "class=rail;lanes=1.5"});
    write_features("in.gpkg", "towns",
                   {"POLYGON ((0 5000, 900 5000, 900 5900, 0 5900, 0 5000))", "name=Aby;people=9"});
}

static command_result generalize(const char *layers) {
    write_file("rules.yaml", text_of("scale: 1:50000\nlayers:\n%s", layers));
    return run_perkal("generalize", "in.gpkg", "--rules", "rules.yaml", "-o", "map.gpkg");
}

static const char *listed(const char *value, const char *rows) {
    return query_text(
        "map.gpkg",
        text_of("SELECT group_concat(v, ' ') FROM (SELECT %s AS v FROM %s)", value, rows));
}

static const char *fields_of(const char *layer) {
    return listed("name", text_of("pragma_table_info('%s') WHERE cid > 1", layer));
}

static const char TRANSPORT[] =
    "  transport:\n"
    "    from: [roads, rails]\n"
    "    keep: kind <> 'track' and km > 0\n"
    "    rank: {field: kind, order: [main, rail]}\n"
    "    overrides: [{where: km > 2.5, priority: 1}]\n"
    "    domains: {kind: [main, rail]}\n"
    "    fields:\n"
    "      rename: {class: kind}\n"
    "      compute:\n"
    "        km: perkal_length / 1000\n"
    "        label: coalesce(name, perkal_layer) || ':' || cast(km as integer)\n"
    "        name: upper(name)\n"
    "      reclassify: {kind: {main: [trunk, primary]}}\n"
    "      keep: [label, kind, name, lanes]\n"
    "  tracks: {from: roads, keep: class = 'track', fields: {drop: [lanes, uid]}}\n";

static void layers_are_joined_split_and_given_fields(void **state) {
    (void)state;
    write_input();
    assert_status(generalize(TRANSPORT), 0);
    assert_string_equal(listed("name", "perkal_layers"), "transport tracks");
    assert_string_equal(fields_of("transport"), "label kind name lanes");
    assert_string_equal(listed("label", "transport"), "A1:3 A2:2 rails:4");
    assert_string_equal(listed("kind", "transport"), "main main rail");
    assert_string_equal(listed("lanes", "transport"), "4.0 2.0 1.5");
    assert_string_equal(fields_of("tracks"), "class name");
    assert_string_equal(listed("fid || name", "tracks"), "3Lane");
    assert_string_equal(listed("feature_id || '=' || input_layer || input_feature_id || fate",
                               "perkal_lineage WHERE layer = 'transport'"),
                        "1=roads1kept 2=roads2kept 3=roads3eliminated 4=rails1kept");
    assert_int_equal(count_rows("map.gpkg", "perkal_lineage WHERE layer = 'tracks'"), 3);
}

static void such_a_map_is_audited_and_replayed(void **state) {
    (void)state;
    write_input();
    assert_status(generalize(TRANSPORT), 0);
    assert_status(
        run_perkal("audit", "in.gpkg", "map.gpkg", "--rules", "rules.yaml", "-o", "a.gpkg"), 0);
    assert_int_equal(count_rows("a.gpkg", "perkal_violations"), 0);
    assert_int_equal(count_rows("a.gpkg", "perkal_links WHERE matched_by = 'lineage'"), 4);
    assert_status(run_perkal("audit", "map.gpkg", "--rules", "rules.yaml"), 0);
    assert_status(run_perkal("replay", "in.gpkg", "--history", "map.gpkg", "-o", "again.gpkg"), 0);
    assert_status(run_perkal("report", "map.gpkg", "-o", "map.html"), 0);
    const char *all = "SELECT group_concat(fid || hex(geom) || label || kind) FROM transport";
    assert_string_equal(query_text("again.gpkg", all), query_text("map.gpkg", all));
}

static void computed_fields_take_the_type_of_their_values(void **state) {
    (void)state;
    write_input();
    assert_status(generalize("  roads:\n    fields:\n      keep: [a, b, c, lanes]\n"
                             "      compute: {a: lanes * 2, b: 1.0 * lanes / sum(lanes) over (),\n"
                             "                c: \"iif(lanes > 1, lanes, 'one')\"}\n"
                             "      reclassify: {lanes: {2: [1, 2]}}\n"),
                  0);
    assert_string_equal(listed("type", "pragma_table_info('roads') WHERE cid > 1"),
                        "INTEGER REAL TEXT INTEGER");
    assert_string_equal(listed("a || '/' || round(b * 7) || '/' || c || '/' || lanes", "roads"),
                        "8/4.0/4/4 4/2.0/2/2 2/1.0/one/2");
}

static void a_layer_that_receives_features_is_created(void **state) {
    (void)state;
    write_input();
    assert_status(generalize("  towns: {constraints: {size: {too_small: {to_point: dots}}}}\n"
                             "  dots: {fields: {drop: [uid]}}\n"),
                  0);
    assert_string_equal(fields_of("dots"), "name people");
    assert_int_equal(count_rows("map.gpkg", "dots"), 0);
}

static void an_added_feature_has_its_origins_values_but_no_key(void **state) {
    (void)state;
    write_features(
        "in.gpkg", "towns", {"POLYGON Z ((0 0 7, 900 0 7, 900 900 7, 0 900 7, 0 0 7))", "name=Aby"},
        {"POLYGON Z ((2000 0 5, 2020 0 5, 2020 20 5, 2000 20 5, 2000 0 5))", "name=Bea"});
    command_result result =
        generalize("  towns: {constraints: {size: {too_small: {to_point: dots}}}}\n  dots:\n");
    assert_status(result, 0);
    assert_contains(result.out, "1 collapsed");
    assert_string_equal(listed("name || quote(uid)", "dots"), "BeaNULL");
    assert_string_equal(
        listed("geometry_type_name || z", "gpkg_geometry_columns WHERE table_name = 'dots'"),
        "POINT1");
    assert_string_equal(
        listed("layer || fate || origin_layer || origin_feature_id", "perkal_additions"),
        "dotskepttowns2");
    assert_status(run_perkal("audit", "in.gpkg", "map.gpkg", "--rules", "rules.yaml"), 0);
    assert_status(run_perkal("replay", "in.gpkg", "--history", "map.gpkg", "-o", "again.gpkg"), 0);
    const char *all = "SELECT fid || hex(geom) || name FROM dots";
    assert_string_equal(query_text("again.gpkg", all), query_text("map.gpkg", all));
}

static void a_sum_survives_a_collapse(void **state) {
    (void)state;
    write_features("in.gpkg", "towns", {"POLYGON ((0 0, 20 0, 20 20, 0 20, 0 0))", "people=3"},
                   {"POLYGON ((25 0, 45 0, 45 20, 25 20, 25 0))", "people=4"});
    assert_status(
        generalize("  towns:\n    merge: {within: 1mm}\n"
                   "    fields: {combine: {people: sum}}\n"
                   "    constraints: {size: {min_area: 4mm2, too_small: {to_point: dots}}}\n"
                   "  dots:\n"),
        0);
    assert_string_equal(listed("people", "dots"), "7");
}

/* The sliver's ground goes to the larger neighbour. */
static void merged_values_combine_as_the_rules_say(void **state) {
    (void)state;
    write_features(
        "in.gpkg", "plots",
        {"POLYGON ((990 0, 1000 0, 1000 20, 990 20, 990 0))", "name=b;n=10;h=5000.5"},
        {"POLYGON ((0 0, 990 0, 990 20, 1000 20, 1000 1000, 0 1000, 0 0))", "name=a;n=5;h=0.5"});
    assert_between(
        generalize(
            "  plots:\n    constraints: {size: {too_small: eliminate}}\n    fields:\n"
            "      compute: {names: name, same: name, low: n, high: n}\n"
            "      combine: {n: sum, h: mean, names: list, same: common, low: min, high: max}\n")
            .status,
        0, 1);
    const char *row =
        "SELECT format('%s %d %.3f %s %s %d %d', name, n, h, names, quote(same), low, "
        "high) FROM plots";
    assert_string_equal(query_text("map.gpkg", row), "a 15 1.500 a; b NULL 5 10");
    assert_status(run_perkal("replay", "in.gpkg", "--history", "map.gpkg", "-o", "again.gpkg"), 0);
    assert_string_equal(query_text("again.gpkg", row), query_text("map.gpkg", row));
    run_perkal("audit", "in.gpkg", "map.gpkg", "--rules", "rules.yaml", "-o", "a.gpkg");
    const char *passed = "perkal_quality WHERE check_name = 'attributes' AND verdict = 'pass'";
    assert_int_equal(count_rows("map.gpkg", passed), 1);
    assert_int_equal(count_rows("a.gpkg", passed), 1);
}

static void assert_refused(const char *layer, const char *cause) {
    command_result result = generalize(text_of("  %s\n", layer));
    require(result.status == 2 && strstr(result.err, "rules.yaml:3:") && strstr(result.err, cause),
            "%s gave %d: %s", layer, result.status, result.err);
    assert_false(file_exists("map.gpkg"));
}

static void slips_are_refused_with_their_place(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"ways: {from: [roads, rals]}", "the input has no layer 'rals'"},
        {"perkal_run: {from: roads}", "reserved"},
        {"roads: {fields: {keep: [nam]}}", "no field 'nam'"},
        {"roads: {fields: {rename: {name: class}}}", "has a field 'class' already"},
        {"roads: {fields: {compute: {x: lane + 1}}}", "no such column: lane"},
        {"roads: {fields: {compute: {x: sum(lanes)}}}", "a value for each feature"},
        {"roads: {fields: {reclassify: {class: {a: [x], b: [x]}}}}", "in the class 'a' already"},
        {"roads: {fields: {combine: {name: sum}}}", "sum needs numbers"},
        {"towns: {constraints: {size: {too_small: {to_point: dots}}}}", "no layer 'dots'"}};
    write_input();
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refused(cases[i][0], cases[i][1]);
}

static void sql_only_reads_and_comes_to_an_end(void **state) {
    (void)state;
    const char *many = "roads";
    for (int i = 0; i < 24; i++)
        many = text_of("%s, roads r%d", many, i);
    const char *const cases[][2] = {
        {"1) FROM roads; ATTACH 'other.db' AS other; SELECT (1", "syntax error"},
        {"load_extension('none')", "not authorized"},
        {"(WITH RECURSIVE n AS (SELECT 1 UNION ALL SELECT 1 FROM n) SELECT count(*) FROM n)",
         "not authorized"},
        {"hex(zeroblob(100000000))", "too big"},
        {text_of("(SELECT count(*) FROM %s)", many), "too much work"}};
    write_input();
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refused(text_of("roads: {fields: {compute: {x: \"%s\"}}}", cases[i][0]),
                       cases[i][1]);
    assert_int_equal(count_files("."), 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(layers_are_joined_split_and_given_fields),
        sandbox_test(such_a_map_is_audited_and_replayed),
        sandbox_test(computed_fields_take_the_type_of_their_values),
        sandbox_test(a_layer_that_receives_features_is_created),
        sandbox_test(an_added_feature_has_its_origins_values_but_no_key),
        sandbox_test(a_sum_survives_a_collapse),
        sandbox_test(merged_values_combine_as_the_rules_say),
        sandbox_test(slips_are_refused_with_their_place),
        sandbox_test(sql_only_reads_and_comes_to_an_end)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
