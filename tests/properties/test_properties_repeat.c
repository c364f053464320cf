/* The map depends on the geography and the rules, and on nothing else. */
#include "support/judge.h"
#include "support/terrain.h"

static const double DETAIL = 0.12 * MM;
/* The default `tolerance`: half a line's width. */
static const double INVISIBLE = 0.05 * MM;

static const char *decisions_in(const char *path) {
    return query_text(path, "SELECT group_concat(printf('%d %d %s %d %.17g', agent_id, parent_id, "
                            "operator, accepted, satisfaction), char(10)) "
                            "FROM (SELECT * FROM perkal_states ORDER BY id)");
}

static void assert_same_map(judged_map a, judged_map b) {
    for (size_t i = 0; i < a.after.count; i++) {
        shape first = a.after.items[i], second = b.after.items[i];
        require(first && second ? holds(GEOSEqualsExact_r(geos(), first, second, 0))
                                : first == second,
                "%s and %s differ in feature %zu", a.output, b.output, i);
    }
    assert_string_equal(decisions_in(a.output), decisions_in(b.output));
}

static void any_run_on_any_number_of_threads_gives_the_same_map(void **state) {
    (void)state;
    for (uint64_t seed = 1; seed <= seed_count(2); seed++) {
        rng random = {seed};
        const char *input = text_of("threads-%llu.gpkg", (unsigned long long)seed);
        /* Wide enough for agents to work side by side. */
        write_shapes(input, "land",
                     seed % 2 ? random_archipelago(&random, 12, 8 * MM, DETAIL)
                              : random_coverage(&random, 4, 5 * MM, DETAIL));
        judged_map first = generalized(input, text_of("first-%s", input), "--threads", "1");
        assert_true(count_rows(first.output, "perkal_states WHERE accepted") > 0);
        const char *counts[] = {"1", "2", "4", "7"};
        for (size_t i = 0; i < COUNT_OF(counts); i++)
            assert_same_map(first, generalized(input, text_of("on-%s-%s", counts[i], input),
                                               "--threads", counts[i]));
    }
}

/* Roads cross a coverage and rivers, so junctions move with the lines that outrank the others. */
static void layers_with_priorities_give_the_same_map_on_any_number_of_threads(void **state) {
    (void)state;
    rng random = {3};
    write_shapes("in.gpkg", "districts", random_coverage(&random, 2, 5 * MM, DETAIL));
    write_shapes("in.gpkg", "rivers", random_network(&random, 2, 4.6 * MM, DETAIL));
    write_shapes("in.gpkg", "roads", random_network(&random, 2, 3.4 * MM, DETAIL));
    write_file("rules.yaml",
               "layers:\n"
               "  districts: {priority: 1}\n"
               "  rivers: {priority: 5}\n"
               "  roads: {priority: 3, constraints: {legibility: {line_width: 0.2mm}}}\n");
    const char *counts[] = {"1", "2", "4"};
    judged_map maps[COUNT_OF(counts)];
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        maps[i] = generalized("in.gpkg", text_of("on-%s.gpkg", counts[i]), "--rules", "rules.yaml",
                              "--threads", counts[i]);
        assert_same_map(maps[0], maps[i]);
    }
    assert_true(count_rows(maps[0].output, "perkal_agents WHERE kind = 'group' AND features LIKE "
                                           "'%rivers%roads%' AND outcome <> 'unchanged'") > 0);
}

static shape_list redrawn(rng *random, shape_list polygons, bool reversed) {
    shape_list copies = {0};
    for (size_t i = 0; i < polygons.count; i++) {
        pk_line ring = line_of(polygons.items[i]);
        pk_line copy = line_of(polygons.items[i]);
        size_t edges = ring.count - 1, start = 1 + random_below(random, edges - 1);
        for (size_t k = 0; k <= edges; k++)
            copy.points[k] = ring.points[(start + (reversed ? edges - k : k)) % edges];
        add_shape(&copies, shape_of_ring(copy));
    }
    return copies;
}

static void assert_looks_the_same(judged_map a, judged_map b) {
    for (size_t i = 0; i < a.after.count; i++) {
        shape first = a.after.items[i], second = b.after.items[i];
        require(!first == !second, "only one of %s and %s has feature %zu", a.output, b.output, i);
        if (!first || !second)
            continue;
        double apart = farthest_from(first, second, INVISIBLE);
        double back = farthest_from(second, first, INVISIBLE);
        require(apart <= INVISIBLE && back <= INVISIBLE,
                "%s and %s differ by %.3f mm in feature %zu", a.output, b.output,
                (apart > back ? apart : back) / MM, i);
    }
}

static judged_map map_of(const char *name, shape_list polygons) {
    write_shapes(name, "land", polygons);
    return generalized(name, text_of("map-of-%s", name), NULL);
}

static void try_redrawing(rng *random, const char *name, shape_list polygons) {
    judged_map plain = map_of(name, polygons);
    assert_looks_the_same(plain,
                          map_of(text_of("turned-%s", name), redrawn(random, polygons, false)));
    assert_looks_the_same(plain,
                          map_of(text_of("reversed-%s", name), redrawn(random, polygons, true)));
}

static void a_coast_has_no_special_start_or_direction(void **state) {
    (void)state;
    for (uint64_t seed = 1; seed <= seed_count(3); seed++) {
        rng random = {seed};
        try_redrawing(&random, text_of("islands-%llu.gpkg", (unsigned long long)seed),
                      random_archipelago(&random, 4, 3 * MM, DETAIL));
    }
}

static void a_coverage_has_no_special_start_or_direction(void **state) {
    (void)state;
    for (uint64_t seed = 1; seed <= seed_count(2); seed++) {
        rng random = {seed};
        try_redrawing(&random, text_of("coverage-%llu.gpkg", (unsigned long long)seed),
                      random_coverage(&random, 2, 3 * MM, DETAIL));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(any_run_on_any_number_of_threads_gives_the_same_map),
        sandbox_test(layers_with_priorities_give_the_same_map_on_any_number_of_threads),
        sandbox_test(a_coast_has_no_special_start_or_direction),
        sandbox_test(a_coverage_has_no_special_start_or_direction),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
