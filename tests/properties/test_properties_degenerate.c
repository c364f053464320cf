/* Random scribbles on a coarse grid, where vertices repeat and edges overlap, touch and cross.
 * PERKAL_TEST_EFFORT multiplies the number of seeds. */
#include "support/judge.h"
#include "support/random.h"

enum { GRID = 5, FEATURES = 4, MOST_VERTICES = 7 };

static const char *scribble(rng *random, double step, bool is_closed) {
    const char *first = NULL, *text = NULL;
    for (size_t left = 3 + random_below(random, MOST_VERTICES - 2); left; left--) {
        double x = 500000 + step * (double)random_below(random, GRID);
        double y = 4000000 + step * (double)random_below(random, GRID);
        const char *vertex = text_of("%.17g %.17g", x, y);
        text = text ? text_of("%s, %s", text, vertex) : vertex;
        first = first ? first : vertex;
    }
    return is_closed ? text_of("POLYGON ((%s, %s))", text, first)
                     : text_of("LINESTRING (%s)", text);
}

static void draw_scribbles(rng *random, const char *path) {
    static const double steps[] = {1e-6, 0.1 * MM, EPSILON, MM / 3, 2 * MM};
    double step = steps[random_below(random, COUNT_OF(steps))];
    for (int is_closed = 0; is_closed < 2; is_closed++) {
        test_feature features[FEATURES] = {0};
        for (size_t i = 0; i < FEATURES; i++)
            features[i].wkt = scribble(random, step, is_closed);
        write_layer(path, is_closed ? "areas" : "lines", features, FEATURES);
    }
}

static void assert_replayed(const char *input, const char *map) {
    const char *again = text_of("again-%s", input);
    assert_status(run_perkal("replay", input, "--history", map, "-o", again), 0);
    const char *rows = "SELECT (SELECT ifnull(group_concat(hex(geom)), '') FROM areas) || "
                       "(SELECT ifnull(group_concat(hex(geom)), '') FROM lines)";
    assert_string_equal(query_text(map, rows), query_text(again, rows));
}

static void scribbles_are_accounted_for_and_replay(void **state) {
    (void)state;
    for (uint64_t seed = 1; seed <= seed_count(3); seed++) {
        const char *input = text_of("scribbles-%llu.gpkg", (unsigned long long)seed);
        const char *map = text_of("map-of-%s", input);
        draw_scribbles(&(rng){seed}, input);
        command_result made = run_perkal("generalize", input, "--scale", "1M", "-o", map);
        require(made.status == 0, "%s: status %d: %s", input, made.status, made.err);
        assert_int_equal(count_rows(map, "perkal_lineage"), 2 * FEATURES);
        assert_int_equal(count_rows(map, "perkal_lineage WHERE fate = 'kept'"),
                         count_rows(map, "areas") + count_rows(map, "lines"));
        assert_replayed(input, map);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {sandbox_test(scribbles_are_accounted_for_and_replay)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
