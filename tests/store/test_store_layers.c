/* What goes in comes out: layers, attributes, ids, systems, and geometry of every odd kind. */
#include <gdal_utils.h>
#include <math.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>
#include <string.h>
#include <unistd.h>

#include "perkal/perkal.h"
#include "support/layers.h"
#include "support/query.h"

#define MAP "map.gpkg"
#define SQUARE "POLYGON ((500000 4e6, 505000 4e6, 505000 4005000, 500000 4005000, 500000 4e6))"

typedef struct attempt {
    pk_status status;
    pk_error error;
    const char *warnings;
} attempt;

static void collect_warning(void *context, const char *message) {
    attempt *run = context;
    run->warnings = text_of("%s%s\n", run->warnings, message);
}

static attempt generalize_files(const char *yaml, const char *first, const char *second) {
    attempt run = {.warnings = ""};
    pk_rules *rules = NULL;
    require(!pk_rules_parse(text_of("version: 1\nscale: 1:1000000\n%s", yaml), "rules.yaml", &rules,
                            &run.error),
            "%s", run.error.message);
    pk_job job = {.size = sizeof job,
                  .inputs = (const char *[]){first, second},
                  .input_count = second ? 2 : 1,
                  .output = MAP,
                  .overwrite = true,
                  .warning = collect_warning,
                  .context = &run};
    run.status = pk_generalize(&job, rules, NULL, &run.error);
    pk_rules_free(rules);
    return run;
}

static const char *succeeded(attempt run) {
    require(run.status == PK_OK, "%s", run.error.message);
    return run.warnings;
}

static void assert_refused(attempt run, pk_status status, const char *words) {
    assert_int_equal(run.status, status);
    assert_contains(run.error.message, words);
    assert_false(file_exists(MAP));
}

/* ogr2ogr */
static void convert_with(const char *from, const char *to, char **words) {
    GDALAllRegister();
    GDALDatasetH source = GDALOpenEx(from, GDAL_OF_VECTOR, NULL, NULL, NULL);
    GDALVectorTranslateOptions *options = GDALVectorTranslateOptionsNew(words, NULL);
    GDALDatasetH target = GDALVectorTranslate(to, NULL, 1, &source, options, NULL);
    require(target, "cannot convert %s to %s", from, to);
    GDALVectorTranslateOptionsFree(options);
    GDALClose(target);
    GDALClose(source);
}
#define convert(from, to, ...) convert_with(from, to, (char *[]){__VA_ARGS__, NULL})

static void close_dataset(void *dataset) {
    GDALClose(dataset);
}

static void destroy_feature(void *feature) {
    OGR_F_Destroy(feature);
}

static OGRGeometryH stored_geometry(const char *layer, GIntBig id) {
    GDALDatasetH dataset = defer(GDALOpenEx(MAP, GDAL_OF_VECTOR, NULL, NULL, NULL), close_dataset);
    OGRFeatureH feature = OGR_L_GetFeature(GDALDatasetGetLayerByName(dataset, layer), id);
    require(feature, "%s has no feature %lld", layer, id);
    return OGR_F_GetGeometryRef(defer(feature, destroy_feature));
}

static void ids_and_attributes_survive(void **state) {
    (void)state;
    write_file("in.geojson",
               "{\"type\": \"FeatureCollection\", \"name\": \"O'Neill \\\"x\\\"; --\", \"crs\": "
               "{\"type\": \"name\", \"properties\": {\"name\": \"EPSG:2100\"}}, \"features\": ["
               "{\"type\": \"Feature\", \"id\": 70, \"properties\": {\"name\": \"Σύρος'); --\", "
               "\"big\": 9007199254740993, \"day\": \"2020-03-14\", \"none\": null}, "
               "\"geometry\": {\"type\": \"Point\", \"coordinates\": [580000.125, 4140000]}}]}");
    succeeded(generalize_files("", "in.geojson", NULL));
    assert_string_equal(query_text(MAP, "SELECT format('%d|%s|%d|%s|%Q', fid, name, big, day, "
                                        "\"none\") FROM \"O'Neill \"\"x\"\"; --\""),
                        "70|Σύρος'); --|9007199254740993|2020-03-14|NULL");
    assert_int_equal(count_rows(MAP, "gpkg_geometry_columns WHERE srs_id <> 2100"), 0);
    assert_true(OGR_G_GetX(stored_geometry("O'Neill \"x\"; --", 70), 0) == 580000.125);
    assert_int_equal(count_rows(MAP, "perkal_lineage WHERE feature_id = 70 AND fate = 'kept'"), 1);
}

static void files_of_different_formats_make_one_map(void **state) {
    (void)state;
    write_features("a.gpkg", "land", {SQUARE, "name=isle"});
    write_features("b.gpkg", "roads", {"LINESTRING (510000 4e6, 520000 4e6)", NULL});
    write_features("b.gpkg", "towns", {"POINT (502000 4002000)", NULL});
    convert("a.gpkg", "land.shp", "-f", "ESRI Shapefile");
    assert_string_equal(succeeded(generalize_files("", "land.shp", "b.gpkg")), "");
    assert_string_equal(query_text(MAP, "SELECT group_concat(name) FROM perkal_layers"),
                        "land,roads,towns");
    assert_string_equal(query_text(MAP, "SELECT fid || name FROM land"), "0isle");
    assert_int_equal(count_rows(MAP, "perkal_run, json_each(inputs) "
                                     "WHERE length(value ->> 'sha256') = 64"),
                     5);
}

static void layers_of_one_name_are_refused(void **state) {
    (void)state;
    write_features("a.gpkg", "land", {SQUARE, NULL});
    write_features("b.gpkg", "LAND", {SQUARE, NULL});
    assert_refused(generalize_files("", "a.gpkg", "b.gpkg"), PK_BAD_INPUT, "the same name");
}

static void a_file_that_breaks_off_is_refused(void **state) {
    (void)state;
    write_features("a.gpkg", "land", {SQUARE, NULL}, {SQUARE, NULL});
    convert("a.gpkg", "land.shp", "-f", "ESRI Shapefile");
    /* The header has 100 bytes, and each square 136. */
    assert_int_equal(truncate("land.shp", 300), 0);
    assert_refused(generalize_files("", "land.shp", NULL), PK_BAD_INPUT, "feature 1 is damaged");
}

static void doubtful_planes_give_a_warning(void **state) {
    (void)state;
    write_features("a.gpkg", "land", {SQUARE, NULL});
    convert("a.gpkg", "web.gpkg", "-t_srs", "EPSG:3857");
    /* At 36.2° north, 1 / cos is 1.239, and the ellipsoid adds 0.3% along the meridian. */
    assert_contains(succeeded(generalize_files("", "web.gpkg", NULL)), "reaches 1.24");
    assert_contains(query_text(MAP, "SELECT warnings ->> 0 FROM perkal_run"), "scale factor");
    write_file("bare.csv", "WKT,name\n\"" SQUARE "\",x\n");
    assert_contains(succeeded(generalize_files("", "bare.csv", NULL)), "assuming metres");
    assert_int_equal(count_rows(MAP, "gpkg_geometry_columns WHERE srs_id <> -1"), 0);
}

static void feet_are_not_taken_for_metres(void **state) {
    (void)state;
    /* 1000 units square: 1 mm² in metres, but 0.09 mm² in feet, and so too small to stay. */
    write_features("metres.gpkg", "land",
                   {"POLYGON ((1e6 2e5, 1001000 2e5, 1001000 201000, 1e6 201000, 1e6 2e5))", NULL});
    convert("metres.gpkg", "feet.gpkg", "-a_srs", "EPSG:2263");
    succeeded(generalize_files("", "metres.gpkg", NULL));
    assert_int_equal(count_rows(MAP, "land"), 1);
    succeeded(generalize_files("", "feet.gpkg", NULL));
    assert_int_equal(count_rows(MAP, "land"), 0);
    assert_near(query_number(MAP, "SELECT units_per_mm FROM perkal_run"), 3280.8333, 1e-3);
    assert_string_equal(query_text(MAP, "SELECT fate || ' ' || rule FROM perkal_lineage"),
                        "eliminated size.min_area");
}

static void odd_geometry_survives(void **state) {
    (void)state;
    write_file("odd.csv",
               "WKT,name\n,null\nPOLYGON EMPTY,empty\n\"LINESTRING (9e3 9e3, 9e3 9e3)\",dot\n"
               "\"CIRCULARSTRING (2e4 0, 25000 5000, 3e4 0)\",curve\n"
               "\"GEOMETRYCOLLECTION (POINT (4e4 0), LINESTRING (5e4 0, 6e4 0))\",mixed\n"
               "\"POLYGON ((7e4 0, 8e4 9e3, 8e4 0, 7e4 9e3, 7e4 0))\",bowtie\n");
    const char *warnings = succeeded(generalize_files("", "odd.csv", NULL));
    assert_contains(warnings, "feature 1 and 2 more: nothing to draw");
    assert_contains(warnings, "feature 4: curves replaced");
    assert_int_equal(count_rows(MAP, "odd"), 6);
    assert_int_equal(count_rows(MAP, "perkal_lineage WHERE fate = 'kept'"), 6);
    assert_null(stored_geometry("odd", 1));
    assert_true(OGR_G_IsEmpty(stored_geometry("odd", 2)));
    assert_int_equal(OGR_G_GetPointCount(stored_geometry("odd", 3)), 2);
    assert_near(OGR_G_Length(stored_geometry("odd", 4)), 15708, 100);
    assert_int_equal(OGR_G_GetGeometryType(stored_geometry("odd", 5)), wkbGeometryCollection);
    assert_int_equal(OGR_G_GetGeometryType(stored_geometry("odd", 6)), wkbMultiPolygon);
}

static void z_and_m_follow_the_line(void **state) {
    (void)state;
    enum { VERTICES = 400 };
    const char *points = "";
    for (int i = 0; i < VERTICES; i++)
        points = text_of("%s%s%d %f %d %d", points, i ? "," : "", 20 * i, 30 * sin(i), i, -2 * i);
    write_file("river.csv", text_of("WKT,name\n\"LINESTRING ZM (%s)\",x\n", points));
    succeeded(generalize_files("", "river.csv", NULL));
    OGRGeometryH line = stored_geometry("river", 1);
    int count = OGR_G_GetPointCount(line);
    assert_between(count, 2, VERTICES - 1);
    for (int i = 0; i < count; i++) {
        assert_near(OGR_G_GetZ(line, i), OGR_G_GetX(line, i) / 20, 3);
        assert_near(OGR_G_GetM(line, i), -2 * OGR_G_GetZ(line, i), 1e-9);
    }
    assert_true(OGR_G_GetZ(line, count - 1) == VERTICES - 1);
}

static void write_towns(void) {
    write_features("in.gpkg", "towns", {"POINT (500000 4e6)", "class=town;people=9000"},
                   {"POINT (510000 4e6)", "class=hamlet;people=20"});
}

static attempt keep(const char *condition) {
    return generalize_files(text_of("layers:\n  towns:\n    keep: |-\n      %s\n", condition),
                            "in.gpkg", NULL);
}

static void filtered_features_leave_their_lineage(void **state) {
    (void)state;
    write_towns();
    write_features("in.gpkg", "land", {SQUARE, NULL});
    assert_contains(succeeded(keep("people > 100 and class in ('town', 'city')")),
                    "layer 'land' is left out");
    assert_string_equal(query_text(MAP, "SELECT group_concat(class) FROM towns"), "town");
    assert_string_equal(
        query_text(MAP, "SELECT fate || ' ' || rule FROM perkal_lineage WHERE feature_id = 2"),
        "eliminated keep");
    assert_int_equal(count_rows(MAP, "perkal_source WHERE geom NOT NULL"), 2);
    assert_contains(succeeded(keep("people < 0")), "no feature of layer 'towns'");
    assert_int_equal(count_rows(MAP, "towns"), 0);
}

static void conditions_can_only_read(void **state) {
    (void)state;
    write_towns();
    assert_refused(keep("klass = 'town'"), PK_BAD_RULES, "rules.yaml:5:");
    assert_refused(keep("class = \"town\""), PK_BAD_RULES, "single quotes");
    assert_refused(keep("1); DELETE FROM towns; SELECT (1"), PK_BAD_RULES, "syntax error");
    assert_refused(keep("random() > 0"), PK_BAD_RULES, "not authorized");
    assert_refused(generalize_files("layers: {town: {priority: 1}}", "in.gpkg", NULL), PK_BAD_RULES,
                   "no layer 'town'; it has 'towns'");
    assert_int_equal(count_rows("in.gpkg", "towns"), 2);
}

static void an_override_holds_where_it_matches(void **state) {
    (void)state;
    write_features("in.gpkg", "land", {SQUARE, "class=rock"},
                   {"POLYGON ((0 0, 5000 0, 5000 5000, 0 5000, 0 0))", "class=isle"});
    succeeded(generalize_files("layers:\n  land:\n    overrides:\n      - where: class = 'rock'\n"
                               "        constraints: {size: {min_area: 30mm2}}\n",
                               "in.gpkg", NULL));
    assert_string_equal(query_text(MAP, "SELECT group_concat(class) FROM land"), "isle");
}

static void a_result_can_be_an_input(void **state) {
    (void)state;
    write_features("in.gpkg", "land", {SQUARE, NULL});
    succeeded(generalize_files("", "in.gpkg", NULL));
    assert_int_equal(rename(MAP, "first.gpkg"), 0);
    assert_string_equal(succeeded(generalize_files("", "first.gpkg", NULL)), "");
    assert_string_equal(query_text(MAP, "SELECT group_concat(name) FROM perkal_layers"), "land");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(ids_and_attributes_survive),
        sandbox_test(files_of_different_formats_make_one_map),
        sandbox_test(layers_of_one_name_are_refused),
        sandbox_test(a_file_that_breaks_off_is_refused),
        sandbox_test(doubtful_planes_give_a_warning),
        sandbox_test(feet_are_not_taken_for_metres),
        sandbox_test(odd_geometry_survives),
        sandbox_test(z_and_m_follow_the_line),
        sandbox_test(filtered_features_leave_their_lineage),
        sandbox_test(conditions_can_only_read),
        sandbox_test(an_override_holds_where_it_matches),
        sandbox_test(a_result_can_be_an_input),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
