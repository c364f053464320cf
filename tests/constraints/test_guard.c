/* The guard and the accuracy limit, against operators that draw whatever a test tells them to. */
#include <math.h>

#include "perkal/perkal.h"
#include "support/layers.h"
#include "support/query.h"

/* The line that is redrawn: 2 mm long at 1:1,000,000, and dense enough to want thinning. */
static const char *const ROAD = "LINESTRING (0 0, 100 0, 200 0, 300 0, 400 0, 500 0, 2000 0)";

static void draw(void *context, const pk_stretch_view *stretch, double *arguments,
                 pk_sketch *sketch) {
    const pk_line *middle = context;
    pk_line line = stretch->line;
    if (line.closed || line.points[0].x != 0 || line.points[0].y != 0)
        return;
    arguments[0] = (double)middle->count;
    pk_point *points = pk_sketch_points(sketch, middle->count + 2);
    points[0] = line.points[0];
    for (size_t i = 0; i < middle->count; i++)
        points[i + 1] = middle->points[i];
    points[middle->count + 1] = line.points[line.count - 1];
}

/* Why the state that the operator drew was kept or rolled back. */
static const char *verdict_on(pk_line middle, const char *bystander) {
    write_features("in.gpkg", "road", {ROAD, NULL});
    if (bystander)
        write_features("in.gpkg", "other", {bystander, NULL});
    write_file(
        "rules.yaml",
        "scale: 1:1000000\n"
        "constraints: {accuracy: {max_shift: 1.3mm, max_loss: 2mm}, size: {too_small: keep}}\n"
        "operators: {A: [], B: [], C: [], D: [draw], group: [], feature: []}\n"
        "character: built\n");
    pk_own_operator operation = {.size = sizeof operation,
                                 .name = "draw",
                                 .purposes = PK_THINS,
                                 .parameters = {{"points", PK_QUANTITY_COUNT, 0, 9, ""}},
                                 .apply = draw,
                                 .context = &middle};
    const char *input = "in.gpkg";
    pk_job job = {.size = sizeof job, .inputs = &input, .input_count = 1, .output = "map.gpkg"};
    pk_rules *rules = NULL;
    pk_error error;
    bool failed =
        pk_rules_load(NULL, &rules, &error) || pk_rules_add_operator(rules, &operation, &error) ||
        pk_rules_read(rules, "rules.yaml", &error) || pk_generalize(&job, rules, NULL, &error);
    pk_rules_free(rules);
    require(!failed, "%s", error.message);
    if (!count_rows("map.gpkg", "perkal_states WHERE operator = 'draw'"))
        return "ignored";
    return query_text("map.gpkg", "SELECT reason FROM perkal_states WHERE operator = 'draw'");
}

#define THROUGH(...)                                                                               \
    ((pk_line){(pk_point[]){__VA_ARGS__}, COUNT_OF(((pk_point[]){__VA_ARGS__})), false})

static void a_harmless_change_is_kept_with_its_arguments(void **state) {
    (void)state;
    assert_contains(verdict_on(THROUGH({1000, 600}), "POINT (1000 900)"), "kept");
    assert_int_equal(vertex_count(read_feature("map.gpkg", "road", 1)), 3);
    assert_string_equal(
        query_text("map.gpkg", "SELECT parameters FROM perkal_states WHERE accepted"),
        "{\"points\":1}");
}

static void a_point_may_not_change_side(void **state) {
    (void)state;
    assert_contains(verdict_on(THROUGH({1000, 600}), "POINT (1000 500)"),
                    "refused: a point feature");
    assert_int_equal(vertex_count(read_feature("map.gpkg", "road", 1)), 7);
}

static void a_point_may_not_be_touched(void **state) {
    (void)state;
    assert_contains(verdict_on(THROUGH({1000, 600}), "POINT (500 300)"),
                    "refused: a point feature");
}

static void an_island_may_not_change_side(void **state) {
    (void)state;
    assert_contains(
        verdict_on(THROUGH({1000, 1200}), "POLYGON ((990 500, 1010 500, 1000 520, 990 500))"),
        "refused: an island");
}

static void another_line_may_not_be_crossed(void **state) {
    (void)state;
    assert_contains(verdict_on(THROUGH({1000, 900}), "LINESTRING (-5000 800, 5000 800)"),
                    "refused: the line would cross");
}

static void another_line_may_not_be_touched(void **state) {
    (void)state;
    assert_contains(verdict_on(THROUGH({1000, 800}), "LINESTRING (-5000 800, 5000 800)"),
                    "refused: the line would cross or touch");
}

static void a_line_may_not_cross_itself(void **state) {
    (void)state;
    assert_contains(verdict_on(THROUGH({1500, 600}, {500, 600}), NULL),
                    "refused: the line would cross");
}

static void a_line_may_not_stray(void **state) {
    (void)state;
    assert_contains(verdict_on(THROUGH({1000, 1310}), NULL), "max_shift");
}

static void a_line_that_is_no_number_is_ignored(void **state) {
    (void)state;
    assert_string_equal(verdict_on(THROUGH({1000, NAN}), NULL), "ignored");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(a_harmless_change_is_kept_with_its_arguments),
        sandbox_test(a_point_may_not_change_side),
        sandbox_test(a_point_may_not_be_touched),
        sandbox_test(an_island_may_not_change_side),
        sandbox_test(another_line_may_not_be_crossed),
        sandbox_test(another_line_may_not_be_touched),
        sandbox_test(a_line_may_not_cross_itself),
        sandbox_test(a_line_may_not_stray),
        sandbox_test(a_line_that_is_no_number_is_ignored),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
