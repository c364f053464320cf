/* Random rules over random maps of several layers. PERKAL_TEST_EFFORT multiplies the seeds. */
#include "geometry/point.h"
#include "support/judge.h"
#include "support/terrain.h"

static const double DETAIL = 0.2 * MM;

typedef struct sheet {
    shape_list zones, lakes, towns, roads, places;
} sheet;

typedef struct drawn_rules {
    const char *text;
    double max_shift;
} drawn_rules;

#define ONE_OF(random, ...)                                                                        \
    ((const char *[]){__VA_ARGS__})[random_below(random, COUNT_OF(((const char *[]){__VA_ARGS__})))]

static shape moved(shape geometry, pk_point step) {
    pk_line line = line_of(geometry);
    for (size_t i = 0; i < line.count; i++)
        line.points[i] = pk_add(line.points[i], step);
    return shape_of_ring(line);
}

/* With a stream too thin to show as an area, and a road of two close carriageways. */
static sheet draw_sheet(rng *random) {
    sheet all = {random_coverage(random, 2, 5 * MM, DETAIL), .lakes = {0}};
    all.roads = random_network(random, 2, 4 * MM, 2 * DETAIL);
    shape_list lakes = random_archipelago(random, 4, 1.2 * MM, DETAIL);
    shape_list towns = random_archipelago(random, 5, MM, DETAIL);
    for (size_t i = 0; i < lakes.count; i++)
        add_shape(&all.lakes, moved(lakes.items[i], (pk_point){3 * MM, 3 * MM}));
    for (size_t i = 0; i < towns.count; i++)
        add_shape(&all.towns, moved(towns.items[i], (pk_point){6 * MM, 5 * MM}));
    pk_line stream =
        random_path(random, (pk_point){12 * MM, 0}, (pk_point){12 * MM, 6 * MM}, 4 * DETAIL);
    add_shape(&all.lakes, owned(GEOSBuffer_r(geos(), shape_of_line(stream), 0.08 * MM, 2)));
    pk_point start = line_of(all.roads.items[0]).points[0];
    for (int side = -1; side <= 1; side += 2) {
        double y = start.y + side * random_between(random, 0.04, 0.15) * MM;
        pk_point points[] = {
            start, {start.x - MM, y}, {start.x - 4 * MM, y}, {start.x - 5 * MM, start.y}};
        add_shape(&all.roads, shape_from_wkt(wkt_of(shape_of_line((pk_line){points, 4, false}))));
    }
    all.places = random_points_near(random, all.towns, 8, 0.4 * MM);
    return all;
}

static const char *draw_size(rng *random) {
    const char *least = ONE_OF(random, "0.25mm2", "1mm2");
    return text_of("min_area: %s, too_small: %s", least,
                   ONE_OF(random, "auto", "eliminate", "enlarge", "keep", "{to_point: places}"));
}

/* Each draw is a statement of its own, since arguments are evaluated in any order. */
static drawn_rules draw_rules(rng *random) {
    drawn_rules rules = {.max_shift =
                             (double[]){0.25, 0.25, 0.1, 0.03}[random_below(random, 4)] * MM};
    bool merges = random_below(random, 2);
    const char *text = text_of(
        "scale: 1:1000000\nconstraints:\n  accuracy: {max_shift: %gmm, %s}\n", rules.max_shift / MM,
        ONE_OF(random, "hard: false", "hard: false", "hard: true", "side: outward",
               "side: inward"));
    text = text_of("%s  shape: {%s}\nlayers:\n  rivers:\n", text,
                   ONE_OF(random, "hard: false", "hard: false", "hard: true, max_area_change: 3%",
                          "hard: true, limits: {edge_hausdorff: 0.1mm}"));
    text = text_of("%s  zones: {priority: 8, rank: {field: r}, %s}\n", text,
                   ONE_OF(random, "character: built", "select: {count: 3}"));
    text = text_of(
        "%s  lakes:\n    priority: 5\n    constraints:\n      legibility: {move_islands: %s}\n",
        text, ONE_OF(random, "true", "false"));
    text = text_of("%s      size: {too_thin: {to_line: rivers}, %s}\n", text, draw_size(random));
    text = text_of("%s  towns: {merge: {within: %gmm}, constraints: {size: {%s}}}\n", text,
                   merges ? 0.6 : 0, draw_size(random));
    text = text_of("%s  roads: {priority: 6, constraints: {density: {%s}}}\n", text,
                   ONE_OF(random, "min_mesh: 0mm2", "min_mesh: 2mm2",
                          "min_mesh: 20mm2, min_dangle: 3mm, serves: [places]"));
    text = text_of(
        "%s  places: {points: {colliding: %s}, constraints: {legibility: {symbol_size: 0.4mm}}}\n",
        text, ONE_OF(random, "thin", "typify", "move"));
    rules.text =
        text_of("%s%s", text,
                ONE_OF(random, "", "relations: [{layer: towns, outside: lakes, repair: clip}]\n"));
    return rules;
}

/* A feature's rank follows from its shape, not from its row. */
static void write_rows(const char *path, const char *layer, shape_list shapes, bool is_reversed) {
    test_feature *rows = scratch(shapes.count, sizeof *rows);
    for (size_t i = 0; i < shapes.count; i++)
        rows[is_reversed ? shapes.count - 1 - i : i] =
            (test_feature){wkt_of(shapes.items[i]), text_of("r=%zu", i % 2)};
    write_layer(path, layer, rows, shapes.count);
}

static const char *generalize(sheet all, const char *name, bool is_reversed) {
    const char *input = text_of("%s.gpkg", name), *map = text_of("%s-map.gpkg", name);
    write_rows(input, "zones", all.zones, is_reversed);
    write_rows(input, "lakes", all.lakes, is_reversed);
    write_rows(input, "towns", all.towns, is_reversed);
    write_rows(input, "roads", all.roads, is_reversed);
    write_rows(input, "places", all.places, is_reversed);
    write_features(input, "rivers", {"LINESTRING (20000 0, 20000 5000)", NULL});
    assert_status(run_perkal("generalize", input, "--rules", "rules.yaml", "-o", map), 0);
    return map;
}

static void assert_none(const char *map, const char *what, const char *rows, drawn_rules rules) {
    const char *found =
        query_text(map, text_of("SELECT group_concat(DISTINCT %s) FROM %s", what, rows));
    require(!found, "%s has %s in %s under\n%s", map, found, rows, rules.text);
}

/* Only what there may be no room for can remain. */
static void assert_hard_constraints_hold(const char *map, drawn_rules rules) {
    assert_none(
        map, "constraint_name",
        "perkal_violations WHERE binding AND constraint_name NOT IN ('pockets', 'separation', "
        "'granularity', 'symbols', 'min_area', 'meshes', 'dangles', 'unmerged', 'relations')",
        rules);
}

static void assert_outcomes_agree(const char *map, drawn_rules rules) {
    assert_none(map, "a.id",
                "perkal_violations v JOIN perkal_agents a ON a.id = v.agent_id WHERE binding AND "
                "outcome IN ('satisfied', 'unchanged')",
                rules);
    assert_none(map, "a.id",
                "perkal_violations v JOIN perkal_agents a ON kind = 'feature' AND features IN "
                "(v.layer || ':' || v.feature_id, other_layer || ':' || other_feature_id) WHERE "
                "binding AND (outcome IN ('satisfied', 'unchanged') OR satisfaction_after = 1)",
                rules);
    assert_none(map, "id",
                "perkal_agents WHERE outcome = 'unresolved' AND (SELECT met FROM perkal_run)",
                rules);
}

/* By GEOS, so that a fault of the audit cannot hide one of the agents. */
static void assert_valid_and_near(const char *map, const char *layer, shape_list before,
                                  double limit) {
    shape_list after = read_layer(map, layer);
    for (size_t i = 0; i < after.count && i < before.count; i++) {
        if (!after.items[i])
            continue;
        require(holds(GEOSisValid_r(geos(), after.items[i])), "%s: %s:%zu is invalid", map, layer,
                i + 1);
        assert_between(farthest_from(after.items[i], before.items[i], 0.1 * MM), 0, limit + 0.01);
    }
}

static void random_rules_break_no_hard_constraint(void **state) {
    (void)state;
    size_t actions = 0;
    for (uint64_t seed = 1; seed <= seed_count(12); seed++) {
        rng random = {seed};
        sheet all = draw_sheet(&random);
        drawn_rules rules = draw_rules(&random);
        write_file("rules.yaml", rules.text);
        const char *map = generalize(all, text_of("%d", (int)seed), false);
        assert_hard_constraints_hold(map, rules);
        assert_outcomes_agree(map, rules);
        assert_valid_and_near(map, "lakes", all.lakes, rules.max_shift);
        actions +=
            count_rows(map, "perkal_states WHERE accepted AND operator IN ('merge', 'to_line', "
                            "'to_point', 'median', 'drop_side', 'enlarge', 'typify')");
    }
    assert_true(actions > 2 * seed_count(12));
}

static void the_order_of_the_rows_has_no_effect(void **state) {
    (void)state;
    for (uint64_t seed = 101; seed <= 100 + seed_count(3); seed++) {
        rng random = {seed};
        sheet all = draw_sheet(&random);
        write_file("rules.yaml", draw_rules(&random).text);
        const char *one = generalize(all, text_of("%d", (int)seed), false),
                   *other = generalize(all, text_of("%d-reversed", (int)seed), true);
        for (const char *const *layer =
                 (const char *[]){"zones", "lakes", "towns", "roads", "places", "rivers", NULL};
             *layer; layer++) {
            const char *sql = text_of("SELECT quote(group_concat(shape)) FROM (SELECT hex(geom) AS "
                                      "shape FROM %s ORDER BY 1)",
                                      *layer);
            assert_string_equal(query_text(one, sql), query_text(other, sql));
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(random_rules_break_no_hard_constraint),
        sandbox_test(the_order_of_the_rows_has_no_effect),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
