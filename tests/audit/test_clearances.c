/* Which lines owe each other a gap, and what a junction excuses. At 1:100,000 two lines need 60 m
 * between their axes, and epsilon is 65 m. */
#include <math.h>

#include "support/command.h"
#include "support/layers.h"
#include "support/query.h"

#define IN "in.gpkg"
#define AUDIT "audit.gpkg"
#define TOO_CLOSE "perkal_violations WHERE constraint_name = 'separation'"

static command_result audit(const char *layers) {
    write_file("rules.yaml",
               text_of("scale: 1:100000\n"
                       "constraints: {legibility: {line_width: 0.4mm, min_gap: 0.2mm}}\n"
                       "layers:\n%s",
                       layers));
    return run_perkal("audit", IN, IN, "--rules", "rules.yaml", "-o", AUDIT, "--overwrite");
}

static size_t too_close(const char *layers) {
    assert_between(audit(layers).status, 0, 1);
    return count_rows(AUDIT, TOO_CLOSE);
}

static const char *keeping_clear(const char *layer, const char *of) {
    return text_of("  %s: {constraints: {legibility: {clear_of: %s}}}\n", layer, of);
}

static void write_road_and_river(int apart) {
    write_features(IN, "roads", {"LINESTRING (0 0, 2000 0)", NULL});
    write_features(IN, "rivers", {text_of("LINESTRING (0 %d, 2000 %d)", apart, apart), NULL});
}

static void two_layers_keep_a_gap_unless_one_leaves_the_other_out(void **state) {
    (void)state;
    write_road_and_river(50);
    assert_true(too_close("  roads: {}\n  rivers: {}\n") > 0);
    assert_true(too_close(text_of("  roads: {}\n%s", keeping_clear("rivers", "[roads]"))) > 0);
    assert_int_equal(too_close(text_of("  roads: {}\n%s", keeping_clear("rivers", "[rivers]"))), 0);
    assert_int_equal(too_close(text_of("%s%s", keeping_clear("roads", "[]"),
                                       keeping_clear("rivers", "[roads]"))),
                     0);
    assert_int_equal(count_rows(AUDIT, "perkal_violations WHERE binding"), 0);
}

static void a_pair_of_layers_may_have_its_own_gap(void **state) {
    (void)state;
    write_road_and_river(80);
    assert_int_equal(too_close("  roads: {}\n  rivers: {}\n"), 0);
    assert_true(too_close(text_of("  roads: {}\n%s", keeping_clear("rivers", "{roads: 0.5mm}"))));
    assert_near(query_number(AUDIT, "SELECT max(value) FROM " TOO_CLOSE), 0.8, 1e-4);
}

static void lines_that_cross_a_pair_do_not_excuse_it(void **state) {
    (void)state;
    write_features(IN, "roads", {"LINESTRING (0 0, 2000 0)", NULL},
                   {"LINESTRING (0 45, 2000 45)", NULL});
    test_feature across[17];
    for (int i = 0; i < 17; i++)
        across[i] = (test_feature){text_of("LINESTRING (%d -500, %d 500)", 125 * i, 125 * i), NULL};
    write_layer(IN, "grid", across, COUNT_OF(across));
    const char *length = "SELECT value_after FROM perkal_quality WHERE check_name = 'separation' "
                         "AND layer = 'roads'";
    assert_true(too_close("  roads: {}\n") > 0);
    double alone = query_number(AUDIT, length);
    too_close(text_of("  roads: {}\n%s", keeping_clear("grid", "[grid]")));
    assert_near(query_number(AUDIT, length), alone, 1e-9);
    too_close("  roads: {priority: 5}\n  grid: {}\n");
    assert_between(query_number(AUDIT, length), 0.9 * alone, 1.1 * alone);
}

/* Straight arms are a gap apart at gap / sin(angle) from their junction. */
static void a_fork_is_excused_as_far_as_its_angle_demands(void **state) {
    (void)state;
    static const struct {
        double degrees;
        bool is_excused;
    } FORKS[] = {{90, true}, {45, true}, {30, true}, {15, false}};
    for (size_t i = 0; i < COUNT_OF(FORKS); i++) {
        double angle = FORKS[i].degrees * acos(-1) / 180;
        const char *layer = text_of("fork%zu", i);
        write_features(
            IN, layer, {"LINESTRING (-1000 0, 0 0, 1000 0)", NULL},
            {text_of("LINESTRING (0 0, %f %f)", 1000 * cos(angle), 1000 * sin(angle)), NULL});
        assert_int_equal(!too_close(text_of("  %s: {}\n", layer)), FORKS[i].is_excused);
    }
}

static void a_junction_excuses_no_line_that_passes_by(void **state) {
    (void)state;
    write_features(IN, "roads", {"LINESTRING (-900 -900, 0 0, 900 -900)", NULL},
                   {"LINESTRING (0 0, 0 -900)", NULL}, {"LINESTRING (-900 45, 900 45)", NULL});
    assert_true(too_close("  roads: {}\n") > 0);
}

static void an_unknown_layer_is_refused_with_its_place(void **state) {
    (void)state;
    write_road_and_river(50);
    command_result run = audit(text_of("  roads: {}\n%s", keeping_clear("rivers", "[raods]")));
    assert_int_equal(run.status, 2);
    assert_contains(run.err, "rules.yaml:5:");
    assert_contains(run.err, "'raods'");
    assert_false(file_exists(AUDIT));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(two_layers_keep_a_gap_unless_one_leaves_the_other_out),
        sandbox_test(a_pair_of_layers_may_have_its_own_gap),
        sandbox_test(lines_that_cross_a_pair_do_not_excuse_it),
        sandbox_test(a_fork_is_excused_as_far_as_its_angle_demands),
        sandbox_test(a_junction_excuses_no_line_that_passes_by),
        sandbox_test(an_unknown_layer_is_refused_with_its_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
