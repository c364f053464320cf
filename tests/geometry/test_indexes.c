/* The spatial indexes and the editable map, each against a search or an edit by brute force. */
#include "datasets.h"
#include "geometry/graph/piece_index.h"
#include "geometry/index/box_tree.h"
#include "geometry/index/edge_index.h"
#include "support/terrain.h"

enum { BOXES = 300, QUERIES = 200 };

static pk_point random_point(rng *random, double reach) {
    double x = random_between(random, -reach, reach);
    return (pk_point){x, random_between(random, -reach, reach)};
}

static pk_box random_box(rng *random, double reach, double size) {
    pk_point centre = random_point(random, reach);
    return pk_box_around(centre, random_between(random, 0, size));
}

static const pk_box *random_boxes(rng *random) {
    pk_box *boxes = scratch(BOXES, sizeof *boxes);
    for (size_t i = 0; i < BOXES; i++)
        boxes[i] = i % 10 == 9 ? boxes[0] : random_box(random, 100, i % 50 ? 3 : 60);
    return boxes;
}

/* The cells are small enough for the grid to wrap round several times. */
static void grids_and_the_tree_miss_nothing(void **state) {
    (void)state;
    rng random = {1};
    const pk_box *boxes = random_boxes(&random);
    pk_point corners[BOXES];
    for (size_t i = 0; i < BOXES; i++)
        corners[i] = (pk_point){boxes[i].west, boxes[i].south};
    pk_grid of_boxes = pk_grid_of_boxes(new_arena(), boxes, BOXES, 2);
    pk_grid of_points = pk_grid_of_points(new_arena(), corners, BOXES, 2);
    pk_box_tree tree = pk_box_tree_build(new_arena(), boxes, BOXES);
    for (size_t query = 0; query < QUERIES; query++) {
        pk_box box = random_box(&random, 180, query % 10 ? 10 : 200);
        unsigned hits[3][BOXES] = {{0}};
        PK_GRID_EACH (slot, &of_boxes, box)
            hits[0][of_boxes.items[slot]]++;
        PK_GRID_EACH (slot, &of_points, box)
            hits[1][of_points.items[slot]]++;
        for (pk_box_search search = pk_box_tree_search(&tree, box); pk_box_tree_next(&search);)
            hits[2][search.item]++;
        for (size_t i = 0; i < BOXES; i++) {
            assert_true(hits[0][i] >= pk_boxes_meet(box, boxes[i]));
            assert_between(hits[1][i], pk_box_holds(box, corners[i]), 1);
            assert_int_equal(hits[2][i], pk_boxes_meet(box, boxes[i]));
        }
    }
}

static void count_pair(void *context, uint32_t one, uint32_t other) {
    unsigned(*counts)[BOXES] = context;
    counts[one][other]++;
    counts[other][one]++;
}

static void the_tree_visits_each_meeting_pair_once(void **state) {
    (void)state;
    rng random = {2};
    const pk_box *boxes = random_boxes(&random);
    pk_box_tree tree = pk_box_tree_build(new_arena(), boxes, BOXES);
    unsigned(*counts)[BOXES] = scratch(BOXES, sizeof *counts);
    pk_box_tree_pairs(&tree, count_pair, counts);
    for (size_t i = 0; i < BOXES; i++)
        for (size_t k = 0; k < BOXES; k++)
            assert_int_equal(counts[i][k], i != k && pk_boxes_meet(boxes[i], boxes[k]));
}

static void the_nearest_edge_is_the_one_geos_finds(void **state) {
    (void)state;
    rng random = {3};
    const pk_line lines[] = {random_coast(&random, (pk_point){0, 0}, 10, 0.3),
                             {(pk_point[]){{-40, -30}, {50, 35}}, 2, false}};
    pk_edge_index index = pk_edge_index_build(new_arena(), lines, COUNT_OF(lines), 0.5);
    pk_edge_index far = pk_edge_index_build_far(new_arena(), lines, COUNT_OF(lines), 0.5);
    shape coast = shape_of_line(lines[0]);
    shape road = shape_of_line(lines[1]);
    pk_nearest nearest = {0};
    for (size_t query = 0; query < QUERIES; query++) {
        pk_point p = random_point(&random, query % 10 ? 20 : 1e4);
        nearest = pk_edge_index_nearest(&index, p, nearest.edge);
        shape place = shape_of_point(p);
        assert_near(nearest.distance,
                    pk_min(distance_between(place, coast), distance_between(place, road)), 1e-9);
        assert_near(pk_edge_index_nearest(&far, p, NULL).distance, nearest.distance, 0);
    }
    pk_edge_index empty = pk_edge_index_build_far(new_arena(), NULL, 0, 1);
    assert_null(pk_edge_index_nearest(&empty, (pk_point){0, 0}, NULL).edge);
}

/* Whole stations, so that edits often end on a vertex, on a piece's end or on the arc's start. */
static pk_stretch random_stretch(rng *random, const pk_map *map, uint32_t arc) {
    size_t length = (size_t)pk_arc_length(&map->graph->arcs[arc]);
    bool closed = map->graph->arcs[arc].source.line.closed;
    size_t from = random_below(random, length);
    size_t span = 1 + random_below(random, closed ? length - 1 : length - from);
    size_t turn = closed ? random_below(random, 3) : 1;
    double start = (double)(from + turn * length) - (double)length;
    return (pk_stretch){arc, start, start + (double)span};
}

/* A new course between the ends of `old`, with a vertex at some of the whole stations. */
static pk_track random_detour(rng *random, pk_track old) {
    size_t span = (size_t)(pk_track_last(old) - pk_track_first(old));
    pk_track track = {{scratch(span + 1, sizeof(pk_point)), 0, false},
                      scratch(span + 1, sizeof(double))};
    for (size_t i = 0; i <= span; i++) {
        bool is_end = i == 0 || i == span;
        if (!is_end && random_below(random, 4))
            continue;
        double station = pk_track_first(old) + (double)i;
        track.line.points[track.line.count] =
            pk_add(pk_track_at(old, station), random_point(random, is_end ? 0 : 1));
        track.stations[track.line.count++] = station;
    }
    return track;
}

static void check_edit(pk_track before, pk_track edit, pk_track after) {
    size_t length = (size_t)(pk_track_last(before) - pk_track_first(before));
    assert_near(pk_track_last(after) - pk_track_first(after), (double)length, 0);
    double start = before.line.closed ? pk_track_first(edit) : 0;
    for (size_t i = 0; i <= length; i++) {
        double station = start + (double)i;
        bool edited = station >= pk_track_first(edit) && station <= pk_track_last(edit);
        pk_point expected = pk_track_at(edited ? edit : before, station);
        assert_near(pk_distance(pk_track_at(after, station), expected), 0, 1e-9);
    }
}

static void check_index(rng *random, pk_arena *arena, const pk_piece_index *index) {
    pk_box box = random_box(random, 20, 6);
    pk_index_list found = pk_piece_index_find(arena, index, &box, 1);
    size_t count = 0;
    for (size_t i = 0; i < index->map->piece_count; i++) {
        pk_line line = pk_map_cut(arena, index->map, pk_map_piece_stretch(index->map, i)).line;
        if (pk_boxes_meet(pk_box_grown(pk_line_box(line), -1e-9), box))
            require(count < found.count && found.items[count++] == i, "piece %zu is missed", i);
    }
    assert_int_equal(count, found.count);
}

static void edits_land_where_they_should_whatever_the_pieces(void **state) {
    const double piece_lengths[] = {2, 3.7, 10, INFINITY};
    for (uint64_t seed = 0; seed < seed_count(12); seed++) {
        rng random = {seed};
        pk_arena *arena = new_arena();
        pk_arena *spare = new_arena();
        pk_dataset dataset =
            DATASET("POLYGON((0 0,10 0,10 10,0 10,0 0))", "LINESTRING(-15 -5,15 -5,15 6)");
        pk_graph graph = pk_graph_build(arena, spare, &dataset);
        pk_map map = pk_map_create(arena, &graph, piece_lengths[seed % COUNT_OF(piece_lengths)]);
        pk_piece_index index = pk_piece_index_build(&map, spare, 0.5);
        for (uint32_t step = 1; step <= 100; step++) {
            pk_stretch stretch = random_stretch(&random, &map, step % 2);
            pk_track before = pk_map_track(spare, &map, stretch.arc);
            pk_track edit = random_detour(&random, pk_map_cut(spare, &map, stretch));
            pk_map_replace(&map, stretch.arc, edit);
            pk_piece_index_update(&index, spare, stretch, step);
            check_edit(before, edit, pk_map_track(spare, &map, stretch.arc));
            check_index(&random, spare, &index);
        }
        scratch_release(state);
    }
}

static void a_closed_track_replaces_its_whole_arc(void **state) {
    (void)state;
    pk_arena *arena = new_arena();
    pk_dataset dataset = DATASET("POLYGON((0 0,10 0,10 10,0 10,0 0))");
    pk_graph graph = pk_graph_build(arena, new_arena(), &dataset);
    for (int first = -10; first <= 45; first += 5) {
        pk_map map = pk_map_create(arena, &graph, 7);
        pk_track ring = {{(pk_point[]){{1, 1}, {9, 1}, {5, 9}, {1, 1}}, 4, true},
                         (double[]){first, first + 10, first + 25, first + 40}};
        pk_map_replace(&map, 0, ring);
        pk_dataset result = pk_graph_assemble(arena, &graph, &dataset, pk_map_tracks(arena, &map));
        assert_ground(&result.features[0], "POLYGON((1 1,9 1,5 9,1 1))");
        pk_stretch widened = pk_map_to_vertices(&map, (pk_stretch){0, first + 1, first + 11});
        assert_near(widened.from, first, 0);
        assert_near(widened.to, first + 25, 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(grids_and_the_tree_miss_nothing),
        scratch_test(the_tree_visits_each_meeting_pair_once),
        scratch_test(the_nearest_edge_is_the_one_geos_finds),
        scratch_test(edits_land_where_they_should_whatever_the_pieces),
        scratch_test(a_closed_track_replaces_its_whole_arc),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
