/* Contours, through the command. At 1:50,000 a millimetre is 50 m, and by default two lines need
 * 15 m between their axes. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "geometry/point.h"
#include "support/judge.h"
#include "support/random.h"

static const char *const IN = "in.gpkg";
static const char *const MAP = "map.gpkg";
static const char *const UNMOVED = "    constraints: {accuracy: {max_shift: 0mm}}";
static const double GAP = 15, LEAST_LENGTH = 100;
enum { MOST_FEATURES = 400 };

typedef struct terrain {
    test_feature features[MOST_FEATURES];
    size_t count;
} terrain;

static void add(terrain *land, double height, const char *wkt) {
    assert_true(land->count < MOST_FEATURES);
    land->features[land->count++] =
        (test_feature){wkt, isnan(height) ? NULL : text_of("elevation=%.4f", height)};
}

static void save(const terrain *land) {
    remove(IN);
    write_layer(IN, "contours", land->features, land->count);
}

static const char *ring_wkt(double x, double y, double radius) {
    const char *points = "";
    for (int i = 0; i <= 36; i++)
        points =
            text_of("%s%s%.3f %.3f", points, i ? ", " : "", x + radius * cos(i % 36 * PK_PI / 18),
                    y + radius * sin(i % 36 * PK_PI / 18));
    return text_of("LINESTRING (%s)", points);
}

/* Straight contours 1 km long, from y = 0 northwards. */
static terrain slope(double first, double step, int count, double spacing) {
    terrain land = {0};
    for (int i = 0; i < count; i++)
        add(&land, first + i * step,
            text_of("LINESTRING (0 %.3f, 1000 %.3f)", i * spacing, i * spacing));
    return land;
}

/* From 0 to 200 m: 40 m apart at both ends, and `spacing` apart from x = 4800 to 5200. M is x. */
static terrain cliff(double spacing) {
    terrain land = {0};
    for (int i = 0; i <= 10; i++) {
        double wide = 40 * (i - 5), near = spacing * (i - 5);
        add(&land, 20 * i,
            text_of("LINESTRING ZM (0 %g %d 0, 4600 %g %d 4600, 4800 %g %d 4800, 5200 %g %d 5200, "
                    "5400 %g %d 5400, 10000 %g %d 10000)",
                    wide, 20 * i, wide, 20 * i, near, 20 * i, near, 20 * i, wide, 20 * i, wide,
                    20 * i));
    }
    return land;
}

static void write_rules(const char *contours, const char *more) {
    write_file("rules.yaml", text_of("scale: 1:50000\nlayers:\n  contours:\n"
                                     "    contours: {height: elevation, %s}\n%s\n",
                                     contours, more));
}

static const char *drawing_of(const char *path) {
    return query_text(path, "SELECT group_concat(row) FROM (SELECT fid || hex(geom) || "
                            "quote(elevation) || masked || index_contour AS row FROM contours)");
}

/* Generalizes, and sees that a replay gives the same contours. */
static command_result generalize(const char *contours, const char *more) {
    write_rules(contours, more);
    command_result result =
        run_perkal("generalize", IN, "--rules", "rules.yaml", "-o", MAP, "--overwrite");
    assert_status(result, 0);
    assert_status(run_perkal("replay", IN, "--history", MAP, "-o", "again.gpkg", "--overwrite"), 0);
    assert_string_equal(drawing_of("again.gpkg"), drawing_of(MAP));
    return result;
}

static const char *heights_in(const char *path, const char *condition) {
    return query_text(path,
                      text_of("SELECT ifnull(group_concat(format('%%g', elevation), ' '), '') "
                              "FROM (SELECT DISTINCT elevation FROM contours WHERE elevation "
                              "NOT NULL AND %s ORDER BY 1)",
                              condition));
}

static size_t faults(const char *path, const char *condition) {
    return count_rows(path, text_of("perkal_violations WHERE %s", condition));
}

static size_t faults_of(const char *path, const char *check) {
    return faults(path, text_of("constraint_name = '%s'", check));
}

static void audit(const char *source, const char *result) {
    command_result done = source ? run_perkal("audit", source, result, "--rules", "rules.yaml",
                                              "-o", "audit.gpkg", "--overwrite")
                                 : run_perkal("audit", result, "--rules", "rules.yaml", "-o",
                                              "audit.gpkg", "--overwrite");
    require(done.status <= 1 && file_exists("audit.gpkg"), "%s", done.err);
}

/* On 45° contours of 20 m lie 0.4 mm apart, and on 53.13° just the 0.3 mm that they need. Imhof's
 * formula allows up to 30.2 m for the first. */
static void the_interval_widens_once_the_slope_passes_53_degrees(void **state) {
    (void)state;
    const struct {
        double degrees;
        const char *levels, *index;
    } cases[] = {{45, "0 20 40 60 80 100 120 140 160 180 200", "0 100 200"},
                 {53.1, "0 20 40 60 80 100 120 140 160 180 200", "0 100 200"},
                 {53.2, "0 40 80 120 160 200", "0 200"},
                 {75, "0 100 200", "0"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        terrain land = slope(0, 20, 11, 20 / tan(cases[i].degrees * PK_PI / 180));
        save(&land);
        generalize("interval: auto", "");
        assert_string_equal(heights_in(MAP, "NOT masked"), cases[i].levels);
        assert_string_equal(heights_in(MAP, "index_contour"), cases[i].index);
        assert_int_equal(faults(MAP, "1"), 0);
    }
    assert_int_equal(count_rows(MAP, "perkal_lineage WHERE fate = 'eliminated' AND rule = "
                                     "'contours.interval'"),
                     8);
    assert_contains(run_perkal("explain", MAP, "--feature", "contours:2").out,
                    "The interval is 100, since at 40");
}

static void depths_fractions_and_nulls_find_their_levels(void **state) {
    (void)state;
    terrain land = slope(-2.5, 0.25, 17, 10);
    add(&land, NAN, "LINESTRING (0 500, 1000 500)");
    save(&land);
    generalize("", "");
    assert_string_equal(heights_in(MAP, "1"), "-2.5 -2 -1.5 -1 -0.5 0 0.5 1 1.5");
    assert_string_equal(heights_in(MAP, "index_contour"), "-2.5 0");
    assert_int_equal(count_rows(MAP, "contours WHERE elevation IS NULL AND NOT masked"), 1);
    assert_int_equal(faults(MAP, "reason = 'a contour has no height' AND NOT binding"), 1);
    assert_int_equal(faults(MAP, "binding"), 0);
}

static void flat_land_keeps_all_that_it_has(void **state) {
    (void)state;
    terrain land = slope(5, 0, 1, 0);
    save(&land);
    generalize("", "");
    assert_string_equal(heights_in(MAP, "NOT masked AND NOT index_contour"), "5");
    land = slope(0, 5, 6, 900);
    add(&land, 7.5, "LINESTRING (0 1300, 200 1300)");
    save(&land);
    generalize("", "");
    assert_string_equal(heights_in(MAP, "NOT masked"), "0 5 7.5 10 15 20 25");
    assert_string_equal(heights_in(MAP, "index_contour"), "0 25");
}

static void the_rules_may_give_the_interval(void **state) {
    (void)state;
    terrain land = slope(0, 5, 21, 100);
    save(&land);
    assert_null(strstr(generalize("interval: 25", "").err, "lacking"));
    assert_string_equal(heights_in(MAP, "1"), "0 25 50 75 100");
    assert_string_equal(heights_in(MAP, "index_contour"), "0 100");
    audit(NULL, IN);
    assert_int_equal(faults("audit.gpkg", "constraint_name = 'contour_interval' AND binding"), 16);
    assert_contains(generalize("interval: 12", "").err, "lie 5 apart, so at an interval of 12");
}

static void a_cliff_loses_its_intermediate_contours_in_a_fixed_order(void **state) {
    (void)state;
    const struct {
        double spacing;
        const char *masked;
    } cases[] = {{19, ""},
                 {10, "20 60 80 120 160 180"},
                 {4, "20 40 60 80 120 140 160 180"},
                 {2, "20 40 60 80 100 120 140 160 180"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        terrain land = cliff(cases[i].spacing);
        save(&land);
        generalize("", UNMOVED);
        assert_string_equal(heights_in(MAP, "masked"), cases[i].masked);
        assert_string_equal(heights_in(MAP, "index_contour"), "0 100 200");
        assert_int_equal(count_rows(MAP, "contours WHERE elevation = 100 AND NOT index_contour"),
                         0);
        assert_int_equal(faults(MAP, "1"), 0);
    }
}

static shape piece_where(const char *condition) {
    double id = query_number(MAP, text_of("SELECT fid FROM contours WHERE %s", condition));
    return read_feature(MAP, "contours", (size_t)id);
}

static void a_mask_ends_at_the_gap_and_keeps_z_and_m(void **state) {
    (void)state;
    terrain land = cliff(10);
    save(&land);
    generalize("", UNMOVED);
    assert_int_equal(count_rows(MAP, "contours WHERE elevation = 120"), 3);
    shape hidden = piece_where("elevation = 120 AND masked");
    pk_line line = line_of(hidden);
    /* The contour at 140 comes first, and closes in at 3 in 10 while this one does at 3 in 20. */
    double y = GAP * hypot(1, 0.3), beyond = (y - 10) * 20 / 3;
    assert_near(line.points[0].y, y, 1e-5);
    assert_near(line.points[0].x, 4800 - beyond, 1e-4);
    assert_near(line.points[line.count - 1].x, 5200 + beyond, 1e-4);
    const char *blob = query_text(
        MAP, "SELECT hex(substr(geom, -32)) FROM contours WHERE elevation = 120 AND masked");
    union {
        unsigned char bytes[32];
        double ordinates[4];
    } last;
    for (size_t i = 0; i < sizeof last; i++)
        last.bytes[i] = (unsigned char)strtoul(text_of("%.2s", blob + 2 * i), NULL, 16);
    assert_near(last.ordinates[2], 120, 0);
    assert_near(last.ordinates[3], last.ordinates[0], 1e-4);
    const char *id = query_text(MAP, "SELECT 'contours:' || fid FROM contours WHERE masked");
    assert_contains(run_perkal("explain", MAP, "--feature", id).out, "It is masked");
}

static void an_audit_reads_the_masks_of_any_map(void **state) {
    (void)state;
    terrain land = cliff(4);
    save(&land);
    generalize("interval: 40", "    character: built");
    const char *sources[] = {IN, IN, NULL}, *results[] = {MAP, "again.gpkg", "again.gpkg"};
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        audit(sources[i], results[i]);
        assert_int_equal(faults("audit.gpkg", "1"), 0);
    }
    write_rules("", "");
    for (int is_masked = 0; is_masked < 2; is_masked++) {
        remove("other.gpkg");
        write_features("other.gpkg", "contours",
                       {"LINESTRING (0 0, 500 0)", "elevation=0;masked=no"},
                       {"LINESTRING (0 9, 500 9)",
                        is_masked ? "elevation=20;masked=true" : "elevation=20;masked=false"});
        audit(NULL, "other.gpkg");
        assert_near(query_number("audit.gpkg", "SELECT total(value) FROM perkal_violations WHERE "
                                               "constraint_name = 'contour_spacing' AND binding"),
                    is_masked ? 0 : 10, 1e-6);
    }
}

static void levels_are_missing_if_the_spacing_gives_no_cause(void **state) {
    (void)state;
    terrain land = slope(0, 20, 11, 100), coarse = slope(0, 100, 3, 500),
            fair = slope(0, 40, 6, 200);
    save(&land);
    write_rules("", "");
    write_layer("fair.gpkg", "contours", fair.features, fair.count);
    audit(IN, "fair.gpkg");
    assert_int_equal(faults_of("audit.gpkg", "missing") + faults_of("audit.gpkg", "loss"), 0);
    write_layer("coarse.gpkg", "contours", coarse.features, coarse.count);
    audit(IN, "coarse.gpkg");
    assert_int_equal(faults_of("audit.gpkg", "missing"), 8);
}

static void crowding_binds_if_mask_is_barred(void **state) {
    (void)state;
    terrain land = cliff(10);
    save(&land);
    generalize("", "    character: built\n    operators: {contour: [eliminate, mark_index]}");
    assert_int_equal(count_rows(MAP, "contours"), 11);
    assert_int_equal(faults(MAP, "constraint_name = 'contour_spacing' AND binding"), 10);
}

static void a_map_of_dissolved_levels_can_be_generalized_again(void **state) {
    (void)state;
    write_features(IN, "contours",
                   {"MULTILINESTRING ((0 0, 5000 0), (0 900, 5000 900))", "elevation=0;Masked=1"},
                   {"MULTILINESTRING ((0 100, 2000 100, 2200 5, 2400 100, 5000 100), "
                    "(0 800, 5000 800))",
                    "elevation=20;Masked=1"});
    generalize("", UNMOVED);
    assert_string_equal(query_text(MAP, "SELECT group_concat(fid || ':' || masked) FROM contours"),
                        "1:0,2:0,3:0,4:1,5:0");
    assert_near(length_of(read_feature(MAP, "contours", 2)), 5000, 0);
    assert_between(length_of(read_feature(MAP, "contours", 4)), LEAST_LENGTH, 1.1 * LEAST_LENGTH);
}

static void a_summit_stays_where_a_hollow_and_a_knoll_go(void **state) {
    (void)state;
    terrain land = {0};
    add(&land, 80, ring_wkt(0, 0, 700));
    add(&land, 100, ring_wkt(0, 0, 600));
    add(&land, 120, ring_wkt(0, 0, 100));
    add(&land, 140, ring_wkt(0, 0, 5));    /* 4: the summit */
    add(&land, 100, ring_wkt(-400, 0, 5)); /* 5: a hollow */
    add(&land, 120, ring_wkt(150, 0, 5));  /* 6: a knoll on its shoulder */
    add(&land, 120, ring_wkt(0, 400, 5));  /* 7: a summit of its own */
    add(&land, 100, ring_wkt(2000, 0, 20));
    add(&land, 120, ring_wkt(2000, 0, 2)); /* 9: a summit without room */
    save(&land);
    generalize("", "");
    assert_string_equal(query_text(MAP, "SELECT group_concat(fid) FROM contours WHERE NOT masked"),
                        "1,2,3,4,7,8");
    assert_between(area_of(shape_of_ring(line_of(read_feature(MAP, "contours", 4)))) / 2500, 0.24,
                   0.3);
    assert_int_equal(faults(MAP, "binding") + faults_of(MAP, "summits"), 0);
    assert_contains(run_perkal("explain", MAP, "--feature", "contours:9").out, "no room");
    generalize("", "    operators: {contour: [mask]}");
    assert_int_equal(faults_of(MAP, "summits"), 2);
}

static const char *const OVERPRINTED = "    constraints: {legibility: {clear_of: [contours]}}\n";

static void rivers_descend_and_lakes_are_level(void **state) {
    (void)state;
    terrain land = slope(0, 20, 6, 100);
    save(&land);
    write_features(IN, "rivers", {"LINESTRING (100 550, 100 -50)", NULL},
                   {"LINESTRING (300 -50, 300 250)", NULL},
                   {"LINESTRING (400 150, 300 250)", NULL});
    write_features(IN, "ponds", {wkt_of_box(600, 120, 700, 180), NULL},
                   {wkt_of_box(800, 150, 900, 250), NULL});
    generalize("lakes: ponds", text_of("%s  rivers:\n  ponds:\ncharacter: built", OVERPRINTED));
    assert_int_equal(faults(MAP, "reason = 'a river crosses the contour at 40 again'"), 1);
    assert_int_equal(faults_of(MAP, "contour_rivers"), 1);
    assert_int_equal(faults(MAP, "constraint_name = 'contour_lakes' AND other_feature_id = 2"), 2);
    assert_int_equal(faults(MAP, "constraint_name GLOB 'contour_*' AND origin = 'inherited' AND "
                                 "NOT binding"),
                     3);
}

static void a_spot_height_that_leaves_its_band_binds(void **state) {
    (void)state;
    terrain land = slope(0, 20, 6, 100);
    save(&land);
    write_layer("other.gpkg", "contours", land.features, land.count);
    write_features(IN, "spot_heights", {"POINT (500 195)", "z=38"}, {"POINT (200 150)", "z=77"},
                   {"POINT (800 310)", "z=60"});
    write_features("other.gpkg", "spot_heights", {"POINT (500 205)", "z=38"},
                   {"POINT (200 150)", "z=77"}, {"POINT (800 310)", "z=60"});
    write_rules("spot_height: z", text_of("%s  spot_heights:", OVERPRINTED));
    audit(IN, "other.gpkg");
    assert_string_equal(
        query_text("audit.gpkg", "SELECT group_concat(other_feature_id || origin || binding) FROM "
                                 "perkal_violations WHERE constraint_name = 'spot_heights'"),
        "1introduced1,2inherited0");
}

static void contours_without_heights_are_refused(void **state) {
    (void)state;
    write_features(IN, "contours", {"LINESTRING (0 0, 900 0)", "elevation=5;name=five"});
    const char *cases[][2] = {{"{interval: 20}", "rules.yaml:4:26: contours needs 'height'"},
                              {"{}", "rules.yaml:4:5: contours needs 'height'"},
                              {"{height: elevaton}", "4:24: layer 'contours' has no field"},
                              {"{height: name}", "4:24: heights are numbers"},
                              {"{height: elevation, interval: 0}", "out of range"},
                              {"{height: elevation, rivers: brooks}", "no layer 'brooks'"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_file("rules.yaml", text_of("scale: 1:50000\nlayers:\n  contours:\n    contours: %s\n",
                                         cases[i][0]));
        command_result result = run_perkal("generalize", IN, "--rules", "rules.yaml", "-o", MAP);
        assert_int_not_equal(result.status, 0);
        assert_contains(result.err, cases[i][1]);
        assert_false(file_exists(MAP));
    }
}

static void each_sheet_of_a_series_has_its_own_levels_and_masks(void **state) {
    (void)state;
    terrain land = cliff(10);
    save(&land);
    const char *cases[][2] = {{"source", "0 100 200"}, {"previous", "0 200"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_rules("",
                    text_of("    character: built\nderive_from: %s\nseries: [{scale: '1:50000'}, "
                            "{scale: '1:200000'}, {scale: '1:500000'}]",
                            cases[i][0]));
        assert_status(run_perkal("series", IN, "--rules", "rules.yaml", "-o", cases[i][0]), 0);
        assert_int_equal(count_rows(text_of("%s/50000.gpkg", cases[i][0]), "contours WHERE masked"),
                         6);
        const char *second = text_of("%s/200000.gpkg", cases[i][0]);
        assert_string_equal(heights_in(second, "1"), "0 40 80 120 160 200");
        /* The cuts of the sheet before are gone. */
        size_t gaps = count_rows(second, "contours WHERE masked");
        assert_int_equal(count_rows(second, "contours"), 6 + 2 * gaps);
        assert_string_equal(heights_in(text_of("%s/500000.gpkg", cases[i][0]), "1"), cases[i][1]);
    }
}

enum { HILL_LEVELS = 9, HILL_VERTICES = 90 };

/* A hill with cliffs on some sides. Each ring is whole, or in pieces that run either way. */
static terrain random_hill(rng *random) {
    terrain land = {0};
    double radii[HILL_VERTICES] = {0};
    for (int level = 0; level < HILL_LEVELS; level++) {
        double phase = random_between(random, 0, 7), waves = (double)(1 + random_below(random, 5));
        double depth = random_between(random, 5, 24);
        for (int i = 0; i < HILL_VERTICES; i++)
            radii[i] +=
                level ? 25 + depth * sin(phase + waves * i * 2 * PK_PI / HILL_VERTICES) : 90;
        int step = (int[]){HILL_VERTICES, HILL_VERTICES, 30, 5}[random_below(random, 4)];
        for (int first = 0; first < HILL_VERTICES; first += step) {
            const char *points = "";
            bool is_reversed = random_below(random, 2);
            for (int k = 0; k <= step; k++) {
                int i = (first + (is_reversed ? step - k : k)) % HILL_VERTICES;
                double angle = i * 2 * PK_PI / HILL_VERTICES;
                points = text_of("%s%s%.3f %.3f", points, k ? ", " : "", radii[i] * cos(angle),
                                 radii[i] * sin(angle));
            }
            add(&land, 60 - 20 * level, text_of("LINESTRING (%s)", points));
        }
    }
    return land;
}

/* The stretches of a level that are masked, or that are not, each joined into one line. */
static shape_list stretches_of(shape_list map, int height, bool are_masked) {
    shape_list found = {0};
    char *ids =
        text_of("%s", query_text(MAP, text_of("SELECT ifnull(group_concat(fid, ' '), '') FROM "
                                              "contours WHERE elevation = %d AND masked = %d",
                                              height, are_masked)));
    while (*ids)
        add_shape(&found, map.items[strtoul(ids, &ids, 10) - 1]);
    return parts_of(owned(GEOSLineMerge_r(geos(), collection_of(found))));
}

static void assert_hill_is_masked_well(void) {
    shape_list map = read_layer(MAP, "contours"), above = {0};
    for (int level = 0; level < HILL_LEVELS; level++) {
        shape_list drawn = stretches_of(map, 60 - 20 * level, false);
        shape_list whole = stretches_of(map, 60 - 20 * level, true);
        for (size_t i = 0; i < drawn.count; i++) {
            for (size_t k = 0; k < above.count; k++)
                assert_between(distance_between(drawn.items[i], above.items[k]), GAP - 1e-3, 1e9);
            add_shape(&whole, drawn.items[i]);
        }
        for (size_t i = 0; i < drawn.count; i++)
            add_shape(&above, drawn.items[i]);
        for (size_t i = 0; i < whole.count; i++)
            assert_between(length_of(whole.items[i]), LEAST_LENGTH, 1e9);
        shape_list ring = parts_of(owned(GEOSLineMerge_r(geos(), collection_of(whole))));
        assert_int_equal(ring.count, 1);
        assert_true(holds(GEOSisRing_r(geos(), ring.items[0])));
    }
}

static void any_hill_is_legible_whole_and_the_same_in_any_order(void **state) {
    (void)state;
    const char *sorted = "SELECT group_concat(row) FROM (SELECT hex(geom) || masked AS row "
                         "FROM contours ORDER BY 1)";
    for (uint64_t seed = 1; seed <= seed_count(4); seed++) {
        rng random = {seed};
        terrain land = random_hill(&random), reversed = {0};
        save(&land);
        generalize("interval: 20", seed % 2 ? "" : "    chain: {by: [elevation]}");
        assert_true(count_rows(MAP, "contours WHERE masked") > 0);
        assert_hill_is_masked_well();
        audit(IN, MAP);
        const char *split = "binding AND constraint_name NOT IN ('granularity', 'pockets')";
        assert_int_equal(faults(MAP, split) + faults("audit.gpkg", split), 0);
        while (land.count)
            reversed.features[reversed.count++] = land.features[--land.count];
        save(&reversed);
        assert_status(run_perkal("generalize", IN, "--rules", "rules.yaml", "-o", "other.gpkg",
                                 "--overwrite", "--threads", "1"),
                      0);
        assert_string_equal(query_text("other.gpkg", sorted), query_text(MAP, sorted));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(the_interval_widens_once_the_slope_passes_53_degrees),
        sandbox_test(depths_fractions_and_nulls_find_their_levels),
        sandbox_test(flat_land_keeps_all_that_it_has),
        sandbox_test(the_rules_may_give_the_interval),
        sandbox_test(a_cliff_loses_its_intermediate_contours_in_a_fixed_order),
        sandbox_test(a_mask_ends_at_the_gap_and_keeps_z_and_m),
        sandbox_test(an_audit_reads_the_masks_of_any_map),
        sandbox_test(levels_are_missing_if_the_spacing_gives_no_cause),
        sandbox_test(crowding_binds_if_mask_is_barred),
        sandbox_test(a_map_of_dissolved_levels_can_be_generalized_again),
        sandbox_test(a_summit_stays_where_a_hollow_and_a_knoll_go),
        sandbox_test(rivers_descend_and_lakes_are_level),
        sandbox_test(a_spot_height_that_leaves_its_band_binds),
        sandbox_test(contours_without_heights_are_refused),
        sandbox_test(each_sheet_of_a_series_has_its_own_levels_and_masks),
        sandbox_test(any_hill_is_legible_whole_and_the_same_in_any_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
