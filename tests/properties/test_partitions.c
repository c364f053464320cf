/* Random classed partitions stay partitions, and nest in a series. */
#include <math.h>
#include <stdio.h>

#include "support/cover.h"
#include "support/oracle.h"
#include "support/random.h"

enum { SIDE = 1800, SITES = 90, PIXEL = 30, SEA = 523 };
static const int CODES[] = {211, 231, 311, 312, 321, SEA};
#define NO_LAND_INTO_SEA "{'*': {'*': digits}, 523: {'*': never}}"

static pk_point random_site(rng *random, size_t i) {
    /* Half crowd into one corner, so that sizes differ widely. */
    double reach = i % 2 ? SIDE : SIDE / 3;
    return (pk_point){random_between(random, 0, reach), random_between(random, 0, reach)};
}

/* Cells round random sites, as they are or as a raster would have them. */
static void write_partition(uint64_t seed) {
    rng random = {seed};
    shape_list sites = {0};
    for (size_t i = 0; i < SITES; i++)
        add_shape(&sites, shape_of_point(random_site(&random, i)));
    shape frame = shape_from_wkt(wkt_of_box(0, 0, SIDE, SIDE));
    shape_list cells =
        parts_of(owned(GEOSVoronoiDiagram_r(geos(), collection_of(sites), frame, 0, 0)));
    shape_list *pixels = scratch(cells.count, sizeof *pixels);
    for (int i = 0; seed % 2 && i < SIDE * SIDE / PIXEL / PIXEL; i++) {
        int x = i % (SIDE / PIXEL) * PIXEL, y = i / (SIDE / PIXEL) * PIXEL;
        shape middle = shape_of_point((pk_point){x + PIXEL / 2.0, y + PIXEL / 2.0});
        size_t at = 0;
        while (!shapes_meet(cells.items[at], middle))
            at++;
        add_shape(&pixels[at], shape_from_wkt(wkt_of_box(x, y, x + PIXEL, y + PIXEL)));
    }
    test_feature *features = scratch(cells.count, sizeof *features);
    size_t count = 0;
    for (size_t i = 0; i < cells.count; i++) {
        shape own = seed % 2 ? owned(GEOSUnaryUnion_r(geos(), collection_of(pixels[i])))
                             : owned(GEOSIntersection_r(geos(), cells.items[i], frame));
        if (area_of(own) > 0)
            features[count++] = (test_feature){
                wkt_of(own), text_of("code=%d", CODES[random_below(&random, COUNT_OF(CODES))])};
    }
    (void)remove("in.gpkg");
    write_layer("in.gpkg", "cover", features, count);
}

static shape shrunk(shape geometry, double distance) {
    return owned(GEOSBuffer_r(geos(), geometry, -distance, 8));
}

static void assert_sea_stays_sea(void) {
    shape before = ground_of("in.gpkg", SEA), after = ground_of(COVER_MAP, SEA);
    assert_near(area_of(owned(GEOSDifference_r(geos(), shrunk(before, 51), after))), 0, 1e-6);
    assert_near(area_of(owned(GEOSDifference_r(geos(), after, shrunk(before, -51)))), 0, 1e-6);
    shape_list bodies = parts_of(before);
    for (size_t i = 0; i < bodies.count; i++)
        assert_true(area_of(owned(GEOSIntersection_r(geos(), bodies.items[i], after))) > 0);
}

static void a_partition_keeps_its_ground_and_its_forbidden_borders(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < seed_count(4); seed++) {
        write_partition(seed);
        assert_in_range(generalize_cover(NO_LAND_INTO_SEA, "").status, 0, 1);
        assert_is_partition(COVER_MAP);
        assert_sea_stays_sea();
        require(!count_rows(COVER_MAP,
                            "perkal_violations WHERE constraint_name IN ('forbidden_merges', "
                            "'equal_neighbours', 'shift', 'gaps', 'overlaps', 'invalid')"),
                "seed %d", (int)seed);
    }
}

static void every_face_ends_large_and_wide_enough(void **state) {
    (void)state;
    for (uint64_t seed = 100; seed < 100 + seed_count(4); seed++) {
        write_partition(seed);
        command_result run =
            generalize_cover("digits", ", constraints: {shape: {max_class_change: 10%}}");
        require(run.status <= 1 &&
                    !count_rows(COVER_MAP, "perkal_violations WHERE binding AND constraint_name "
                                           "NOT IN ('pockets', 'separation', 'granularity')"),
                "seed %d: %s", (int)seed, run.out);
        assert_is_partition(COVER_MAP);
        for (size_t c = 0; c < COUNT_OF(CODES); c++) {
            shape_list faces = parts_of(ground_of(COVER_MAP, CODES[c]));
            assert_int_equal(faces.count,
                             count_rows(COVER_MAP, text_of("cover WHERE code = %d", CODES[c])));
            for (size_t i = 0; i < faces.count; i++)
                assert_true(area_of(faces.items[i]) >= 40000);
        }
    }
}

static void threads_have_no_effect(void **state) {
    (void)state;
    write_partition(1);
    generalize_cover("digits", "");
    assert_status(run_perkal("generalize", "in.gpkg", "--rules", "rules.yaml", "-o", "one.gpkg",
                             "--threads", "1"),
                  0);
    const char *sql = "SELECT group_concat(fid || code || hex(geom)) FROM cover";
    assert_string_equal(query_text("one.gpkg", sql), query_text(COVER_MAP, sql));
}

#define HEIR_OF "SELECT ifnull(into_feature_id, feature_id) FROM perkal_lineage WHERE feature_id = "

static void what_one_sheet_has_merged_is_not_apart_on_the_next(void **state) {
    (void)state;
    for (uint64_t seed = 200; seed < 200 + seed_count(2); seed++) {
        write_partition(seed);
        write_cover_rules("digits", "");
        write_file("series.yaml",
                   "extends: rules.yaml\nseries: [{scale: 1:70000}, {scale: 1:120000}]\n");
        assert_status(
            run_perkal("series", "in.gpkg", "--rules", "series.yaml", "-o", "out", "--overwrite"),
            0);
        assert_is_partition("out/120000.gpkg");
        int count = (int)count_rows("in.gpkg", "cover"), merged = 0;
        for (int id = 1; id <= count; id++) {
            int heir = (int)query_number("out/70000.gpkg", text_of("%s%d", HEIR_OF, id));
            if (heir == id || heir > count)
                continue;
            merged++;
            assert_int_equal(query_number("out/120000.gpkg", text_of("%s%d", HEIR_OF, id)),
                             query_number("out/120000.gpkg", text_of("%s%d", HEIR_OF, heir)));
        }
        assert_true(merged > 20);
        assert_int_equal(
            count_rows("out/120000.gpkg", "perkal_states WHERE operator = 'inherit' AND accepted"),
            1);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(a_partition_keeps_its_ground_and_its_forbidden_borders),
        sandbox_test(every_face_ends_large_and_wide_enough),
        sandbox_test(threads_have_no_effect),
        sandbox_test(what_one_sheet_has_merged_is_not_apart_on_the_next),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
