/* Data as agencies publish it, and exports, through the command. */
#include <cpl_string.h>
#include <string.h>

#include "support/command.h"
#include "support/jobs.h"
#include "support/layers.h"
#include "support/query.h"

#define generalize(...) run_perkal("generalize", "--scale", "1:100000", __VA_ARGS__)
#define LINE(y) "\"LINESTRING (500000 " y ",505000 " y ")\""

static const char GREEK[] = "Περιστέρα";
static const char GREEK_CP1253[] = "\xD0\xE5\xF1\xE9\xF3\xF4\xDD\xF1\xE1";

static void write_islands(const char *first_id, const char *second_id) {
    write_file("in.geojson",
               text_of("{\"type\": \"FeatureCollection\", \"name\": \"isles\", \"crs\": {\"type\": "
                       "\"name\", \"properties\": {\"name\": \"EPSG:2100\"}}, \"features\": ["
                       "{\"type\": \"Feature\", \"id\": %s, \"properties\": {\"name\": \"%s\", "
                       "\"big\": 9007199254740993, \"dry\": true, \"day\": \"2020-03-14\", "
                       "\"order by \\\"x\\\"\": [1, 2]}, \"geometry\": {\"type\": \"LineString\", "
                       "\"coordinates\": [[500000, 4300000, 1], [505000, 4300000, 2]]}},"
                       "{\"type\": \"Feature\", \"id\": %s, \"properties\": {\"name\": null}, "
                       "\"geometry\": {\"type\": \"LineString\", "
                       "\"coordinates\": [[500000, 4310000, 1], [505000, 4310000, 2]]}}]}",
                       first_id, GREEK, second_id));
}

static void attributes_and_ids_come_out_as_they_went_in(void **state) {
    (void)state;
    write_islands("9007199254740993", "0");
    assert_status(generalize("in.geojson", "-o", "a.gpkg"), 0);
    assert_string_equal(query_text("a.gpkg", "SELECT fid || name || big || dry || day || "
                                             "\"order by \"\"x\"\"\" FROM isles WHERE fid > 0"),
                        "9007199254740993Περιστέρα900719925474099312020-03-14[1,2]");
    assert_int_equal(count_rows("a.gpkg", "isles WHERE fid = 0 AND name IS NULL AND dry IS NULL"),
                     1);
    write_islands("\"way/1\"", "\"way/2\"");
    assert_status(generalize("in.geojson", "-o", "b.geojson"), 0);
    assert_string_equal(
        query_text("a.gpkg", text_of("SELECT json_extract('%s', '$.features[1].id', "
                                     "'$.features[0].properties.dry', "
                                     "'$.features[0].properties.day')",
                                     read_file("b.geojson"))),
        "[\"way/2\",true,\"2020-03-14\"]");
}

static void every_export_is_an_input_again(void **state) {
    (void)state;
    static const char *const extensions[] = {"shp", "zip", "geojson", "fgb", "gml", "csv"};
    write_islands("70", "80");
    for (size_t i = 0; i < COUNT_OF(extensions); i++) {
        const char *map = text_of("%s.%s", extensions[i], extensions[i]);
        command_result made = generalize("in.geojson", "-o", map);
        assert_status(made, 0);
        assert_contains(made.err, text_of("its history is in %s.gpkg", map));
        assert_int_equal(count_rows(text_of("%s.gpkg", map), "perkal_lineage"), 2);
        assert_status(generalize(map, "-o", "again.gpkg", "--overwrite"), 0);
        const char *layer = query_text("again.gpkg", "SELECT layer FROM perkal_lineage");
        assert_string_equal(
            query_text("again.gpkg", text_of("SELECT name || big FROM %s WHERE fid = 70", layer)),
            "Περιστέρα9007199254740993");
    }
}

static void a_code_page_is_declared_or_given(void **state) {
    (void)state;
    write_islands("1", "2");
    convert("in.geojson", "old.shp", "-select name -dim XYZM -lco ENCODING=CP1253");
    assert_status(generalize("old.shp", "-o", "a.gpkg"), 0);
    assert_string_equal(query_text("a.gpkg", "SELECT name FROM old"), GREEK);
    assert_int_equal(count_rows("a.gpkg", "gpkg_geometry_columns WHERE z = 1 AND m = 1 AND "
                                          "table_name = 'old'"),
                     1);
    assert_int_equal(VSIUnlink("old.cpg"), 0);
    command_result refused = generalize("old.shp", "-o", "b.gpkg");
    assert_status(refused, 2);
    assert_contains(refused.err, "field 'name' of feature 0 is not UTF-8");
    assert_contains(generalize("old.shp", "-o", "b.gpkg", "--encoding", "greeek").err, "not known");
    command_result made = generalize("old.shp", "-o", "b.geojson", "--encoding", "CP1253");
    assert_contains(read_file("b.geojson"), GREEK);
    assert_contains(made.err, "GeoJSON cannot hold M");
}

static void csv_keeps_codes_and_finds_numbers(void **state) {
    (void)state;
    write_file("t.csv", text_of("code;people;%s;geometry\r\n007;1200;%s;" LINE(
                                    "4300000") "\r\n"
                                               "10;900;;" LINE("4310000") "\r\n",
                                GREEK_CP1253, GREEK_CP1253));
    assert_status(generalize("t.csv", "-o", "a.gpkg", "--encoding", "CP1253", "--set",
                             "layers.t.keep=people > 950"),
                  0);
    assert_string_equal(query_text("a.gpkg", "SELECT group_concat(code || Περιστέρα) FROM t"),
                        "007Περιστέρα");
}

static void reading_leaves_no_side_file(void **state) {
    (void)state;
    write_islands("1", "2");
    convert("in.geojson", "in.gml", "-f GML -select name -dsco XSISCHEMA=OFF");
    assert_status(generalize("in.gml", "-o", "a.gpkg"), 0);
    assert_int_equal(count_files("."), 3);
}

static void an_export_is_whole_or_absent(void **state) {
    (void)state;
    write_features("in.gpkg", "a/b", {"LINESTRING (0 0, 9000 0)", "a_rather_long_name=1"});
    write_features("in.gpkg", "towns", {"POINT (0 5000)", NULL});
    write_file("map_towns.dbf", "mine");
    assert_contains(generalize("in.gpkg", "-o", "map.shp").err, "map_towns.dbf: already exists");
    assert_int_equal(count_files("."), 2);
    command_result made = generalize("in.gpkg", "-o", "map.shp", "--overwrite");
    assert_contains(made.err, "map_a_b.shp, map_towns.shp");
    assert_contains(made.err, "'a_rather_long_name' is written as 'a_rather_l'");
    size_t files = count_files(".");
    assert_contains(generalize("map_towns.shp", "-o", "map_towns.csv", "--overwrite").err,
                    "map_towns.prj: is also an input");
    write_features("in.gpkg", "mixed", {"POINT (0 9000)", NULL},
                   {"LINESTRING (0 7000, 9000 7000)", NULL});
    assert_status(generalize("in.gpkg", "-o", "other.shp"), 2);
    assert_int_equal(count_files("."), files);
    assert_status(generalize("in.gpkg", "-o", "map.kml"), 0);
    assert_contains(read_file("map.kml"), "<name>towns</name>");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(attributes_and_ids_come_out_as_they_went_in),
        sandbox_test(every_export_is_an_input_again),
        sandbox_test(a_code_page_is_declared_or_given),
        sandbox_test(csv_keeps_codes_and_finds_numbers),
        sandbox_test(reading_leaves_no_side_file),
        sandbox_test(an_export_is_whole_or_absent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
