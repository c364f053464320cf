/* The planar graph: worked cases, then random tangles that are degenerate on purpose. */
#include "datasets.h"
#include "geometry/graph/graph.h"
#include "geometry/predicates.h"
#include "support/terrain.h"

#define LEFT_SQUARE "POLYGON((0 0,10 0,10 10,0 10,0 0))"

static pk_graph graph_of(pk_dataset dataset) {
    return pk_graph_build(new_arena(), new_arena(), &dataset);
}

static pk_track *source_tracks(const pk_graph *graph) {
    pk_arena *arena = new_arena();
    pk_track *tracks = PK_NEW(arena, pk_track, graph->arc_count);
    for (size_t i = 0; i < graph->arc_count; i++)
        tracks[i] = pk_track_copy(arena, graph->arcs[i].source);
    return tracks;
}

static pk_dataset unchanged(const pk_graph *graph, pk_dataset dataset) {
    return pk_graph_assemble(new_arena(), graph, &dataset, source_tracks(graph));
}

static void a_shared_boundary_is_one_arc_with_an_owner_on_each_side(void **state) {
    (void)state;
    pk_graph graph = graph_of(DATASET(LEFT_SQUARE, "POLYGON((10 0,10 10,20 10,20 0,10 0))"));
    assert_int_equal(graph.arc_count, 3);
    assert_int_equal(graph.junction_count, 2);
    const pk_arc *border = &graph.arcs[1];
    assert_true(same_line(border->source.line, (pk_line){(pk_point[]){{10, 0}, {10, 10}}, 2, 0}));
    assert_int_equal(border->spans[0].owner_count, 2);
    assert_int_equal(border->spans[0].owners[0].side, 1);
    assert_int_equal(border->spans[0].owners[1].side, -1);
}

static void crossings_touches_and_overlaps_are_noded(void **state) {
    (void)state;
    const struct {
        const char *other;
        size_t arcs, junctions;
    } cases[] = {{"LINESTRING(3 -1,4 2)", 4, 1},
                 {"LINESTRING(3 0,4 2)", 3, 1},
                 {"LINESTRING(2 1,2 0,7 0,7 1)", 5, 2},
                 {"LINESTRING(5 0,20 0)", 1, 0},
                 {"LINESTRING(3 0.001,4 2)", 2, 0}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        pk_graph graph = graph_of(DATASET("LINESTRING(0 0,10 0)", cases[i].other));
        assert_int_equal(graph.arc_count, cases[i].arcs);
        assert_int_equal(graph.junction_count, cases[i].junctions);
    }
}

static void an_arc_runs_on_where_one_feature_ends_and_the_next_begins(void **state) {
    (void)state;
    pk_dataset dataset = DATASET("LINESTRING(0 0,4 0)", "LINESTRING(10 0,4 0)");
    pk_graph graph = graph_of(dataset);
    assert_int_equal(graph.arc_count, 1);
    assert_int_equal(graph.arcs[0].span_count, 2);
    assert_near(graph.arcs[0].spans[0].to_station, 4, 0);
    pk_track thinned = {{(pk_point[]){{0, 0}, {20, 0}}, 2, false}, (double[]){0, 10}};
    pk_dataset map = pk_graph_assemble(new_arena(), &graph, &dataset, &thinned);
    pk_dataset expected = DATASET("LINESTRING(0 0,8 0)", "LINESTRING(20 0,8 0)");
    assert_same_geometry(&map, &expected);
}

static void a_ring_may_lose_the_vertex_it_started_at(void **state) {
    (void)state;
    pk_dataset dataset = DATASET("POLYGON((0 0,0 10,10 10,10 0,0 0))");
    pk_graph graph = graph_of(dataset);
    pk_track diamond = {{(pk_point[]){{0, 5}, {5, 0}, {10, 5}, {5, 10}, {0, 5}}, 5, true},
                        (double[]){35, 45, 55, 65, 75}};
    pk_dataset map = pk_graph_assemble(new_arena(), &graph, &dataset, &diamond);
    assert_ground(&map.features[0], "POLYGON((0 5,5 0,10 5,5 10,0 5))");
    assert_int_equal(map.features[0].paths[0].line.count, 5);
    assert_near(pk_line_area(map.features[0].paths[0].line), -50, 0);
}

static void points_are_pins_on_a_line_and_obstacles_off_it(void **state) {
    (void)state;
    pk_graph graph = graph_of(DATASET("LINESTRING(0 0,10 0,7 0)", "MULTIPOINT(3 0,3 1)",
                                      "LINESTRING(10 0,12 0)", "POINT EMPTY"));
    assert_int_equal(graph.arc_count, 1);
    assert_int_equal(graph.arcs[0].pin_count, 2);
    assert_near(graph.arcs[0].pins[0], 3, 0);
    assert_near(graph.arcs[0].pins[1], 10, 0);
    assert_int_equal(graph.obstacle_count, 1);
    assert_true(pk_same(graph.obstacles[0], (pk_point){3, 1}));
}

static void many_lines_through_one_point_make_one_junction(void **state) {
    (void)state;
    enum { LINES = 120 };
    shape_list spokes = {0};
    for (int i = 0; i < LINES; i++) {
        pk_point centre = {5e5, 4e6};
        pk_point reach = {1e3 * cos(i / 40.0), 1e3 * sin(i / 40.0)};
        pk_point ends[] = {pk_sub(centre, reach), pk_add(centre, reach)};
        add_shape(&spokes, shape_of_line((pk_line){ends, 2, false}));
    }
    pk_graph graph = graph_of(dataset_of(spokes));
    assert_int_equal(graph.junction_count, 1);
    assert_int_equal(graph.arc_count, 2 * LINES);
}

static void an_empty_data_set_has_an_empty_graph(void **state) {
    (void)state;
    pk_dataset dataset = DATASET("POLYGON EMPTY");
    pk_graph graph = graph_of(dataset);
    assert_int_equal(graph.arc_count + graph.junction_count + graph.obstacle_count, 0);
    assert_int_equal(unchanged(&graph, dataset).features[0].path_count, 0);
}

/* Points, lines and rings on a small lattice, which is tilted, far out and shaken by `noise`, so
 * that what coincides in theory misses by rounding. */
static pk_dataset random_tangle(rng *random, double tilt, double noise) {
    enum { FEATURES = 7, MOST_POINTS = 6, SIDE = 5 };
    pk_dataset dataset = {NULL, 1, scratch(FEATURES, sizeof(pk_feature)),
                          .feature_count = FEATURES};
    pk_point step = {cos(tilt), sin(tilt)};
    for (size_t f = 0; f < FEATURES; f++) {
        pk_line line = {scratch(MOST_POINTS + 1, sizeof(pk_point)), 0, false};
        for (size_t i = random_below(random, MOST_POINTS) + 1; i--;) {
            pk_point p = {5e5 + random_between(random, -noise, noise), 4e6};
            p = pk_add_scaled(p, step, (double)random_below(random, SIDE));
            p = pk_add_scaled(p, pk_left_of(step), (double)random_below(random, SIDE));
            if (!line.count || !pk_same(p, line.points[line.count - 1]))
                line.points[line.count++] = p;
        }
        if (f % 2 && !pk_same(line.points[0], line.points[line.count - 1]))
            line.points[line.count++] = line.points[0];
        line.closed = line.count > 1 && pk_same(line.points[0], line.points[line.count - 1]);
        pk_path *path = scratch(1, sizeof *path);
        *path = (pk_path){line, line.count == 1 ? PK_ROLE_POINT
                                : f % 2         ? PK_ROLE_SHELL
                                                : PK_ROLE_LINE};
        dataset.features[f] = (pk_feature){.paths = path, .path_count = 1};
    }
    return dataset;
}

static bool arcs_clash(pk_line one, pk_line other) {
    for (size_t i = 1; i < one.count; i++)
        for (size_t k = one.points == other.points ? i + 1 : 1; k < other.count; k++)
            if (pk_edges_clash(one.points[i - 1], one.points[i], other.points[k - 1],
                               other.points[k]))
                return true;
    return false;
}

static void check_tangle(pk_dataset dataset, uint64_t seed) {
    pk_graph graph = graph_of(dataset);
    for (size_t i = 0; i < graph.arc_count; i++)
        for (size_t k = i; k < graph.arc_count; k++)
            require(!arcs_clash(graph.arcs[i].source.line, graph.arcs[k].source.line),
                    "seed %zu: arcs %zu and %zu clash", (size_t)seed, i, k);
    pk_dataset map = unchanged(&graph, dataset);
    for (size_t f = 0; f < map.feature_count; f++) {
        pk_line before = dataset.features[f].paths[0].line;
        pk_line after = map.features[f].paths[0].line;
        assert_near(pk_line_length(after), pk_line_length(before), 1e-3);
        assert_near(pk_line_area(after), pk_line_area(before), 1e-3);
        assert_near(pk_distance(after.points[0], before.points[0]), 0, 1e-4);
    }
}

static void tangles_become_planar_and_come_back_whole(void **state) {
    const double noises[] = {0, 0, 1e-9, 3e-6, 2e-5, 1e-3};
    for (uint64_t seed = 0; seed < seed_count(900); seed++) {
        rng random = {seed};
        size_t kind = seed % COUNT_OF(noises);
        check_tangle(random_tangle(&random, kind ? random_between(&random, 0, 1) : 0, noises[kind]),
                     seed);
        scratch_release(state);
    }
}

/* The same shapes in the opposite order and direction, with each ring started elsewhere. */
static pk_dataset turned(rng *random, pk_dataset dataset) {
    pk_feature *features = scratch(dataset.feature_count, sizeof *features);
    for (size_t f = 0; f < dataset.feature_count; f++) {
        pk_path *path = scratch(1, sizeof *path);
        *path = dataset.features[dataset.feature_count - 1 - f].paths[0];
        pk_line line = path->line;
        size_t period = line.count - line.closed;
        size_t start = line.closed ? random_below(random, period) : 0;
        path->line.points = scratch(line.count, sizeof(pk_point));
        for (size_t i = 0; i < line.count; i++)
            path->line.points[line.count - 1 - i] = line.points[(start + i) % period];
        features[f] = (pk_feature){.paths = path, .path_count = 1};
    }
    dataset.features = features;
    return dataset;
}

static void order_start_and_direction_make_no_difference(void **state) {
    for (uint64_t seed = 0; seed < seed_count(300); seed++) {
        rng random = {seed};
        pk_dataset dataset = seed % 30 ? random_tangle(&random, (double)(seed % 2), 0)
                                       : dataset_of(random_archipelago(&random, 6, 10, 1));
        pk_graph one = graph_of(dataset);
        pk_graph other = graph_of(turned(&random, dataset));
        assert_int_equal(one.arc_count, other.arc_count);
        for (size_t i = 0; i < one.arc_count; i++)
            require(same_line(one.arcs[i].source.line, other.arcs[i].source.line),
                    "seed %zu: arc %zu differs", (size_t)seed, i);
        scratch_release(state);
    }
}

static void a_coverage_comes_back_exactly_and_moves_as_one(void **state) {
    (void)state;
    rng random = {1};
    pk_dataset dataset = dataset_of(random_coverage(&random, 4, 10, 0.5));
    pk_graph graph = graph_of(dataset);
    pk_dataset map = unchanged(&graph, dataset);
    assert_same_geometry(&map, &dataset);
    pk_track *tracks = source_tracks(&graph);
    for (size_t a = 0; a < graph.arc_count; a++)
        for (size_t i = 1; i + 1 < tracks[a].line.count; i++)
            tracks[a].line.points[i].x += random_between(&random, -1e-3, 1e-3);
    map = pk_graph_assemble(new_arena(), &graph, &dataset, tracks);
    assert_all_valid(&map);
    assert_int_equal(graph_of(map).junction_count, graph.junction_count);
}

static void crossing_layers_stay_valid(void **state) {
    (void)state;
    rng random = {2};
    shape_list shapes = random_coverage(&random, 3, 10, 0.5);
    shape_list roads = random_network(&random, 4, 7, 0.5);
    for (size_t i = 0; i < roads.count; i++)
        add_shape(&shapes, roads.items[i]);
    pk_dataset dataset = dataset_of(shapes);
    pk_graph graph = graph_of(dataset);
    pk_dataset map = unchanged(&graph, dataset);
    assert_all_valid(&map);
    assert_int_equal(graph_of(map).arc_count, graph.arc_count);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(a_shared_boundary_is_one_arc_with_an_owner_on_each_side),
        scratch_test(crossings_touches_and_overlaps_are_noded),
        scratch_test(an_arc_runs_on_where_one_feature_ends_and_the_next_begins),
        scratch_test(a_ring_may_lose_the_vertex_it_started_at),
        scratch_test(points_are_pins_on_a_line_and_obstacles_off_it),
        scratch_test(many_lines_through_one_point_make_one_junction),
        scratch_test(an_empty_data_set_has_an_empty_graph),
        scratch_test(tangles_become_planar_and_come_back_whole),
        scratch_test(order_start_and_direction_make_no_difference),
        scratch_test(a_coverage_comes_back_exactly_and_moves_as_one),
        scratch_test(crossing_layers_stay_valid),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
