/* Knots, heaps and piles give a map, or are refused with their place. At 1:50,000, ε is 17.5 m. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/command.h"
#include "support/query.h"
#include "support/random.h"

#define SETTING "--source-crs", "EPSG:32632", "--scale", "1:50000"

static const double TURN = 6.283185307179586;

static FILE *begin_csv(const char *path) {
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    assert_true(fputs("WKT,n\n", file) >= 0);
    return file;
}

static void put(FILE *file, const char *before, double x, double y, const char *after) {
    assert_true(fprintf(file, "%s%.3f %.3f%s", before, 500000 + x, 5000000 + y, after) > 0);
}

static void end_csv(FILE *file) {
    assert_int_equal(fclose(file), 0);
}

/* It runs east, and stands still at the origin. With a `spur`, another line ends in the knot. */
static void write_standstill(int vertices, bool spur) {
    rng random = {1};
    FILE *file = begin_csv("in.csv");
    put(file, "\"LINESTRING (", -500, 0, ",");
    for (int i = 0; i < vertices; i++)
        if (spur && i == vertices / 2)
            put(file, "", 2, 3, ",");
        else
            put(file, "", random_between(&random, -9, 9), random_between(&random, -9, 9), ",");
    put(file, "", 500, 0, ")\",1\n");
    if (spur) {
        put(file, "\"LINESTRING (", 2, 3, ",");
        put(file, "", 2, 400, ")\",2\n");
    }
    end_csv(file);
}

static void write_star(int count, double length) {
    FILE *file = begin_csv("in.csv");
    for (int i = 0; i < count; i++) {
        put(file, "\"LINESTRING (", 0, 0, ",");
        put(file, "", length * cos(TURN * i / count), length * sin(TURN * i / count), ")\",1\n");
    }
    end_csv(file);
}

static command_result generalize(void) {
    return run_perkal("generalize", "in.csv", SETTING, "-o", "map.gpkg");
}

static double vertices_on_map(void) {
    command_result result = run_perkal("measure", "map.gpkg", "--measure", "vertices", "--csv");
    assert_status(result, 0);
    double sum = 0;
    for (const char *end = strchr(strchr(result.out, '\n') + 1, '\n'); end;
         end = strchr(end + 1, '\n')) {
        const char *cell = end;
        while (cell[-1] != ',')
            cell--;
        sum += strtod(cell, NULL);
    }
    return sum;
}

static void assert_refused(command_result result, const char *words) {
    assert_status(result, 2);
    assert_contains(result.err, "in.csv: layer 'in', feature ");
    assert_contains(result.err, words);
}

static void a_track_is_drawn_through_its_standstill(void **state) {
    (void)state;
    write_standstill(2000, false);
    command_result result = generalize();
    assert_status(result, 0);
    assert_contains(result.out, "1 knot untangled");
    assert_contains(result.out, "is met");
    assert_true(vertices_on_map() <= 6);
    assert_int_equal(count_rows("map.gpkg", "perkal_states WHERE operator = 'untangle'"), 1);
    assert_status(run_perkal("audit", "in.csv", "map.gpkg", SETTING), 0);
    assert_status(run_perkal("replay", "in.csv", "--history", "map.gpkg", "-o", "again.gpkg"), 0);
    assert_refused(run_perkal("segment", "in.csv", SETTING, "-o", "out.gpkg"), "untangles");
    assert_refused(run_perkal("audit", "in.csv", SETTING), "untangles");
    assert_refused(run_perkal("audit", "in.csv", "in.csv", SETTING), "cross more often");
    assert_refused(run_perkal("measure", "in.csv", "--source-crs", "EPSG:32632"), "untangles");
}

static void a_line_that_ends_in_a_knot_stays_joined(void **state) {
    (void)state;
    write_standstill(200, true);
    assert_status(generalize(), 0);
    assert_int_equal(count_rows("map.gpkg", "perkal_arcs"), 3);
}

static void a_result_that_keeps_its_knot_is_compared_with_it(void **state) {
    (void)state;
    write_standstill(30, false);
    run_perkal("audit", "in.csv", "in.csv", SETTING, "-o", "audit.gpkg");
    assert_true(count_rows("audit.gpkg", "perkal_violations WHERE origin = 'inherited'") > 0);
    assert_int_equal(count_rows("audit.gpkg", "perkal_violations WHERE origin = 'introduced'"), 0);
}

static void laps_of_a_track_are_no_knot(void **state) {
    (void)state;
    rng random = {2};
    FILE *file = begin_csv("in.csv");
    put(file, "\"LINESTRING (", 0, -300, "");
    for (int i = 0; i < 3 * 24; i++) {
        double radius = random_between(&random, 38, 42);
        put(file, ",", radius * sin(TURN * i / 24), -radius * cos(TURN * i / 24), "");
    }
    put(file, ",", 300, -300, ")\",1\n");
    end_csv(file);
    assert_status(generalize(), 0);
    assert_int_equal(count_rows("map.gpkg", "perkal_states WHERE operator = 'untangle'"), 0);
}

static void points_in_one_place_all_stay_and_are_known_again(void **state) {
    (void)state;
    FILE *file = begin_csv("in.csv");
    for (int i = 0; i < 1500; i++)
        put(file, "\"POINT (", 0, 0, text_of(")\",%d\n", i));
    end_csv(file);
    assert_status(generalize(), 0);
    assert_near(vertices_on_map(), 1500, 0);
    assert_int_equal(count_rows("map.gpkg", "perkal_violations WHERE origin = 'introduced'"), 0);
    assert_status(run_perkal("audit", "in.csv", "in.csv", SETTING, "-o", "audit.gpkg"), 0);
    assert_int_equal(count_rows("audit.gpkg", "perkal_violations WHERE origin = 'introduced'"), 0);
}

static void solid_ink_is_left_and_reported(void **state) {
    (void)state;
    write_star(150, 120);
    command_result result = generalize();
    assert_status(result, 0);
    assert_contains(result.out, "NOT met");
    assert_near(vertices_on_map(), 300, 0);
    assert_int_equal(count_rows("map.gpkg", "perkal_agents WHERE satisfaction_after NOT NULL"), 0);
    assert_int_equal(count_rows("map.gpkg", "perkal_agents WHERE outcome = 'satisfied'"), 0);
    assert_status(run_perkal("report", "map.gpkg", "-o", "map.html"), 0);
    assert_status(run_perkal("explain", "map.gpkg", "--feature", "in:1"), 0);
}

static void a_line_that_leaves_a_crowded_node_is_found(void **state) {
    (void)state;
    write_star(40, 600);
    const char *star = read_file("in.csv");
    write_file("source.csv", text_of("%s\"LINESTRING (500000 5000000,500900 5000070)\",2\n", star));
    write_file("result.csv", text_of("%s\"LINESTRING (500013 5000001,500900 5000070)\",2\n", star));
    run_perkal("audit", "source.csv", "result.csv", SETTING, "-o", "audit.gpkg");
    assert_true(
        count_rows("audit.gpkg", "perkal_violations WHERE constraint_name = 'connections'") > 0);
}

static void too_many_lines_at_a_vertex_are_refused(void **state) {
    (void)state;
    write_star(5001, 1000);
    assert_refused(
        generalize(),
        "at 500000,5000000: more lines and outlines pass this vertex than the limit of 5000");
    assert_false(file_exists("map.gpkg"));
}

static void write_tracks(int count) {
    rng random = {3};
    FILE *file = begin_csv("in.csv");
    for (int track = 0; track < count; track++)
        for (int i = 0; i < 20; i++)
            put(file, i ? "," : "\"LINESTRING (", 20 * i, random_between(&random, -3, 3),
                i < 19 ? "" : ")\",1\n");
    end_csv(file);
}

static void a_pile_wakes_no_agents_that_can_do_nothing(void **state) {
    (void)state;
    write_tracks(12);
    write_file("r.yaml",
               "constraints: {legibility: {line_width: 0.4mm}, density: {min_mesh: 1mm2},\n"
               "              accuracy: {max_displacement: 0.75mm}}");
    command_result result =
        run_perkal("generalize", "in.csv", SETTING, "--rules", "r.yaml", "-o", "map.gpkg");
    assert_contains(result.out, "NOT met");
    assert_true(count_rows("map.gpkg", "perkal_arcs") > 1000);
    assert_true(count_rows("map.gpkg", "perkal_agents WHERE class = 'network'") < 50);
    assert_int_equal(count_rows("map.gpkg", "perkal_agents WHERE class = 'conflict'"), 0);
}

static void a_pile_of_tracks_is_refused(void **state) {
    (void)state;
    write_tracks(100);
    assert_refused(generalize(), "cross more often than the limit");
    write_file("r.yaml", "scale: 1:50000\nlayers: {in: {keep: n = 2}}");
    assert_status(
        run_perkal("generalize", "in.csv", SETTING, "--rules", "r.yaml", "-o", "map.gpkg"), 0);
}

static void write_squares(int count, double step) {
    FILE *file = begin_csv("in.csv");
    for (int i = 0; i < count; i++)
        for (int corner = 0; corner <= 4; corner++)
            put(file, corner ? "," : "\"POLYGON ((",
                i * step + (corner == 1 || corner == 2 ? 500 : 0),
                i * step + (corner == 2 || corner == 3 ? 500 : 0),
                corner < 4 ? "" : text_of("))\",%d\n", i));
    end_csv(file);
}

static void a_pile_of_polygons_is_refused_but_copies_are_drawn(void **state) {
    (void)state;
    write_squares(100, 1);
    assert_refused(generalize(), "more polygons overlap here than the limit of 64");
    write_squares(100, 0);
    assert_status(generalize(), 0);
    assert_near(query_number("map.gpkg", "SELECT count(*) FROM \"in\""), 100, 0);
    assert_near(query_number("map.gpkg", "SELECT count(DISTINCT geom) FROM \"in\""), 1, 0);
}

static void a_long_edge_keeps_its_two_vertices(void **state) {
    (void)state;
    FILE *file = begin_csv("in.csv");
    put(file, "\"LINESTRING (", 0, 0, ",");
    put(file, "", 50000, -50000, ")\",1\n");
    end_csv(file);
    command_result result = generalize();
    assert_contains(result.out, "is met");
    assert_near(vertices_on_map(), 2, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(a_track_is_drawn_through_its_standstill),
        sandbox_test(a_line_that_ends_in_a_knot_stays_joined),
        sandbox_test(a_result_that_keeps_its_knot_is_compared_with_it),
        sandbox_test(laps_of_a_track_are_no_knot),
        sandbox_test(points_in_one_place_all_stay_and_are_known_again),
        sandbox_test(solid_ink_is_left_and_reported),
        sandbox_test(a_line_that_leaves_a_crowded_node_is_found),
        sandbox_test(too_many_lines_at_a_vertex_are_refused),
        sandbox_test(a_pile_wakes_no_agents_that_can_do_nothing),
        sandbox_test(a_pile_of_tracks_is_refused),
        sandbox_test(a_pile_of_polygons_is_refused_but_copies_are_drawn),
        sandbox_test(a_long_edge_keeps_its_two_vertices),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
