/* A changed rule changes the map as a cartographer would expect. A millimetre is 1,000 m. */
#include "support/judge.h"

/* Two lines that close in to `gap` for 2 mm, in layers of their own: north, then south. */
static const char *write_strait(double gap) {
    const char *path = text_of("strait-%g.gpkg", gap);
    const char *layers[] = {"north", "south"};
    for (size_t i = 0; i < COUNT_OF(layers); i++) {
        double side = i ? -1 : 1, near = side * gap / 2;
        write_features(path, layers[i],
                       {text_of("LINESTRING (-7000 %g, -4000 %g, -2500 %g, -1000 %g, 1000 %g, "
                                "2500 %g, 4000 %g, 7000 %g)",
                                near + side * 2400, near + side * 900, near + side * 300, near,
                                near, near + side * 300, near + side * 900, near + side * 2400),
                        NULL});
    }
    return path;
}

static judged_map under_rules(const char *input, const char *name, const char *yaml) {
    const char *rules = text_of("%s.yaml", name);
    write_file(rules, text_of("version: 1\n%s\n", yaml));
    judged_map map = generalized(input, text_of("%s.gpkg", name), "--rules", rules);
    assert_topology_kept(map);
    return map;
}

static double gap_in(judged_map map) {
    return distance_between(map.after.items[0], map.after.items[1]);
}

static void min_gap_sets_the_width_of_a_strait(void **state) {
    (void)state;
    const char *input = write_strait(0.22 * MM);
    judged_map fine = under_rules(input, "fine", "constraints: {legibility: {min_gap: 0.05mm}}");
    assert_true(fine.met);
    assert_near(gap_in(fine), 0.22 * MM, 1e-6);

    /* Between centre lines: the gap and one line's width at least, and not much over epsilon. */
    judged_map usual = under_rules(input, "usual", "constraints: {legibility: {min_gap: 0.2mm}}");
    assert_true(usual.met);
    assert_between(gap_in(usual), 0.3 * MM, 0.44 * MM);
    assert_verdict_is_honest(usual, 0.35 * MM);

    judged_map wide = under_rules(input, "wide", "constraints: {legibility: {min_gap: 0.4mm}}");
    assert_true(wide.met);
    assert_between(gap_in(wide), 0.5 * MM, 0.68 * MM);
    assert_verdict_is_honest(wide, 0.55 * MM);
    assert_shift_within(wide, MAX_SHIFT);
}

/* Blana (2022): two symbols need the gap and half of each width, here 0.2 + (0.7 + 0.1) / 2. */
static void separation_allows_for_each_width(void **state) {
    (void)state;
    const char *yaml =
        "layers: {north: {constraints: {legibility: {line_width: 0.7mm}}}, south: {}}";
    judged_map roomy = under_rules(write_strait(0.62 * MM), "roomy", yaml);
    assert_true(roomy.met);
    assert_near(gap_in(roomy), 0.62 * MM, 1e-6);

    judged_map tight = under_rules(write_strait(0.45 * MM), "tight", yaml);
    assert_true(tight.met);
    assert_between(gap_in(tight), 0.6 * MM, 0.75 * MM);
}

/* The road must leave the coast, though the town's outline crosses it just there. */
static void a_crossing_moves_with_its_road(void **state) {
    (void)state;
    write_features("in.gpkg", "coast", {"LINESTRING (-9000 0, 9000 0)", NULL});
    write_features("in.gpkg", "road",
                   {"LINESTRING (-9000 3000, -1500 220, 1500 220, 9000 3000)", NULL});
    write_features("in.gpkg", "town",
                   {"POLYGON ((-600 120, 600 120, 1500 5000, -1500 5000, -600 120))", NULL});
    judged_map map =
        under_rules("in.gpkg", "out",
                    "layers: {coast: {priority: 9}, road: {priority: 6}, town: {priority: 3}}");
    assert_between(gap_in(map), 0.33 * MM, 0.45 * MM);
    assert_shift_within(map, MAX_SHIFT);
}

static void max_shift_decides_whether_a_strait_can_open(void **state) {
    (void)state;
    const char *input = write_strait(0.1 * MM);
    judged_map loose = under_rules(input, "loose", "constraints: {accuracy: {max_shift: 0.25mm}}");
    assert_true(loose.met);
    assert_between(gap_in(loose), 0.3 * MM, 0.44 * MM);
    assert_shift_within(loose, 0.25 * MM);

    judged_map tight = under_rules(input, "tight", "constraints: {accuracy: {max_shift: 0.05mm}}");
    assert_false(tight.met);
    assert_shift_within(tight, 0.05 * MM);
    assert_verdict_is_honest(tight, EPSILON);
    assert_between(gap_in(tight), 0.1 * MM - 1e-6, 0.2 * MM + 1e-6);
}

static void the_layer_of_higher_priority_stays_put(void **state) {
    (void)state;
    const char *input = write_strait(0.2 * MM);
    const char *yaml = "layers: {north: {priority: %d}, south: {priority: %d}}";
    judged_map by_winner[] = {under_rules(input, "north-first", text_of(yaml, 9, 1)),
                              under_rules(input, "south-first", text_of(yaml, 1, 9))};
    for (size_t winner = 0; winner < COUNT_OF(by_winner); winner++) {
        judged_map map = by_winner[winner];
        assert_true(map.met);
        assert_between(shift_of(map, winner), 0, 0.04 * MM);
        assert_between(shift_of(map, 1 - winner), 0.1 * MM, MAX_SHIFT);
    }
    judged_map equal = under_rules(input, "equal", text_of(yaml, 5, 5));
    assert_true(equal.met);
    assert_near(shift_of(equal, 0), shift_of(equal, 1), 0.04 * MM);
}

/* An inlet 0.08 mm wide and 1.5 mm deep. */
static const char *write_inlet(void) {
    write_features("inlet.gpkg", "land",
                   {"POLYGON ((0 0, 8000 0, 8000 6000, 4040 6000, 4040 4500, 3960 4500, 3960 6000, "
                    "0 6000, 0 0))",
                    NULL});
    return "inlet.gpkg";
}

static void an_inlet_is_widened_where_there_is_room(void **state) {
    (void)state;
    judged_map map = generalized(write_inlet(), "map.gpkg", NULL);
    assert_true(map.met);
    assert_guarantees(map);
    assert_between(loss_of(map, 0), 0, 0.25 * MM);
}

/* Held to 0.08 mm, the inlet cannot be widened: it is either filled or left illegible. */
static void importance_chooses_between_legibility_and_loss(void **state) {
    (void)state;
    const char *input = write_inlet();
    const char *yaml = "constraints:\n"
                       "  legibility: {importance: %d}\n"
                       "  accuracy: {max_shift: 0.08mm, importance: %d}";
    judged_map legible = under_rules(input, "legible", text_of(yaml, 10, 1));
    assert_shift_within(legible, 0.08 * MM);
    assert_int_equal(pockets_in(legible.after, EPSILON), 0);
    assert_between(loss_of(legible, 0), 1 * MM, 1.6 * MM);

    judged_map faithful = under_rules(input, "faithful", text_of(yaml, 1, 10));
    assert_shift_within(faithful, 0.08 * MM);
    assert_between(loss_of(faithful, 0), 0, 0.25 * MM);
    assert_false(faithful.met);
    assert_verdict_is_honest(faithful, EPSILON);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(min_gap_sets_the_width_of_a_strait),
        sandbox_test(separation_allows_for_each_width),
        sandbox_test(a_crossing_moves_with_its_road),
        sandbox_test(max_shift_decides_whether_a_strait_can_open),
        sandbox_test(the_layer_of_higher_priority_stays_put),
        sandbox_test(an_inlet_is_widened_where_there_is_room),
        sandbox_test(importance_chooses_between_legibility_and_loss),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
