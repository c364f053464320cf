/* Which layers and features an audit takes for each other's, and in which plane. */
#include "perkal/perkal.h"
#include "support/layers.h"
#include "support/query.h"
#include "support/terrain.h"

#define AUDIT "audit.gpkg"

static void append_warning(void *context, const char *message) {
    const char **all = context;
    *all = text_of("%s%s\n", *all, message);
}

/* Returns the warnings. */
static const char *audit_of(const char *result, const char *more_rules, pk_audit_options options) {
    const char *warnings = "";
    pk_job job = {.size = sizeof job,
                  .inputs = (const char *[]){"in.gpkg", result},
                  .input_count = 2,
                  .output = AUDIT,
                  .overwrite = true,
                  .warning = append_warning,
                  .context = (void *)&warnings};
    pk_rules *rules = NULL;
    pk_error error;
    require(!pk_rules_parse(text_of("scale: 1000000\n%s", more_rules), "rules", &rules, &error),
            "%s", error.message);
    options.size = sizeof options;
    pk_status status = pk_audit(&job, rules, &options, NULL, NULL, &error);
    pk_rules_free(rules);
    require(!status, "%s", error.message);
    return warnings;
}

static const char *links(void) {
    return query_text(AUDIT, "SELECT group_concat(link, ' ') FROM (SELECT feature_id || '>' || "
                             "into_feature_id AS link FROM perkal_links ORDER BY 1)");
}

static const char *counts(void) {
    return query_text(AUDIT,
                      "SELECT format('%d merged, %d split, %d dropped, %d excused, %d "
                      "added', merged, split, dropped, excused, added) FROM perkal_matching");
}

static double value_of(const char *check) {
    return query_number(
        AUDIT, text_of("SELECT value_after FROM perkal_quality WHERE check_name = '%s'", check));
}

static const char *box(int west_km, int east_km) {
    return text_of("POLYGON ((%d 0, %d 0, %d 4000, %d 4000, %d 0))", 1000 * west_km, 1000 * east_km,
                   1000 * east_km, 1000 * west_km, 1000 * west_km);
}

static void areas_merge_split_vanish_and_appear(void **state) {
    (void)state;
    write_features("in.gpkg", "land", {box(0, 4), NULL}, {box(4, 6), NULL}, {box(10, 16), NULL},
                   {box(17, 19), NULL});
    write_features("out.gpkg", "land", {box(30, 32), NULL}, {box(10, 14), NULL},
                   {box(14, 16), NULL}, {box(0, 6), NULL});
    audit_of("out.gpkg", "", (pk_audit_options){0});
    assert_string_equal(links(), "1>4 2>4 3>2 3>3");
    assert_string_equal(counts(), "2 merged, 1 split, 1 dropped, 0 excused, 1 added");
    assert_string_equal(query_text(AUDIT, "SELECT group_concat(fate || vertices_after, ' ') FROM "
                                          "perkal_lineage"),
                        "kept5 merged0 kept10 eliminated0");
    assert_near(value_of("area"), 0, 1e-6);
    assert_true(count_rows(AUDIT, "perkal_violations WHERE constraint_name = 'loss' AND "
                                  "of_source AND feature_id = 4") > 0);
}

static void lines_and_points_find_their_own(void **state) {
    (void)state;
    write_features("in.gpkg", "net", {"LINESTRING (0 0, 5000 0)", NULL},
                   {"LINESTRING (5000 0, 7000 0)", NULL}, {"LINESTRING (5000 0, 5000 900)", NULL},
                   {"LINESTRING (0 3000, 7000 3000)", NULL}, {"POINT (0 9000)", NULL},
                   {"POINT (200 9000)", NULL});
    write_features("out.gpkg", "net", {"POINT (250 9000)", NULL},
                   {"LINESTRING (0 3600, 7000 3600)", NULL}, {"LINESTRING (7000 0, 0 50)", NULL});
    audit_of("out.gpkg", "", (pk_audit_options){0});
    assert_string_equal(links(), "1>3 2>3 4>2 6>1");
}

static void a_shuffled_map_is_matched_one_to_one(void **state) {
    (void)state;
    rng random = {4};
    shape_list cells = random_coverage(&random, 6, 900, 100);
    shape_list backwards = {0};
    for (size_t i = cells.count; i--;)
        add_shape(&backwards, owned(GEOSTopologyPreserveSimplify_r(geos(), cells.items[i], 150)));
    write_shapes("in.gpkg", "land", cells);
    write_shapes("out.gpkg", "land", backwards);
    audit_of("out.gpkg", "", (pk_audit_options){0});
    assert_int_equal(count_rows(AUDIT, "perkal_links"), cells.count);
    assert_int_equal(
        count_rows(AUDIT, text_of("perkal_links WHERE feature_id + into_feature_id = %zu",
                                  cells.count + 1)),
        cells.count);
}

static void ids_win_and_geometry_finds_the_rest(void **state) {
    (void)state;
    write_features("in.gpkg", "land", {box(0, 4), "code=a"}, {box(4, 6), "code=b"},
                   {box(10, 16), "code=c"}, {box(20, 22), "code=d"});
    write_features("out.gpkg", "land", {box(0, 6), "code=a"}, {box(10, 14), "code=c"},
                   {box(14, 16), "code=c"}, {box(30, 32), "code=d"});
    assert_contains(audit_of("out.gpkg", "", (pk_audit_options){.id_field = "code"}),
                    "'code' is not unique");
    assert_string_equal(links(), "1>1 2>1 3>2 3>3 4>4");
    assert_int_equal(count_rows(AUDIT, "perkal_links WHERE matched_by = 'geometry'"), 1);
}

static void a_row_without_geometry_is_no_heir(void **state) {
    (void)state;
    write_features("in.gpkg", "land", {box(0, 4), NULL}, {box(10, 16), NULL});
    write_features("out.gpkg", "land", {box(0, 4), NULL}, {"POLYGON EMPTY", NULL});
    audit_of("out.gpkg", "", (pk_audit_options){.id_field = "uid"});
    assert_string_equal(counts(), "0 merged, 0 split, 1 dropped, 0 excused, 0 added");
    assert_near(value_of("missing"), 1, 0);
}

static void keep_excuses_and_overrides_are_inherited(void **state) {
    (void)state;
    write_features("in.gpkg", "roads", {"LINESTRING (0 0, 5000 0)", "class=trunk"},
                   {"LINESTRING (0 4000, 5000 4000)", "class=track"});
    write_features("out.gpkg", "roads", {"LINESTRING (0 400, 5000 400)", "class=trunk"});
    audit_of("out.gpkg",
             "layers: {roads: {keep: class = 'trunk', overrides: [{where: class = 'trunk', "
             "constraints: {accuracy: {max_shift: 0.5mm}}}]}}",
             (pk_audit_options){0});
    assert_string_equal(counts(), "0 merged, 0 split, 1 dropped, 1 excused, 0 added");
    assert_near(value_of("loss"), 0.4, 1e-6);
    assert_int_equal(count_rows(AUDIT, "perkal_run WHERE met"), 1);
}

static void layers_pair_by_name_or_as_asked(void **state) {
    (void)state;
    write_features("in.gpkg", "land", {box(0, 4), NULL});
    write_features("one.gpkg", "coast", {box(0, 4), NULL});
    assert_contains(audit_of("one.gpkg", "", (pk_audit_options){0}), "is taken for");
    write_features("in.gpkg", "lakes", {box(6, 8), NULL});
    write_features("in.gpkg", "woods", {box(10, 12), NULL});
    write_features("in.gpkg", "towns", {box(14, 16), NULL});
    write_features("one.gpkg", "LAKES", {box(6, 8), NULL});
    write_features("one.gpkg", "new", {box(20, 22), NULL});
    const char *pairs[] = {"land=coast", "woods="};
    assert_contains(
        audit_of("one.gpkg", "", (pk_audit_options){.layer_pairs = pairs, .layer_pair_count = 2}),
        "has no layer 'towns'");
    assert_string_equal(query_text(AUDIT, "SELECT group_concat(format('%s=%s %d>%d', layer, "
                                          "result_layer, source_features, result_features), ', ') "
                                          "FROM perkal_matching"),
                        "land=coast 1>1, lakes=LAKES 1>1, towns= 1>0, new=new 0>1");
}

static void write_line_as_geojson(const char *coordinates) {
    write_file("roads.json",
               text_of("{\"type\": \"LineString\", \"coordinates\": %s}", coordinates));
}

static void a_result_is_judged_in_the_plane_of_its_source(void **state) {
    (void)state;
    /* On the central meridian of UTM zone 33, a tenth of a degree from the equator is 11,053 m. */
    write_features("in.gpkg", "roads", {"LINESTRING (500100 0, 500100 11053)", NULL});
    write_line_as_geojson("[[15, 0], [15, 0.1]]");
    assert_contains(audit_of("roads.json", "", (pk_audit_options){0}), "is judged in");
    assert_near(value_of("shift"), 0.1, 1e-3);
    write_line_as_geojson("[[500300, 0], [500300, 11053]]");
    assert_contains(audit_of("roads.json", "", (pk_audit_options){0}), "assuming the source's");
    assert_near(value_of("shift"), 0.2, 1e-6);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(areas_merge_split_vanish_and_appear),
        sandbox_test(lines_and_points_find_their_own),
        sandbox_test(a_shuffled_map_is_matched_one_to_one),
        sandbox_test(ids_win_and_geometry_finds_the_rest),
        sandbox_test(a_row_without_geometry_is_no_heir),
        sandbox_test(keep_excuses_and_overrides_are_inherited),
        sandbox_test(layers_pair_by_name_or_as_asked),
        sandbox_test(a_result_is_judged_in_the_plane_of_its_source),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
