/* Inputs other than CSV: what is read, what is said of the rest, and that none is ever touched. */
#include <cpl_vsi.h>
#include <sqlite3.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/command.h"
#include "support/jobs.h"
#include "support/layers.h"
#include "support/query.h"

#define FEATURE(id, properties)                                                                    \
    "{\"type\": \"Feature\", \"id\": " id ", \"properties\": {" properties "}, \"geometry\": "     \
    "{\"type\": \"Point\", \"coordinates\": [9, 45]}}"
#define COLLECTION(features) "{\"type\": \"FeatureCollection\", \"features\": [" features "]}"

static void write_map(void) {
    write_features("in.gpkg", "roads", {"LINESTRING (0 0, 9000 0)", "class=main"},
                   {"LINESTRING (0 3000, 9000 3000)", "class=track"});
    write_features("in.gpkg", "towns", {"POINT (0 6000)", NULL});
}

static void pack(const char *packed, const char *file) {
    struct stat about;
    assert_int_equal(stat(file, &about), 0);
    VSILFILE *out = VSIFOpenL(packed, "wb");
    assert_int_equal(VSIFWriteL(read_file(file), (size_t)about.st_size, 1, out), 1);
    assert_int_equal(VSIFCloseL(out), 0);
}

static const char *layers_of(const char *map) {
    return query_text(map, "SELECT group_concat(name, ' ') FROM perkal_layers");
}

static const char *virtual_layer(const char *name, const char *source) {
    return text_of("<OGRVRTLayer name='%s'><SrcDataSource relativeToVRT='1'>%s</SrcDataSource>"
                   "</OGRVRTLayer>",
                   name, source);
}

static void no_input_is_replaced_however_it_is_named(void **state) {
    (void)state;
    write_map();
    assert_int_equal(mkdir("d", S_IRWXU) + mkdir("v", S_IRWXU), 0);
    convert("in.gpkg", "d/roads.csv", "-f CSV -lco GEOMETRY=AS_WKT -lco CREATE_CSVT=YES roads");
    pack("/vsizip/z.zip/in.gpkg", "in.gpkg");
    write_file("v/inner.vrt", text_of("<OGRVRTDataSource><OGRVRTUnionLayer name='u'>%s"
                                      "</OGRVRTUnionLayer></OGRVRTDataSource>",
                                      virtual_layer("roads", "../in.gpkg")));
    const char *outer =
        text_of("<OGRVRTDataSource>%s</OGRVRTDataSource>", virtual_layer("u", "v/inner.vrt"));
    write_file("outer.vrt", outer);
    const char *const pairs[][2] = {
        {"GPKG:in.gpkg:roads", "in.gpkg"},
        {"outer.vrt", "in.gpkg"},
        {"<OGRVRTDataSource><OGRVRTLayer name='roads'><SrcDataSource>in.gpkg</SrcDataSource>"
         "</OGRVRTLayer></OGRVRTDataSource>",
         "in.gpkg"},
        {"/vsizip/z.zip/in.gpkg", "z.zip"},
        {"/vsizip/{z.zip}/in.gpkg", "z.zip"},
        {"d", "d/roads.csv"},
        {"CSV:d/roads.csv", "d/roads.csv"},
        {"d/roads.csv", "d/roads.shp"}}; /* by its .prj */
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        assert_refused(generalize_to(pairs[i][0], pairs[i][1]), "is also an input");
    assert_refused(
        generalize_with(
            (pk_job){.crs = "d/roads.prj", .layers = (const char *[]){"roads"}, .layer_count = 1},
            "in.gpkg", "d/roads.shp", ""),
        "roads.prj: is also an input");
    assert_int_equal(count_files("d"), 3);
    assert_done(generalize_to("outer.vrt", "map.gpkg"));
}

static void nothing_is_written_beside_an_input(void **state) {
    (void)state;
    write_map();
    assert_int_equal(mkdir("d", S_IRWXU), 0);
    convert("in.gpkg", "d/a.gml", "-f GML -dsco XSISCHEMA=OFF roads");
    convert("in.gpkg", "d/b.shp", "roads");
    assert_int_equal(unlink("d/b.shx"), 0);
    pack("/vsigzip/d/c.gml.gz", "d/a.gml");
    write_file("d/a.vrt",
               text_of("<OGRVRTDataSource>%s</OGRVRTDataSource>", virtual_layer("roads", "a.gml")));
    assert_done(generalize_to("in.gpkg", "d/logged.gpkg"));
    sqlite3 *database = NULL;
    sqlite3_open("d/logged.gpkg", &database);
    sqlite3_exec(database, "PRAGMA journal_mode = WAL", NULL, NULL, NULL);
    sqlite3_close(database);
    size_t files = count_files("d");
    static const char *const inputs[] = {"d/a.vrt", "d/b.shp", "d/c.gml.gz", "d/logged.gpkg"};
    for (size_t i = 0; i < COUNT_OF(inputs); i++) {
        assert_done(generalize_to(inputs[i], "map.gpkg"));
        assert_int_equal(count_rows("map.gpkg", i == 1 ? "b" : "roads"), 2);
    }
    assert_status(run_perkal("report", "d/logged.gpkg", "-o", "map.svg"), 0);
    assert_int_equal(count_files("d"), files);
}

static void what_a_folder_or_an_archive_leaves_out_is_named(void **state) {
    (void)state;
    write_map();
    assert_int_equal(mkdir("d", S_IRWXU), 0);
    convert("in.gpkg", "d/places.gpkg", "towns");
    assert_done(generalize_to("d", "map.gpkg"));
    assert_string_equal(layers_of("map.gpkg"), "towns");
    convert("in.gpkg", "d/a.shp", "roads");
    convert("in.gpkg", "d/b.shp", "towns");
    assert_int_equal(unlink("d/b.shx"), 0);
    assert_warned(generalize_to("d", "map.gpkg"), "given as inputs too: places.gpkg");
    assert_string_equal(layers_of("map.gpkg"), "a b");
    pack("/vsizip/z.zip/sub/in.gpkg", "in.gpkg");
    pack("/vsizip/z.zip/walk.gpx", "d/a.prj");
    assert_warned(generalize_to("z.zip", "map.gpkg"), "given as inputs too: walk.gpx");
}

static void damage_is_told(void **state) {
    (void)state;
    write_map();
    convert("in.gpkg", "a.shp", "roads");
    convert("in.gpkg", "b.shp", "-limit 1 roads");
    assert_int_equal(rename("a.dbf", "b.dbf"), 0);
    assert_warned(generalize_to("a.shp", "map.gpkg"), "its .dbf is missing");
    assert_warned(generalize_to("b.shp", "map.gpkg"), "1 shapes, but 2 rows");
    pack("/vsigzip/in.gpkg.gz", "in.gpkg");
    assert_done(generalize_to("in.gpkg.gz", "map.gpkg"));
    assert_int_equal(truncate("in.gpkg.gz", 2000), 0);
    assert_refused(generalize_to("in.gpkg.gz", "map.gpkg"), "cut short");
    write_file("t.geojson", COLLECTION("\n" FEATURE("1", "") "\n" FEATURE("2", "")));
    assert_refused(generalize_to("t.geojson", "map.gpkg"), "JSON syntax error. At line 3");
    write_file("t.geojson", COLLECTION(FEATURE("7", "") "," FEATURE("\"12a\"", "")));
    assert_warned(generalize_to("t.geojson", "map.gpkg"), "such as '12a', which becomes 12");
    write_file("t.geojson", COLLECTION(FEATURE("7", "") ", null"));
    assert_warned(generalize_to("t.geojson", "map.gpkg"), "1 of the 2 elements");
    write_file("t.geojson",
               COLLECTION(FEATURE("\"a\\\"]\"", "\"p\": {\"id\": 3}") "," FEATURE("5", "")));
    assert_null(strstr(generalize_to("t.geojson", "map.gpkg").warnings, "t.geojson: layer 't':"));
}

static void what_gdal_drops_from_kml_is_told(void **state) {
    (void)state;
    write_file("t.kml", "<kml xmlns='http://www.opengis.net/kml/2.2'><Document><Placemark>"
                        "<ExtendedData><SchemaData schemaUrl='#s'><SimpleData name='depth'>3"
                        "</SimpleData></SchemaData></ExtendedData><Point><coordinates>9,1,45,2"
                        "</coordinates></Point></Placemark><NetworkLink><name>more</name>"
                        "</NetworkLink></Document></kml>");
    outcome made = generalize_to("t.kml", "map.gpkg");
    assert_warned(made, "such as 'depth'");
    assert_warned(made, "as in '9,1,45,2'");
    assert_warned(made, "not followed, such as 'more'");
}

static const char *kept_by(const char *condition) {
    assert_done(generalize_with((pk_job){0}, "t.geojson", "map.gpkg",
                                text_of("layers: {t: {keep: \"%s\"}}", condition)));
    return query_text("map.gpkg", "SELECT group_concat(fid) FROM t");
}

static void times_with_a_zone_work_in_conditions(void **state) {
    (void)state;
    /* clang-format off */
    write_file("t.geojson", COLLECTION(FEATURE("1", "\"at\": \"2020-03-14T10:00:00Z\"") ","
                                       FEATURE("2", "\"at\": \"2020-03-14T13:00:00+05:30\"") ","
                                       FEATURE("3", "\"at\": \"2019-12-31T23:00:00-02:00\"")));
    /* clang-format on */
    assert_string_equal(kept_by("date(at) >= '2020-01-01'"), "1,2,3");
    assert_string_equal(kept_by("at >= '2020-01-01'"), "1,2");
    assert_string_equal(kept_by("at > '2020-03-14 12:00'"), "2");
    assert_string_equal(kept_by("at > '2020-03-14T09:00:00Z'"), "1");
}

static void a_track_is_read_without_its_repeated_vertices(void **state) {
    (void)state;
    write_file("t.gpx", "<gpx version='1.1' creator='t'><trk><trkseg><trkpt lat='45' lon='9'/>"
                        "<trkpt lat='45.1' lon='9'/></trkseg></trk></gpx>");
    assert_done(generalize_to("t.gpx", "map.gpkg"));
    assert_string_equal(layers_of("map.gpkg"), "waypoints routes tracks");
    pk_job job = {.layers = (const char *[]){"track_points"}, .layer_count = 1};
    assert_done(generalize_with(job, "t.gpx", "map.gpkg", ""));
    assert_int_equal(count_rows("map.gpkg", "track_points"), 2);
}

static void osm_is_read_as_an_editor_saves_it(void **state) {
    (void)state;
    write_file("t.osm", "<?xml version='1.0'?><osm version='0.6'><node id='9' lat='45' lon='9'>"
                        "<tag k='place' v='town'/></node><node id='2' lat='45.1' lon='9'/>"
                        "<way id='1'><nd ref='9'/><nd ref='2'/><tag k='highway' v='path'/></way>"
                        "</osm>");
    assert_done(generalize_to("t.osm", "map.gpkg"));
    assert_int_equal(count_rows("map.gpkg", "points WHERE place = 'town'"), 1);
    assert_int_equal(count_rows("map.gpkg", "lines WHERE highway = 'path'"), 1);
}

static void layers_are_chosen_without_rules(void **state) {
    (void)state;
    write_map();
    pk_job job = {.layers = (const char *[]){"towns"}, .layer_count = 1};
    assert_done(generalize_with(job, "in.gpkg", "map.gpkg", "layers: {roads: {}, towns: {}}"));
    assert_string_equal(layers_of("map.gpkg"), "towns");
    assert_status(run_perkal("replay", "in.gpkg", "--history", "map.gpkg", "-o", "again.gpkg"), 0);
    assert_int_equal(count_rows("again.gpkg", "gpkg_contents"), 1);
    assert_status(
        run_perkal("audit", "in.gpkg", "map.gpkg", "--scale", "100000", "--layer", "towns"), 0);
    assert_null(strstr(run_perkal("measure", "in.gpkg", "--layer", "towns").out, "roads"));
    job.layers = (const char *[]){"raods"};
    assert_refused(generalize_with(job, "in.gpkg", "map.gpkg", ""), "did you mean 'roads'?");
}

static void names_of_fields_are_converted_for_every_command(void **state) {
    (void)state;
    write_file("t.geojson", COLLECTION(FEATURE("1", "\"ΟΝΟΜΑ\": \"Σύρος\"")));
    convert("t.geojson", "g.shp", "-lco ENCODING=CP1253");
    assert_int_equal(unlink("g.cpg"), 0);
    assert_done(generalize_with((pk_job){.encoding = "CP1253"}, "g.shp", "map.gpkg", ""));
    assert_string_equal(query_text("map.gpkg", "SELECT ΟΝΟΜΑ FROM g"), "Σύρος");
    write_file("r.yaml", "scale: 1:50000\nlayers: {g: {keep: ΟΝΟΜΑ NOT NULL}}\n");
    assert_status(run_perkal("rules", "check", "r.yaml", "g.shp", "--encoding", "CP1253"), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(no_input_is_replaced_however_it_is_named),
        sandbox_test(nothing_is_written_beside_an_input),
        sandbox_test(what_a_folder_or_an_archive_leaves_out_is_named),
        sandbox_test(damage_is_told),
        sandbox_test(what_gdal_drops_from_kml_is_told),
        sandbox_test(times_with_a_zone_work_in_conditions),
        sandbox_test(a_track_is_read_without_its_repeated_vertices),
        sandbox_test(osm_is_read_as_an_editor_saves_it),
        sandbox_test(layers_are_chosen_without_rules),
        sandbox_test(names_of_fields_are_converted_for_every_command),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
