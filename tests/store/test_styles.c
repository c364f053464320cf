/* The styles that QGIS finds in an output. */
#include <cpl_conv.h>
#include <cpl_minixml.h>
#include <cpl_string.h>
#include <cpl_vsi.h>
#include <string.h>

#include "support/command.h"
#include "support/layers.h"
#include "support/query.h"

#define MAP "map.gpkg"
#define ISLAND "POLYGON ((0 9000, 9000 9000, 9000 18000, 0 18000, 0 9000))"

/* Found as QGIS finds it, and checked to be whole. */
static const char *style_of(const char *table) {
    const char *qml = query_text(
        MAP, text_of("SELECT styleQML FROM layer_styles JOIN gpkg_geometry_columns "
                     "ON (table_name, column_name) = (f_table_name, f_geometry_column) "
                     "WHERE f_table_schema = '' AND useAsDefault AND f_table_name = '%s'",
                     table));
    CPLXMLNode *tree = CPLParseXMLString(qml);
    bool has_symbol = tree && CPLGetXMLNode(tree, "=qgis.renderer-v2.symbols.symbol.layer");
    CPLDestroyXMLNode(tree);
    assert_true(has_symbol);
    return qml;
}

static void assert_one_style_each(void) {
    assert_int_equal(count_rows(MAP, "layer_styles"), count_rows(MAP, "gpkg_geometry_columns"));
    assert_int_equal(count_rows(MAP, "gpkg_contents WHERE table_name = 'layer_styles'"), 1);
}

static void a_map_opens_with_the_widths_of_its_rules(void **state) {
    (void)state;
    write_features("in.gpkg", "roads", {"LINESTRING (0 0, 9000 0)", "class=lane"},
                   {"LINESTRING (0 2000, 9000 2000)", "class=trunk"},
                   {"LINESTRING (0 4000, 9000 4000)", "class=lane"});
    write_features("in.gpkg", "pockets", {ISLAND, NULL});
    write_features("in.gpkg", "x<b>\"&", {"POINT (20000 0)", NULL});
    write_file("rules.yaml", "scale: 1:500000\n"
                             "other_layers: generalize\n"
                             "constraints: {legibility: {line_width: 75m}}\n"
                             "layers:\n  roads:\n    overrides:\n"
                             "      - where: class = 'trunk'\n"
                             "        constraints: {legibility: {line_width: 0.4mm}}\n");
    assert_status(run_perkal("generalize", "in.gpkg", "--rules", "rules.yaml", "-o", MAP), 0);
    assert_one_style_each();
    assert_contains(style_of("roads"), "name=\"line_width\" value=\"0.15\"");
    assert_contains(style_of("roads"), "name=\"line_width\" value=\"0.4\"");
    assert_contains(style_of("roads"), "filter=\"(class = &#39;trunk&#39;)\"");
    assert_contains(style_of("roads"), "symbologyReferenceScale=\"500000\"");
    assert_contains(style_of("pockets"), "name=\"outline_width\" value=\"0.15\"");
    assert_contains(style_of("pockets"), "singleSymbol");
    assert_contains(style_of("x<b>\"&"), "SimpleMarker");
    assert_contains(style_of("perkal_violations"), "Breaks the specification");

    const char *roads = style_of("roads");
    assert_status(run_perkal("audit", "in.gpkg", "in.gpkg", "--rules", "rules.yaml", "-o", MAP,
                             "--overwrite"),
                  0);
    assert_one_style_each();
    assert_string_equal(style_of("roads"), roads);
}

static void only_plain_comparisons_are_left_to_qgis(void **state) {
    (void)state;
    static const struct {
        const char *where;
        bool by_id;
    } cases[] = {{"class IN ('a', 'c') and not (lanes >= 2.5 or CLASS is null)", false},
                 {"lanes not in (-1, 3)", false},
                 {"lanes < '2'", true},
                 {"lanes / 2 = 0", true},
                 {"class like 'A'", true},
                 {"class = 'a' -- remark", true},
                 {"class in ('a', 'b\\')", true}};
    write_features("in.gpkg", "roads", {"LINESTRING (0 0, 9000 0)", "class=a;lanes=1"},
                   {"LINESTRING (0 2000, 9000 2000)", "class=b;lanes=3"});
    write_file("rules.yaml",
               "layers: {roads: {overrides: [{where: '1', symbol: {color: '#f00'}}]}}");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_status(run_perkal("generalize", "in.gpkg", "--scale", "1:50000", "--rules",
                                 "rules.yaml", "-o", MAP, "--overwrite", "--set",
                                 text_of("layers.roads.overrides.0.where=%s", cases[i].where)),
                      0);
        bool by_id = strstr(style_of("roads"), "filter=\"if($id &#60; 2, true, false)\"");
        require(by_id == cases[i].by_id, "%s", cases[i].where);
    }
}

static void segments_open_by_class(void **state) {
    (void)state;
    write_features("in.gpkg", "segments", {ISLAND, NULL});
    assert_status(run_perkal("segment", "in.gpkg", "--scale", "1:500000", "--tree", "-o", MAP), 0);
    assert_one_style_each();
    assert_contains(style_of("segments"), "attr=\"class\"");
    assert_contains(style_of("pockets"), "SimpleFill");
    assert_contains(style_of("critical_points"), "SimpleMarker");
}

/* The sources of its layers, from the bottom up. */
static const char *layers_in_project(void) {
    int count = 0;
    GByte *zip = CPLHexToBinary(query_text(MAP, "SELECT content FROM qgis_projects"), &count);
    VSIFCloseL(VSIFileFromMemBuffer("/vsimem/project.zip", zip, (vsi_l_offset)count, true));
    CPLXMLNode *tree = CPLParseXMLFile("/vsizip//vsimem/project.zip/map.qgs");
    VSIUnlink("/vsimem/project.zip");
    const char *sources = "";
    for (CPLXMLNode *layer = CPLGetXMLNode(tree, "=qgis.projectlayers.maplayer"); layer;
         layer = layer->psNext)
        if (CPLGetXMLNode(layer, "renderer-v2") && CPLGetXMLNode(layer, "srs.spatialrefsys.wkt"))
            sources = text_of("%s%s\n", sources, CPLGetXMLValue(layer, "datasource", ""));
    CPLDestroyXMLNode(tree);
    return sources;
}

static void a_project_has_the_map_in_drawing_order_under_its_violations(void **state) {
    (void)state;
    write_features("in.gpkg", "x<b>\"&", {"POINT (20000 0)", NULL},
                   {"LINESTRING (20000 5000, 29000 5000)", NULL});
    write_features("in.gpkg", "roads", {"LINESTRING (0 0, 9000 0)", NULL});
    write_features("in.gpkg", "land", {ISLAND, NULL});
    assert_status(run_perkal("generalize", "in.gpkg", "--scale", "1:500000", "-o", MAP), 0);
    assert_string_equal(layers_in_project(),
                        "./map.gpkg|layername=land\n"
                        "./map.gpkg|layername=x<b>\"&|geometrytype=LineString\n"
                        "./map.gpkg|layername=roads\n"
                        "./map.gpkg|layername=x<b>\"&|geometrytype=Point\n"
                        "./map.gpkg|layername=perkal_violations\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(a_map_opens_with_the_widths_of_its_rules),
        sandbox_test(only_plain_comparisons_are_left_to_qgis),
        sandbox_test(segments_open_by_class),
        sandbox_test(a_project_has_the_map_in_drawing_order_under_its_violations),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
