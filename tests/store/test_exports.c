/* What the outputs hold: users' text as text, the coordinate system, and the map alone. */
#include <gdal.h>
#include <ogr_api.h>
#include <string.h>

#include "support/command.h"
#include "support/jobs.h"
#include "support/layers.h"
#include "support/query.h"

static const char HOSTILE[] = "<![CDATA[x]]></a>&amp;\"'";

static void write_point(const char *layer, const char *properties) {
    write_file("in.geojson",
               text_of("{\"type\": \"FeatureCollection\", \"name\": \"%s\", \"features\": "
                       "[{\"type\": \"Feature\", \"properties\": {%s}, \"geometry\": {\"type\": "
                       "\"Point\", \"coordinates\": [9, 45]}}]}",
                       layer, properties));
}

static void close_dataset(void *dataset) {
    GDALClose(dataset);
}

static OGRLayerH layer_at(const char *path, int index) {
    GDALDatasetH dataset = GDALOpenEx(path, GDAL_OF_VECTOR, NULL, NULL, NULL);
    assert_non_null(dataset);
    return GDALDatasetGetLayer(defer(dataset, close_dataset), index);
}

static const char *value_in(const char *path, const char *field) {
    OGRFeatureH feature = OGR_L_GetNextFeature(layer_at(path, 0));
    int index = OGR_F_GetFieldIndex(feature, field);
    const char *value =
        text_of("%s", index < 0 ? "absent" : OGR_F_GetFieldAsString(feature, index));
    OGR_F_Destroy(feature);
    return value;
}

static void text_stays_text_in_xml(void **state) {
    (void)state;
    write_point("ns:R&D <1>",
                "\"note\": \"<![CDATA[x]]></a>&amp;\\\"'\", \"a\\\" zz=\\\"1\": \"b\", "
                "\"2020\": 1, \"m²\": 2, \"m³\": 3, \"networklink\": \"other.kml\", "
                "\"bell\": \"a\\u0007b\"");
    assert_warned(generalize_to("in.geojson", "map.kml"), "1 of the values of field 'bell'");
    assert_string_equal(value_in("map.kml", "note"), HOSTILE);
    assert_contains(read_file("map.kml"), "<name>ns:R&#38;D &#60;1&#62;</name>");
    assert_contains(read_file("map.kml"), "<SimpleData name=\"a&#34; zz=&#34;1\">b<");
    assert_null(strstr(read_file("map.kml"), "<NetworkLink"));
    assert_warned(generalize_to("in.geojson", "map.gml"), "field '2020' is written as '_2020'");
    assert_string_equal(value_in("map.gml", "note"), HOSTILE);
    assert_string_equal(value_in("map.gml", "m_"), "2");
    assert_string_equal(value_in("map.gml", "m__2"), "3");
}

static void text_stays_text_in_a_spreadsheet(void **state) {
    (void)state;
    write_point("t", "\"=A1\": \"=1+1\", \"depth\": -5, \"WKT\": \"a;b\"");
    assert_warned(generalize_to("in.geojson", "map.csv"), "'=1+1' reads as ''=1+1'");
    assert_string_equal(value_in("map.csv", "'=A1"), "'=1+1");
    assert_string_equal(value_in("map.csv", "depth"), "-5");
    assert_string_equal(value_in("map.csv", "field_WKT"), "a;b");
}

static const char *warnings_in(const char *system, const char *output) {
    write_file("t.csv", "WKT,n\n\"LINESTRING Z (0.1 38 1, 0.16 38 2)\",1\n");
    outcome made = generalize_with((pk_job){.source_crs = system}, "t.csv", output, "");
    assert_done(made);
    return made.warnings;
}

static void an_export_that_cannot_name_its_system_says_so(void **state) {
    (void)state;
    static const char athens[] = "+proj=longlat +ellps=bessel +pm=athens";
    assert_contains(warnings_in(athens, "map.geojson"), "cannot name this coordinate system");
    assert_contains(warnings_in("EPSG:4326+5773", "map.kml"), "cannot name the vertical system");
    pk_job job = {.source_crs = "EPSG:4326", .output_crs = "EPSG:3857"};
    assert_contains(generalize_with(job, "t.csv", "other.kml", "").warnings, "is always in WGS 84");
    static const char *const outputs[] = {"a.geojson", "b.shp", "c.fgb", "d.gml", "e.csv", "f.kml"};
    for (size_t i = 0; i < COUNT_OF(outputs); i++) {
        assert_null(strstr(warnings_in("EPSG:4326", outputs[i]), "cannot name"));
        assert_null(strstr(warnings_in("EPSG:4121", outputs[i]), "cannot name"));
    }
}

static void gml_holds_flat_layers_beside_others(void **state) {
    (void)state;
    write_features("in.gpkg", "flat", {"LINESTRING (0 0, 4000 3000, 9000 0)", NULL});
    write_features("in.gpkg", "high", {"LINESTRING Z (0 9000 1, 9000 9000 2)", NULL});
    assert_null(strstr(generalize_to("in.gpkg", "map.gml").warnings, "cannot"));
    const char *envelope = strstr(read_file("map.gml"), "<gml:Envelope");
    assert_true(strstr(envelope, "srsDimension") > strstr(envelope, "<ogr:high"));
    assert_contains(envelope, "<gml:upperCorner>9000 9000  </gml:upperCorner>");
}

static void the_map_comes_first_or_alone(void **state) {
    (void)state;
    write_features("in.gpkg", "roads", {"LINESTRING (0 0, 4000 0, 4005 90, 4010 0, 9000 0)", NULL});
    assert_null(generalize_to("in.gpkg", "full.gpkg").summary);
    assert_string_equal(OGR_L_GetName(layer_at("full.gpkg", 0)), "roads");
    assert_string_equal(OGR_L_GetName(layer_at("full.gpkg", 1)), "perkal_violations");
    assert_int_equal(query_number("full.gpkg", "PRAGMA user_version"), 10200);

    outcome made = generalize_with((pk_job){.map_only = true}, "in.gpkg", "map.gpkg", "");
    assert_contains(made.summary, "{\"output\":\"map.gpkg\",");
    assert_string_equal(wkt_of(read_feature("map.gpkg", "roads", 1)),
                        wkt_of(read_feature("full.gpkg", "roads", 1)));
    assert_int_equal(count_rows("map.gpkg", "gpkg_contents"), 1);
    assert_int_equal(count_rows("map.gpkg", "sqlite_master WHERE sql LIKE '%perkal%'"), 0);
    assert_int_equal(count_rows("map.gpkg", "sqlite_master WHERE name = 'qgis_projects'"), 0);
    assert_done(generalize_with((pk_job){.map_only = true}, "in.gpkg", "map.fgb", ""));
    assert_int_equal(count_files("."), 4);

    command_result series = run_perkal("series", "in.gpkg", "--map-only", "-o", "sheets", "--set",
                                       "series=[{scale: 100000}, {scale: 200000}]");
    assert_contains(series.out, "sheets/200000.gpkg: the specification for 1:200,000 is met");
    assert_int_equal(count_rows("sheets/200000.gpkg", "gpkg_contents"), 1);
    assert_int_equal(count_files("sheets"), 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(text_stays_text_in_xml),
        sandbox_test(text_stays_text_in_a_spreadsheet),
        sandbox_test(an_export_that_cannot_name_its_system_says_so),
        sandbox_test(gml_holds_flat_layers_beside_others),
        sandbox_test(the_map_comes_first_or_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
