/* A series of zoom levels: its rules, its tiles, and what it refuses. */
#include <gdal.h>
#include <math.h>
#include <ogr_api.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#include "perkal/series.h"
#include "support/command.h"
#include "support/layers.h"
#include "support/query.h"

#define WORLD_METRES (2 * 3.14159265358979323846 * 6378137)

static void free_rules(void *rules) {
    pk_rules_free(rules);
}

static pk_rules *zoomed(const char *yaml, const char *zooms) {
    pk_rules *rules = NULL;
    pk_error error;
    require(!pk_rules_parse(yaml, "r.yaml", &rules, &error), "%s", error.message);
    defer(rules, free_rules);
    require(!pk_rules_set_zooms(rules, zooms, &error), "%s", error.message);
    return rules;
}

static const char *shown_sheet(const pk_rules *rules, size_t index) {
    pk_rules *sheet = NULL;
    char *text = NULL;
    assert_int_equal(pk_rules_sheet(rules, index, &sheet, NULL), PK_OK);
    assert_int_equal(pk_rules_show(defer(sheet, free_rules), PK_RULES_YAML, &text, NULL), PK_OK);
    return defer(text, free);
}

static void a_level_has_a_scale_and_lengths_for_the_screen(void **state) {
    (void)state;
    const pk_rules *rules = zoomed("constraints: {legibility: {min_gap: 0.5mm}}", "0-12");
    assert_int_equal(pk_rules_sheet_count(rules), 13);
    const char *highest = shown_sheet(rules, 0);
    assert_contains(highest, "scale: 1:68247");
    assert_contains(highest, "min_gap: 0.5mm");
    /* A pixel of zoom 12 is 40,075,017 m / 512 / 4096 = 19.1093 m. */
    assert_contains(highest, "max_shift: 1.5px  # 0.42 mm on the map, 28.6637 m on the ground");
    assert_contains(shown_sheet(rules, 12), "scale: 1:279541132");
    assert_contains(shown_sheet(zoomed("extends: default", "9"), 0), "max_shift: 0.25mm");
}

static void a_level_takes_the_nearest_entry(void **state) {
    (void)state;
    const pk_rules *rules = zoomed("name: own\nscale: 1:20000\n"
                                   "series: [{scale: z8, name: far}, {scale: z12, name: near}]",
                                   "6-14");
    const char *names[] = {"own", "own", "near", "near", "near", "far", "far", "far", "far"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        assert_contains(shown_sheet(rules, i), text_of("name: %s\n", names[i]));
}

static void bad_levels_leave_the_rules_as_they_were(void **state) {
    (void)state;
    pk_rules *rules = zoomed("", "3-4");
    const char *bad[] = {"", "12-6", "23", "6-", "-1", "6.5", "6-12-13", "z6", "99999999999", NULL};
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        pk_error error;
        assert_int_equal(pk_rules_set_zooms(rules, bad[i], &error), PK_BAD_USAGE);
        assert_contains(error.message, "from 0 to 22");
    }
    assert_int_equal(pk_rules_sheet_count(rules), 2);
    pk_error error;
    assert_int_equal(pk_rules_set(rules, "constraints.legibility.min_gap=400px", &error),
                     PK_BAD_RULES);
    assert_contains(error.message, "400px (112mm) is out of range");
}

static void close_dataset(void *dataset) {
    GDALClose(dataset);
}

static void destroy_geometry(void *geometry) {
    OGR_G_DestroyGeometry(geometry);
}

static OGRLayerH open_layer(const char *path, const char *name, const char *option) {
    GDALAllRegister();
    GDALDatasetH file =
        GDALOpenEx(path, GDAL_OF_VECTOR, NULL, (const char *[]){option, NULL}, NULL);
    require(file, "%s cannot be opened", path);
    return GDALDatasetGetLayerByName(defer(file, close_dataset), name);
}

/* The lines and outlines of the rows that meet a condition. */
static OGRGeometryH edges_of(OGRLayerH layer, const char *where) {
    OGRGeometryH whole = defer(OGR_G_CreateGeometry(wkbGeometryCollection), destroy_geometry);
    assert_int_equal(OGR_L_SetAttributeFilter(layer, where), OGRERR_NONE);
    for (OGRFeatureH row; (row = OGR_L_GetNextFeature(layer)); OGR_F_Destroy(row))
        whole = defer(OGR_G_Union(whole, OGR_F_GetGeometryRef(row)), destroy_geometry);
    require(!OGR_G_IsEmpty(whole), "no feature has %s", where);
    return OGR_G_GetDimension(whole) == 2 ? defer(OGR_G_Boundary(whole), destroy_geometry) : whole;
}

static bool lies_within(OGRGeometryH part, double distance, OGRGeometryH other) {
    return OGR_G_Contains(defer(OGR_G_Buffer(other, distance, 8), destroy_geometry), part);
}

static void assert_tiled(int zoom, const char *layer, int id) {
    OGRGeometryH tiled = edges_of(open_layer("map.mbtiles", layer, text_of("ZOOM_LEVEL=%d", zoom)),
                                  text_of("mvt_id = %d AND uid = %d", id, id));
    OGRGeometryH drawn =
        edges_of(open_layer(text_of("map.mbtiles.sheets/z%d.gpkg", zoom), "perkal_map", NULL),
                 text_of("layer = '%s' AND feature_id = %d", layer, id));
    /* Half the diagonal of a cell of the grid. */
    double rounding = 0.72 * ldexp(WORLD_METRES, -zoom) / 8192;
    require(lies_within(tiled, rounding, drawn) && lies_within(drawn, rounding, tiled),
            "%s:%d differs at zoom %d", layer, id, zoom);
}

/* Some 20 km across, at 54° north. */
static void write_country(void) {
    const char *shore = "", *river = "";
    for (int i = 0; i <= 120; i++) {
        double angle = i % 120 * 3.14159265 / 60, radius = 6000 + 500 * sin(11 * angle);
        shore = text_of("%s%s%.0f %.0f", shore, i ? "," : "", 5e5 + radius * cos(angle),
                        6e6 + radius * sin(angle));
        river = text_of("%s%s%d %.0f", river, i ? "," : "", 490000 + 150 * i,
                        6009000 + 300 * sin(i * 0.7));
    }
    write_features(
        "in.gpkg", "lakes", {text_of("POLYGON ((%s))", shore), "name=Long \"Mere\""},
        {"POLYGON ((510000 6e6, 510150 6e6, 510150 6000150, 510000 6000150, 510000 6e6))",
         "name=Pond"});
    write_features("in.gpkg", "rivers", {text_of("LINESTRING (%s)", river), NULL});
}

static const char *metadata(const char *name) {
    return query_text("map.mbtiles", text_of("SELECT value FROM metadata WHERE name = '%s'", name));
}

static void each_level_holds_its_own_sheet(void **state) {
    (void)state;
    write_country();
    command_result result = run_perkal("series", "in.gpkg", "--zooms", "8-11", "-o", "map.mbtiles");
    assert_status(result, 0);
    assert_string_equal(result.err, "");
    assert_contains(result.out, "Zoom 8, with 2 of 3 features: the specification for 1:1,091,958");
    assert_int_equal(count_files("."), 4);
    assert_int_equal(count_files("map.mbtiles.sheets"), 5);
    for (int zoom = 8; zoom <= 11; zoom++) {
        assert_tiled(zoom, "lakes", 1);
        assert_tiled(zoom, "rivers", 1);
    }
    assert_tiled(11, "lakes", 2);
    OGRLayerH lowest = open_layer("map.mbtiles", "lakes", "ZOOM_LEVEL=8");
    OGR_L_SetAttributeFilter(lowest, "name <> 'Long \"Mere\"' OR perkal_symbol <> 'lakes'");
    assert_int_equal(OGR_L_GetFeatureCount(lowest, true), 0);

    assert_string_equal(metadata("minzoom"), "8");
    assert_string_equal(metadata("maxzoom"), "11");
    assert_near(strtod(metadata("center"), NULL), 15, 0.01);
    assert_near(strtod(metadata("bounds"), NULL), 14.847, 0.001);
    assert_string_equal(
        query_text("map.mbtiles", "SELECT value ->> '$.vector_layers[0].fields.name' FROM metadata "
                                  "WHERE name = 'json'"),
        "String");
    assert_status(run_perkal("replay", "in.gpkg", "--history", "map.mbtiles.sheets/z8.gpkg", "-o",
                             "again.gpkg"),
                  0);
    const char *sql = "SELECT group_concat(hex(geom)) FROM rivers";
    assert_string_equal(query_text("again.gpkg", sql),
                        query_text("map.mbtiles.sheets/z8.gpkg", sql));
}

/* Letters that do not compress. */
static const char *noise(size_t count, uint32_t seed) {
    char *text = scratch(count + 1, 1);
    for (size_t i = 0; i < count; i++) {
        seed = seed * 1664525 + 1013904223;
        text[i] = (char)('a' + (seed >> 16) % 26);
    }
    return text;
}

static void write_wordy_places(size_t letters) {
    test_feature places[10];
    for (uint32_t i = 0; i < COUNT_OF(places); i++)
        places[i] = (test_feature){text_of("POINT (%u 6000000)", 500000 + 1000 * i),
                                   text_of("story=%s", noise(letters, i))};
    write_layer("in.gpkg", "places", places, COUNT_OF(places));
}

static void a_large_tile_stays_whole_and_a_loss_is_told(void **state) {
    (void)state;
    write_wordy_places(100000);
    write_features("in.gpkg", "paths", {"LINESTRING (500000 6005000, 500000.1 6005000)", NULL});
    command_result result = run_perkal("series", "in.gpkg", "--zooms", "7", "--map-only", "--json",
                                       "-o", "map.mbtiles");
    assert_status(result, 0);
    assert_contains(result.err, "which loads slowly");
    assert_contains(result.err, "1, such as feature 1 of layer 'paths'");
    assert_contains(result.out, "\"index\":null");
    assert_contains(result.out, "{\"zoom\":7,\"output\":null,");
    assert_int_equal(count_files("."), 3);
    OGRGeometryH places = edges_of(open_layer("map.mbtiles", "places", NULL), "story LIKE '_%'");
    assert_int_equal(OGR_G_GetGeometryCount(places), 10);
}

static void a_folder_gets_sheets_and_each_a_verdict(void **state) {
    (void)state;
    write_features("in.gpkg", "roads", {"LINESTRING (500000 6e6, 509000 6e6)", NULL},
                   {"LINESTRING (500000 6003000, 509000 6000040)", NULL});
    command_result result = run_perkal("series", "in.gpkg", "--zooms", "10-12", "-o", "out",
                                       "--strict", "--set", "constraints.accuracy.max_loss=50m");
    assert_status(result, 1);
    assert_contains(result.out, "1:68,247 is met");
    assert_contains(result.out, "1:272,989 is NOT met");
    assert_contains(result.err, "takes up to 1.71");
    assert_int_equal(count_files("out"), 4);
    assert_contains(read_file("out/index.html"), "<h2>Zoom 10</h2><a href=\"z10.gpkg\">");

    write_file("w.csv", "check,layer,feature_id,reason,scale\nseparation,roads,1,seen,z10\n"
                        "separation,roads,1,seen,z11\n");
    assert_status(run_perkal("series", "in.gpkg", "--zooms", "10-12", "-o", "out", "--strict",
                             "--overwrite", "--waivers", "w.csv"),
                  0);
    char *text = NULL;
    assert_int_equal(pk_summarize_series("out", zoomed("", "10-12"), PK_SUMMARY_TEXT, &text, NULL),
                     PK_OK);
    assert_contains(defer(text, free), "3 of 3");
}

static void what_cannot_be_tiled_is_refused(void **state) {
    (void)state;
    static const char *const cases[][5] = {
        {"POINT (500000 6000000)", "6", "--threads", "1", "name it with --source-crs"},
        {"LINESTRING (0 -70, 9 -90)", "6", "--source-crs", "EPSG:4326", "1 lies outside Web Mer"},
        {"POINT (1000 2000)", "6", "--source-crs", "EPSG:3413", "1 lies outside Web Mer"},
        {"LINESTRING (700000 8e6, 900000 8e6)", "6", "--source-crs", "EPSG:32760", "the 180th"},
        {"LINESTRING (0 0, 90 0)", "6-20", "--source-crs", "EPSG:4326", "zoom 15: at 1:8531"},
        {"LINESTRING (0 0, 45 41)", "6-20", "--source-crs", "EPSG:4326",
         "zoom 15: the tiles would"},
        {"POINT (500000 6000000)", "6", "--crs", "EPSG:32633", "those of Web Mercator"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *const *own = cases[i];
        write_file("in.csv", text_of("WKT,name\n\"%s\",a\n", own[0]));
        command_result result =
            run_perkal("series", "in.csv", "--zooms", own[1], own[2], own[3], "-o", "map.mbtiles");
        assert_status(result, 2);
        assert_contains(result.err, own[4]);
        assert_int_equal(count_files("."), 1);
    }
    assert_contains(run_perkal("series", "in.csv", "-o", "map.mbtiles").err, "need zoom levels");
}

/* The disk is full only while the tiles are made, so that no later step can find it so. */
static bool squeeze_tiles(void *context, const char *stage, double share) {
    (void)share;
    struct rlimit limit;
    getrlimit(RLIMIT_FSIZE, &limit);
    bool is_writing = strstr(stage, "tiles");
    limit.rlim_cur = is_writing ? *(rlim_t *)context : limit.rlim_max;
    return setrlimit(RLIMIT_FSIZE, &limit) == 0;
}

static void tiles_are_whole_or_absent_on_a_full_disk(void **state) {
    (void)state;
    write_wordy_places(3000);
    (void)signal(SIGXFSZ, SIG_IGN);
    rlim_t most_bytes = RLIM_INFINITY;
    pk_job job = {.size = sizeof job,
                  .inputs = (const char *[]){"in.gpkg"},
                  .input_count = 1,
                  .output = "map.mbtiles",
                  .progress = squeeze_tiles,
                  .context = &most_bytes,
                  .map_only = true};
    const pk_rules *rules = zoomed("", "12");
    const char *sql = "SELECT group_concat(hex(tile_data)) || "
                      "(SELECT group_concat(value) FROM metadata) FROM tiles";
    assert_int_equal(pk_series(&job, rules, NULL, NULL), PK_OK);
    const char *whole = query_text("map.mbtiles", sql);
    job.overwrite = true;
    pk_status status = PK_IO_FAILED;
    size_t failures = 0;
    for (most_bytes = 20000; status; most_bytes += 8000) {
        pk_error error;
        status = pk_series(&job, rules, NULL, &error);
        squeeze_tiles(&most_bytes, "", 0);
        require(!status || strstr(error.message, "map.mbtiles: cannot be written"), "%s",
                error.message);
        failures += status == PK_IO_FAILED;
        assert_string_equal(query_text("map.mbtiles", sql), whole);
        assert_int_equal(count_files("."), 3);
    }
    assert_true(failures > 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(a_level_has_a_scale_and_lengths_for_the_screen),
        scratch_test(a_level_takes_the_nearest_entry),
        scratch_test(bad_levels_leave_the_rules_as_they_were),
        sandbox_test(each_level_holds_its_own_sheet),
        sandbox_test(a_large_tile_stays_whole_and_a_loss_is_told),
        sandbox_test(a_folder_gets_sheets_and_each_a_verdict),
        sandbox_test(what_cannot_be_tiled_is_refused),
        sandbox_test(tiles_are_whole_or_absent_on_a_full_disk),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
