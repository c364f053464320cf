/* Layers are worked in one plane, and come back in their own systems. */
#include <gdal_utils.h>
#include <math.h>

#include "support/command.h"
#include "support/layers.h"
#include "support/ordinates.h"
#include "support/query.h"

#define MAP "map.gpkg"
#define DEGREES "--source-crs", "EPSG:4326"
#define HATT "+proj=aeqd +lat_0=38.75 +lon_0=-2.75 +ellps=bessel +pm=athens"

/* An island with an inlet that is too narrow for 1:1,000,000. */
static const char ISLAND[] =
    "POLYGON ((24 39, 24.1 39, 24.1 39.1, 24.051 39.1, 24.051 39.096, 24.05 39.096, 24.05 39.1, "
    "24 39.1, 24 39))";

static void write_rows(const char *path, const char *const *wkts) {
    const char *text = "WKT,name\n";
    for (; *wkts; wkts++)
        text = text_of("%s\"%s\",x\n", text, *wkts);
    write_file(path, text);
}
#define write_wkt(path, ...) write_rows(path, (const char *const[]){__VA_ARGS__, NULL})

static const char *warnings_of(command_result result) {
    assert_status(result, 0);
    return result.err;
}
#define generalize(scale, ...)                                                                     \
    run_perkal("generalize", "--scale", scale, "-o", MAP, "--overwrite", __VA_ARGS__)

static void assert_refused(command_result result, const char *cause) {
    assert_status(result, 2);
    assert_contains(result.err, cause);
}

static shape drawn(size_t id) {
    shape result = read_feature(MAP, "in", id);
    require(holds(GEOSisValid_r(geos(), result)), "invalid: %s", wkt_of(result));
    return result;
}

static void assert_drawn(size_t id, const char *wkt) {
    require(holds(GEOSEquals_r(geos(), drawn(id), shape_from_wkt(wkt))), "%s", wkt_of(drawn(id)));
}

static double system_of(const char *table) {
    return query_number(
        MAP, text_of("SELECT srs_id FROM gpkg_geometry_columns WHERE table_name = '%s'", table));
}

static void degrees_serve_every_command(void **state) {
    (void)state;
    write_wkt("in.csv", ISLAND);
    assert_contains(warnings_of(generalize("1:1000000", "in.csv", DEGREES)),
                    "Stereographic at 24.05E 39.05N");
    assert_near(system_of("in"), 4326, 0);
    assert_near(system_of("perkal_source"), system_of("perkal_map"), 0);
    assert_near(area_of(drawn(1)), 0.01, 1e-4);
    assert_false(holds(GEOSEquals_r(geos(), drawn(1), shape_from_wkt(ISLAND))));
    assert_true(shapes_meet(drawn(1), shape_from_wkt("POINT (24.1 39)")));
    warnings_of(run_perkal("replay", "in.csv", "--history", MAP, "-o", "again.gpkg"));
    assert_true(holds(GEOSEqualsExact_r(geos(), drawn(1), read_feature("again.gpkg", "in", 1), 0)));
    assert_int_equal(count_rows("again.gpkg", "gpkg_contents"), 1);
    warnings_of(run_perkal("audit", "in.csv", MAP, "--scale", "1:1000000", DEGREES));
    assert_contains(run_perkal("explain", MAP, "--at", "24.05,39.097").out, "near 24.05000,39.097");
    assert_contains(run_perkal("explain", MAP, "--at", "0,5200").out, "near 24.05000,39.09");
    warnings_of(run_perkal("report", MAP, "-o", "map.svg"));
    assert_near(length_of(read_feature(MAP, "perkal_map", 1)), 39500, 900);
}

static void long_shared_edges_stay_shared(void **state) {
    (void)state;
    const char *north = "POLYGON ((-110 49, -100 49, -100 55, -110 55, -110 49))";
    const char *south = "POLYGON ((-110 45, -103.3 45, -103.3 49, -110 49, -110 45))";
    write_wkt("in.csv", north, south, "POINT Z (-105.123456789 49.0000001 7)");
    warnings_of(generalize("1:5000000", "in.csv", DEGREES));
    assert_near(area_of(owned(GEOSIntersection_r(geos(), drawn(1), drawn(2)))), 0, 0);
    assert_int_equal(parts_of(owned(GEOSUnion_r(geos(), drawn(1), drawn(2)))).count, 1);
    assert_near(area_of(drawn(1)), 60, 0.1);
    assert_drawn(3, "POINT (-105.123456789 49.0000001)");
}

static void an_island_on_the_180th_meridian_is_one_island(void **state) {
    (void)state;
    /* Its eastern part alone would be too small to stay. */
    write_wkt("in.csv", "MULTIPOLYGON (((179.9 -17, 180 -17, 180 -16.9, 179.9 -16.9, 179.9 -17)), "
                        "((-180 -17, -179.9999 -17, -179.9999 -16.9, -180 -16.9, -180 -17)))");
    warnings_of(generalize("1:1000000", "in.csv", DEGREES));
    assert_int_equal(parts_of(read_feature(MAP, "perkal_source", 1)).count, 1);
    assert_near(area_of(drawn(1)), 0.01, 1e-4);
    write_wkt("in.csv", "POLYGON ((179.9 -17, -179.9 -17, -179.9 -16.9, 179.9 -16.9, 179.9 -17))");
    warnings_of(generalize("1:1000000", "in.csv", DEGREES));
    assert_int_equal(parts_of(drawn(1)).count, 2);
    assert_near(area_of(drawn(1)), 0.02, 1e-4);
    const char *eastward = "POLYGON ((179.9 -17, 180.1 -17, 180.1 -16.9, 179.9 -16.9, 179.9 -17))";
    write_wkt("in.csv", eastward);
    warnings_of(generalize("1:1000000", "in.csv", DEGREES));
    assert_drawn(1, eastward);
}

static void a_cap_keeps_its_cut_and_its_pole(void **state) {
    (void)state;
    const char *cap = "POLYGON ((-180 -70, 0 -75, 180 -70, 180 -90, -180 -90, -180 -70))";
    shape rim = shape_from_wkt("LINESTRING (180 -71, 180 -90, -180 -90, -180 -71)");
    write_wkt("in.csv", cap);
    assert_contains(warnings_of(generalize("1:50000000", "in.csv", DEGREES)), "Stereographic");
    assert_near(area_of(drawn(1)), 6300, 30);
    assert_true(holds(GEOSCovers_r(geos(), drawn(1), rim)));
    write_wkt("in.csv", cap, "POLYGON ((170 60, -170 60, -170 70, 170 70, 170 60))");
    assert_contains(warnings_of(generalize("1:50000000", "in.csv", DEGREES)), "Equal Earth at 0E");
    assert_true(holds(GEOSCovers_r(geos(), drawn(1), rim)));
    assert_near(area_of(drawn(2)), 200, 1);
    warnings_of(generalize("1:50000000", "in.csv", DEGREES, "--crs", "+proj=robin +lon_0=150"));
    assert_int_equal(parts_of(drawn(1)).count, 1);
    assert_int_equal(parts_of(drawn(2)).count, 2);
    assert_near(area_of(drawn(1)), 6300, 30);
    /* A piece beyond the cut is no speck, however small. */
    write_wkt("in.csv", cap, "POLYGON ((170 60, -179.9 60, -179.9 60.1, 170 70, 170 60))");
    warnings_of(generalize("1:50000000", "in.csv", DEGREES));
    assert_int_equal(parts_of(drawn(2)).count, 2);
}

static void each_layer_returns_to_its_own_system(void **state) {
    (void)state;
    write_features("roads.gpkg", "roads", {"LINESTRING (500000 0, 500000 9000)", NULL});
    write_wkt("in.csv", "LINESTRING (15.1 0, 15.1 0.1)");
    assert_contains(warnings_of(generalize("1:1000000", "in.csv", "roads.gpkg", DEGREES)),
                    "written back in WGS 84");
    assert_near(system_of("in"), 4326, 0);
    assert_near(system_of("roads"), TEST_EPSG, 0);
    assert_near(system_of("perkal_source"), TEST_EPSG, 0);
    assert_drawn(1, "LINESTRING (15.1 0, 15.1 0.1)");
}

static void systems_can_be_named(void **state) {
    (void)state;
    write_wkt("in.csv", "LINESTRING (10000 -5000, 12000 -5000)");
    warnings_of(generalize("1:50000", "in.csv", "--source-crs", HATT, "--crs", "EPSG:2100"));
    assert_drawn(1, "LINESTRING (10000 -5000, 12000 -5000)");
    assert_near(system_of("perkal_map"), 2100, 0);
    /* The official polynomial of the Amfilochia sheet; the datum shift is not given here. */
    assert_near(line_of(read_feature(MAP, "perkal_map", 1)).points[0].x, 246228, 500);
    write_wkt("in.csv", "LINESTRING (35 139, 35.1 139)");
    assert_refused(generalize("1:50000", "in.csv", DEGREES), "if latitude comes first");
    warnings_of(generalize("1:50000", "in.csv", "--source-crs", "+proj=longlat +axis=neu"));
    assert_drawn(1, "LINESTRING (139 35, 139 35.1)");
}

static void a_seam_just_short_of_180_degrees_is_a_seam(void **state) {
    (void)state;
    const char *island =
        "MULTIPOLYGON (((179.8 -17, 179.9999 -17, 179.9999 -16.6, 179.8 -16.6, 179.8 -17)), "
        "((-179.8 -17, -179.9999 -17, -179.9999 -16.6, -179.8 -16.6, -179.8 -17)))";
    write_wkt("in.csv", island, "LINESTRING (179.8 -17.3, 179.99999 -17.3)",
              "LINESTRING (-179.99999 -17.3, -179.8 -17.3)", "POINT (179.9995 -17.5)");
    warnings_of(generalize("1:2000000", "in.csv", DEGREES));
    assert_int_equal(parts_of(read_feature(MAP, "perkal_map", 1)).count, 1);
    assert_near(area_of(drawn(1)), 0.16, 1e-3);
    assert_drawn(2, "LINESTRING (179.8 -17.3, 180 -17.3)");
    assert_drawn(3, "LINESTRING (-180 -17.3, -179.8 -17.3)");
    assert_drawn(4, "POINT (179.9995 -17.5)");
    /* A strait between two capes is none. */
    write_wkt("in.csv", "MULTIPOLYGON (((179.8 -17, 179.9999 -16.8, 179.8 -16.6, 179.8 -17)), "
                        "((-179.8 -17, -179.9999 -16.8, -179.8 -16.6, -179.8 -17)))");
    warnings_of(generalize("1:2000000", "in.csv", DEGREES));
    shape_list capes = parts_of(read_feature(MAP, "perkal_source", 1));
    assert_near(distance_between(capes.items[0], capes.items[1]), 21.3, 0.1);
}

/* The British shift is not meant for the sea south of 49.79° N, where PROJ would apply none. */
static void one_datum_shift_serves_the_whole_run(void **state) {
    (void)state;
    const char *line = "";
    for (int i = 0; i <= 80; i++)
        line = text_of("%s%s%.5f %.4f", line, i ? "," : "", -4.5 + 0.0001 * (i % 2),
                       49.77 + 0.0005 * i);
    write_wkt("in.csv", text_of("LINESTRING (%s)", line));
    warnings_of(generalize("1:50000", "in.csv", DEGREES, "--crs", "EPSG:27700"));
    assert_contains(query_text(MAP, "SELECT datum_shifts FROM perkal_run"), "OSGB36 to WGS 84");
    assert_near(length_of(read_feature(MAP, "perkal_source", 1)), 4487, 3);
    vertex_list in_plane = read_vertices(MAP, "perkal_map", 1);
    for (size_t i = 0; i < vertex_count(drawn(1)); i++)
        assert_near(line_of(drawn(1)).points[i].x, -4.5, 0.0002);
    /* Read again, the map is where it was drawn. */
    warnings_of(run_perkal("audit", "in.csv", MAP, "--scale", "1:50000", DEGREES, "--crs",
                           "EPSG:27700", "-o", "audit.gpkg"));
    vertex_list again = read_vertices("audit.gpkg", "perkal_map", 1);
    assert_int_equal(again.count, in_plane.count);
    for (size_t i = 0; i < again.count; i++)
        assert_near(again.items[i].x, in_plane.items[i].x, 1e-6);
}

static void write_in_system(const char *name, const char *wkt, const char *system,
                            const char *epoch) {
    write_wkt("rows.csv", wkt);
    const char *arguments[] = {"-nln", name, "-a_srs", system, "-a_coord_epoch", epoch, NULL};
    GDALAllRegister();
    GDALVectorTranslateOptions *options = GDALVectorTranslateOptionsNew((char **)arguments, NULL);
    GDALDatasetH rows = GDALOpenEx("rows.csv", GDAL_OF_VECTOR, NULL, NULL, NULL);
    GDALClose(GDALVectorTranslate(text_of("%s.gpkg", name), NULL, 1, &rows, options, NULL));
    GDALClose(rows);
    GDALVectorTranslateOptionsFree(options);
}

static void each_layer_keeps_its_heights_and_epoch(void **state) {
    (void)state;
    write_in_system("metres", "LINESTRING Z (500000 5000000 10, 501000 5000000 20)",
                    "EPSG:26910+5703", "0");
    write_in_system("feet", "LINESTRING Z (500000 5010000 33, 501000 5010000 66)",
                    "EPSG:26910+6360", "0");
    warnings_of(generalize("1:100000", "metres.gpkg", "feet.gpkg"));
    assert_string_equal(system_name_of(MAP, "feet"), "NAD83 / UTM zone 10N + NAVD88 height (ftUS)");
    warnings_of(run_perkal("generalize", "--scale", "1:100000", "metres.gpkg", "feet.gpkg",
                           "--output-crs", "EPSG:4269", "-o", "degrees.gpkg"));
    assert_string_equal(system_name_of("degrees.gpkg", "metres"), "NAD83 + NAVD88 height");
    assert_string_equal(system_name_of("degrees.gpkg", "feet"), "NAD83 + NAVD88 height (ftUS)");
    assert_near(read_vertices("degrees.gpkg", "feet", 1).items->z, 33, 0);
    assert_refused(generalize("1:100000", "feet.gpkg", "--output-crs", "EPSG:4269+5703"),
                   "not converted");
    write_file("both.yaml", "layers:\n  both: {from: [metres, feet]}\n");
    assert_contains(
        warnings_of(generalize("1:100000", "metres.gpkg", "feet.gpkg", "--rules", "both.yaml")),
        "gets heights from 'feet'");

    write_in_system("new", "LINESTRING (15 45, 15.1 45)", "EPSG:9000", "2021.3");
    write_in_system("old", "LINESTRING (15 45.1, 15.1 45.1)", "EPSG:9000", "2005");
    warnings_of(generalize("1:100000", "new.gpkg", "old.gpkg"));
    assert_string_equal(system_name_of(MAP, "new"), "ITRF2014 @ 2021.3");
    assert_string_equal(system_name_of(MAP, "old"), "ITRF2014 @ 2005");
    /* Europe has drifted some 2 cm east each year since ETRF2000 was tied to it in 1989. */
    warnings_of(generalize("1:100000", "new.gpkg", "--output-crs", "EPSG:9067"));
    assert_near((15 - read_vertices(MAP, "new", 1).items->x) * 78847, 0.66, 0.05);
}

static void the_output_may_be_in_another_system(void **state) {
    (void)state;
    write_wkt("in.csv", ISLAND, "POLYGON ((24.1 39, 24.2 39, 24.2 39.1, 24.1 39.1, 24.1 39))",
              "POINT (24 38.5)");
    warnings_of(generalize("1:1000000", "in.csv", DEGREES, "--output-crs", "EPSG:3857"));
    assert_near(system_of("in"), 3857, 0);
    assert_near(line_of(drawn(3)).points->x, 2671667.779, 1e-3);
    assert_near(line_of(drawn(3)).points->y, 4650301.836, 1e-3);
    assert_near(length_of(owned(GEOSIntersection_r(geos(), drawn(1), drawn(2)))), 14334, 1);
    warnings_of(run_perkal("replay", "in.csv", "--history", MAP, "-o", "again.gpkg"));
    assert_true(holds(GEOSEqualsExact_r(geos(), drawn(1), read_feature("again.gpkg", "in", 1), 0)));
    warnings_of(run_perkal("audit", "in.csv", MAP, "--scale", "1:1000000", DEGREES));
    assert_contains(run_perkal("explain", MAP, "--at", "2677234,4735560").out, "near 2677");
    warnings_of(run_perkal("report", MAP, "-o", "map.svg"));
    write_file("series.yaml", "series:\n  - scale: 1:500000\n  - scale: 1:1000000\n");
    warnings_of(run_perkal("series", "in.csv", DEGREES, "--rules", "series.yaml", "--output-crs",
                           "EPSG:2100", "-o", "sheets"));
    assert_string_equal(system_name_of("sheets/500000.gpkg", "in"), "GGRS87 / Greek Grid");
}

static void an_output_system_bends_edges_and_cuts_at_its_edge(void **state) {
    (void)state;
    write_wkt("in.csv", "LINESTRING M (760000 8090000 0, 880000 8090000 120)");
    warnings_of(generalize("1:1000000", "in.csv", "--source-crs", "EPSG:32760", "--output-crs",
                           "EPSG:3857"));
    vertex_list line = read_vertices(MAP, "in", 1);
    assert_between((double)line.count, 6, 20);
    assert_int_equal(line.items[line.count - 1].part, 1);
    for (size_t i = 1; i < line.count; i++) {
        bool is_cut = line.items[i].part > line.items[i - 1].part;
        assert_between(line.items[i].m - line.items[i - 1].m, is_cut ? -1e-6 : 0.1,
                       is_cut ? 1e-6 : 61);
        assert_true(!is_cut || fabs(line.items[i].x + 20037508.343) < 0.01);
    }
}

static void what_cannot_be_placed_is_refused(void **state) {
    (void)state;
    write_wkt("in.csv", ISLAND);
    assert_refused(generalize("1:50000", "in.csv"), "name it with --source-crs");
    assert_refused(generalize("1:50000", "in.csv", "--source-crs", "EPSG:1"), "does not know");
    assert_refused(generalize("1:50000", "in.csv", DEGREES, "--crs", "EPSG:4326"),
                   "not a projection");
    assert_refused(generalize("1:50000", "in.csv", DEGREES, "--crs", "+proj=ortho +lon_0=-150"),
                   "feature 1 cannot be brought");
    assert_refused(generalize("1:50000", "in.csv", DEGREES, "--output-crs", "EPSG:1"),
                   "--output-crs: PROJ does not know");
    assert_refused(generalize("1:50000", "in.csv", DEGREES, "--output-crs", "EPSG:4978"),
                   "neither a plane");
    assert_refused(
        generalize("1:50000", "in.csv", DEGREES, "--output-crs", "+proj=ortho +lon_0=-150"),
        "feature 1 lies outside");
    write_wkt("in.csv", "LINESTRING (10000 -5000, 12000 -5000)");
    assert_refused(generalize("1:50000", "in.csv", "--output-crs", "EPSG:3857"),
                   "name its own with --source-crs");
    assert_false(file_exists(MAP));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(degrees_serve_every_command),
        sandbox_test(long_shared_edges_stay_shared),
        sandbox_test(an_island_on_the_180th_meridian_is_one_island),
        sandbox_test(a_cap_keeps_its_cut_and_its_pole),
        sandbox_test(each_layer_returns_to_its_own_system),
        sandbox_test(systems_can_be_named),
        sandbox_test(a_seam_just_short_of_180_degrees_is_a_seam),
        sandbox_test(one_datum_shift_serves_the_whole_run),
        sandbox_test(each_layer_keeps_its_heights_and_epoch),
        sandbox_test(the_output_may_be_in_another_system),
        sandbox_test(an_output_system_bends_edges_and_cuts_at_its_edge),
        sandbox_test(what_cannot_be_placed_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
