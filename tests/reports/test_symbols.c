/* The symbols of the rules, in the SVG and in the styles for QGIS. */
#include <cpl_minixml.h>
#include <string.h>

#include "support/command.h"
#include "support/layers.h"
#include "support/query.h"

#define MAP "map.gpkg"
#define ROAD_RULES                                                                                 \
    "scale: 1:50000\n"                                                                             \
    "layers:\n"                                                                                    \
    "  roads:\n"                                                                                   \
    "    priority: 3\n"                                                                            \
    "    symbol: {label: Path, color: '#444', dash: [1mm, 20m]}\n"                                 \
    "    overrides:\n"                                                                             \
    "      - where: \"\\\"class\\\" = 'major'\"\n"                                                 \
    "        priority: 6\n"                                                                        \
    "        symbol: {label: '<Major> & \"A\"', color: '#EE5544', casing: '#111', dash: []}\n"     \
    "        constraints: {legibility: {line_width: 0.5mm}}\n"                                     \
    "      - where: class glob 'str*'\n"                                                           \
    "        priority: 4\n"                                                                        \
    "        symbol: {color: '#fff', casing: '#111', dash: []}\n"                                  \
    "        constraints: {legibility: {line_width: 0.6mm}}\n"

static void write_roads(void) {
    write_features("in.gpkg", "roads", {"LINESTRING (0 0, 900 0)", "class=major"},
                   {"LINESTRING (0 200, 900 200)", "class=street"},
                   {"LINESTRING (0 400, 900 400)", "class=path"});
}

static void make_map(const char *rules) {
    write_file("rules.yaml", rules);
    assert_status(run_perkal("generalize", "in.gpkg", "--rules", "rules.yaml", "-o", MAP), 0);
    assert_status(run_perkal("report", MAP, "-o", "map.svg"), 0);
}

static void destroy_tree(void *tree) {
    CPLDestroyXMLNode(tree);
}

/* For each element `name` of the list at `path`, the values of `fields`, which NULL ends. */
static const char *listed(const char *xml, const char *path, const char *name,
                          const char *const *fields) {
    CPLXMLNode *tree = CPLParseXMLString(xml);
    assert_non_null(tree);
    const CPLXMLNode *list = CPLGetXMLNode(defer(tree, destroy_tree), path);
    assert_non_null(list);
    const char *text = "";
    for (const CPLXMLNode *item = list->psChild; item; item = item->psNext)
        for (size_t i = 0; strcmp(item->pszValue, name) == 0 && fields[i]; i++)
            text = text_of("%s%s%s", text, CPLGetXMLValue(item, fields[i], "-"),
                           fields[i + 1] ? " " : "\n");
    return text;
}

static const char *plates(void) {
    return listed(read_file("map.svg"), "=svg.g", "g",
                  (const char *[]){"fill", "stroke", "stroke-width", "stroke-dasharray", NULL});
}

static const char *style_of(const char *layer) {
    return query_text(
        MAP, text_of("SELECT styleQML FROM layer_styles WHERE f_table_name = '%s'", layer));
}

static const char *style_rules(const char *layer) {
    return listed(style_of(layer), "=qgis.renderer-v2.rules", "rule",
                  (const char *[]){"label", "filter", NULL});
}

static const char ROAD_PLATES[] = "none #444444 0.1 1 0.4\n"
                                  "none #111111 0.6 -\n"
                                  "none #111111 0.5 -\n"
                                  "none #ffffff 0.44 -\n"
                                  "none #ee5544 0.34 -\n";

static void casings_come_first_and_then_lines_by_priority(void **state) {
    (void)state;
    write_roads();
    make_map(ROAD_RULES);
    assert_string_equal(plates(), ROAD_PLATES);
    assert_contains(read_file("map.svg"), ">&#60;Major&#62; &#38; &#34;A&#34;</text>");
    assert_string_equal(
        style_rules("roads"),
        "<Major> & \"A\" (\"class\" = 'major')\n"
        "Path: class glob 'str*' if($id < 2, false, if($id < 3, true, false))\n"
        "Path NOT coalesce((\"class\" = 'major') OR if($id < 2, false, if($id < 3, true, false)), "
        "false)\n");
    const char *qml = style_of("roads");
    assert_contains(qml, "name=\"customdash\" value=\"1;0.4\"");
    /* Both casings share pass 2, between the path and the street. */
    assert_string_equal(listed(qml, "=qgis.renderer-v2.symbols", "symbol",
                               (const char *[]){"layer.pass", "layer.Option.Option.value", NULL}),
                        "1 68,68,68,255\n2 17,17,17,255\n2 17,17,17,255\n");
    assert_contains(qml, "pass=\"5\"><Option type=\"Map\">\n<Option type=\"QString\" "
                         "name=\"line_color\" value=\"238,85,68,255\"");
    assert_int_equal(count_rows(MAP, "gpkg_contents WHERE table_name = 'perkal_overrides'"), 0);
}

static void an_override_outlasts_the_field_that_it_tests(void **state) {
    (void)state;
    write_roads();
    make_map(ROAD_RULES "    fields: {drop: [class]}\n");
    assert_string_equal(plates(), ROAD_PLATES);
    assert_contains(style_rules("roads"), "\"A\" if($id < 2, true, false)\n");
}

static void write_areas(void) {
    write_features("in.gpkg", "lakes", {"POLYGON ((1 1, 900 1, 900 900, 1 900, 1 1))", NULL});
    write_features("in.gpkg", "forest",
                   {"POLYGON ((2000 0, 2900 0, 2900 900, 2000 900, 2000 0))", NULL});
    write_features("in.gpkg", "land",
                   {"POLYGON ((-900 -900, 5000 -900, 5000 2000, -900 2000, -900 -900))", NULL});
}

static void without_symbols_names_give_colours_and_order(void **state) {
    (void)state;
    write_areas();
    make_map("scale: 1:50000\nlayers: {lakes: {}, forest: {priority: 5}, land: {priority: 9}}\n");
    assert_string_equal(plates(),
                        "#f1ead6 #1f3b4d 0.1 -\n#cde3b8 #74a45e 0.1 -\n#b3d9f2 #2b7bba 0.1 -\n");
    assert_contains(style_of("land"), "name=\"color\" value=\"241,234,214,255\"");
    assert_contains(style_of("land"), "<blendMode>6<");
    assert_contains(style_of("lakes"), "name=\"color\" value=\"179,217,242,255\"");
    assert_contains(style_of("lakes"), "<blendMode>0<");
}

static void areas_go_by_priority_above_the_land(void **state) {
    (void)state;
    write_areas();
    make_map("scale: 1:50000\n"
             "layers:\n"
             "  lakes: {symbol: {fill: none, color: '#00f', dash: [1mm, 1mm]}}\n"
             "  land: {priority: 9}\n"
             "  forest:\n"
             "    priority: 5\n"
             "    symbol: {fill: '#0f0', color: '#000'}\n"
             "    constraints: {legibility: {line_width: 0mm}}\n");
    assert_string_equal(plates(),
                        "#f1ead6 #1f3b4d 0.1 -\nnone #0000ff 0.1 1 1\n#00ff00 none 0 -\n");
    assert_contains(style_of("forest"), "name=\"outline_style\" value=\"no\"");
    assert_contains(style_of("lakes"), "name=\"style\" value=\"no\"");
    assert_contains(style_of("lakes"), "name=\"customdash\" value=\"1;1\"");
}

static void index_contours_are_wide_and_masked_ones_unseen(void **state) {
    (void)state;
    write_features("in.gpkg", "relief", {"LINESTRING (0 0, 900 0)", "z=0;index_contour=1;masked=0"},
                   {"LINESTRING (0 200, 900 200)", "z=10;index_contour=0;masked=0"},
                   {"LINESTRING (0 400, 900 400)", "z=20;index_contour=0;masked=1"});
    make_map("scale: 1:50000\nlayers: {relief: {symbol: {label: Contour, color: '#c96'}}}\n");
    assert_string_equal(plates(), "none #cc9966 0.1 -\n");

    /* The fields count only in contours. An audit stores them as they are. */
    run_perkal("audit", "in.gpkg", "--rules", "rules.yaml", "--set",
               "layers.relief.contours.height=z", "-o", MAP, "--overwrite");
    assert_status(run_perkal("report", MAP, "-o", "map.svg", "--overwrite"), 0);
    assert_string_equal(plates(), "none #cc9966 0.1 -\nnone #cc9966 0.2 -\n");
    assert_string_equal(
        listed(read_file("map.svg"), "=svg.g", "g", (const char *[]){"path.d", NULL}),
        "M34 16.5L52 16.5\nM34 20.5L52 20.5\n");
    assert_string_equal(style_rules("relief"),
                        "Contour (index) \"index_contour\"\n"
                        "Contour NOT coalesce(\"index_contour\" OR \"masked\", false)\n");
}

static void a_map_of_the_first_release_is_drawn(void **state) {
    (void)state;
    const char *sample = PK_TEST_SOURCE_DIR "/tests/samples/format_1.gpkg";
    assert_status(run_perkal("report", sample, "-o", "map.html"), 0);
    assert_status(run_perkal("report", sample, "-o", "map.svg"), 0);
    assert_string_equal(plates(), "#f1ead6 #1f3b4d 0.1 -\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(casings_come_first_and_then_lines_by_priority),
        sandbox_test(an_override_outlasts_the_field_that_it_tests),
        sandbox_test(without_symbols_names_give_colours_and_order),
        sandbox_test(areas_go_by_priority_above_the_land),
        sandbox_test(index_contours_are_wide_and_masked_ones_unseen),
        sandbox_test(a_map_of_the_first_release_is_drawn),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
