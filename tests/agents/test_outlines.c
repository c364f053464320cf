/* Frames, the steps of rasters and the number of vertices, with no rule that names them. */
#include <math.h>

#include "support/judge.h"
#include "support/random.h"

static shape turned(const char *wkt, double angle) {
    pk_line ring = line_of(shape_from_wkt(wkt));
    for (pk_point *p = ring.points; p < ring.points + ring.count; p++)
        *p = (pk_point){p->x * cos(angle) - p->y * sin(angle),
                        p->x * sin(angle) + p->y * cos(angle)};
    return shape_of_ring(ring);
}

static shape whole(shape_list features) {
    return owned(GEOSUnaryUnion_r(geos(), collection_of(features)));
}

static void a_frame_stays_straight_beside_a_strip_that_it_cut_off(void **state) {
    (void)state;
    shape_list faces = {0};
    add_shape(&faces, turned("POLYGON ((0 0, 9000 0, 9000 2000, 8870 2000, 8870 7000, 9000 7000, "
                             "9000 9000, 0 9000, 0 0))",
                             0.4));
    add_shape(&faces,
              turned("POLYGON ((9000 2000, 9000 7000, 8870 7000, 8870 2000, 9000 2000))", 0.4));
    write_shapes("in.gpkg", "cover", faces);
    judged_map map = generalized("in.gpkg", "map.gpkg", NULL);
    assert_between(farthest_from(whole(map.after), whole(map.before), 20), 0, 1e-3);
    assert_true(area_of(map.after.items[1]) > 2 * area_of(map.before.items[1]));
}

static void a_notch_in_the_frame_opens_and_nothing_crosses_the_frame(void **state) {
    (void)state;
    write_features(
        "in.gpkg", "forest",
        {"POLYGON ((0 0, 3000 0, 3000 1500, 3150 1500, 3150 0, 6000 0, 6000 4000, 0 4000, 0 0))",
         NULL},
        {wkt_of_box(8000, 0, 12000, 3000), NULL});
    judged_map map = generalized("in.gpkg", "map.gpkg", NULL);
    assert_true(map.met);
    assert_int_equal(count_rows("map.gpkg", "perkal_violations WHERE constraint_name = 'frame'"),
                     0);
    pk_line ring = line_of(map.after.items[0]);
    for (const pk_point *p = ring.points; p < ring.points + ring.count; p++)
        require(p->y > -1e-6, "%g,%g is beyond the frame", p->x, p->y);
    assert_near(
        distance_between(outline_of(map.after.items[0]), shape_of_point((pk_point){2400, 0})), 0,
        1e-6);
}

static void the_audit_finds_a_frame_that_bulges(void **state) {
    (void)state;
    write_features("in.gpkg", "cover", {wkt_of_box(0, 0, 9000, 4000), NULL},
                   {wkt_of_box(0, 4000, 9000, 9000), NULL});
    write_features("map.gpkg", "cover",
                   {"POLYGON ((0 0, 9000 0, 9100 2000, 9000 4000, 0 4000, 0 0))", NULL},
                   {wkt_of_box(0, 4000, 9000, 9000), NULL});
    run_perkal("audit", "in.gpkg", "map.gpkg", "--scale", "1:1000000", "-o", "audit.gpkg");
    assert_near(query_number("audit.gpkg",
                             "SELECT value FROM perkal_violations WHERE constraint_name = 'frame'"),
                0.1, 1e-6);
}

/* A staircase runs between two junctions, and another between long treads. */
static void steps_go_up_to_the_junctions(void **state) {
    (void)state;
    const char *stairs =
        "4000 4000, 4200 4000, 4200 4200, 4400 4200, 4400 4400, 4600 4400, 4600 4600";
    const char *treads = "7000 4600, 7000 4800, 9000 4800";
    write_features(
        "in.gpkg", "cover",
        {text_of("POLYGON ((%s, %s, 9000 0, 4000 0, 4000 4000))", stairs, treads), NULL},
        {text_of("POLYGON ((%s, 4600 9000, 0 9000, 0 4000, 4000 4000))", stairs), NULL},
        {wkt_of_box(0, 0, 4000, 4000), NULL},
        {text_of("POLYGON ((4600 4600, %s, 9000 9000, 4600 9000, 4600 4600))", treads), NULL});
    judged_map map = generalized("in.gpkg", "map.gpkg", NULL);
    assert_true(map.met);
    pk_line ring = line_of(map.after.items[0]);
    for (const pk_point *p = ring.points + 1; p + 1 < ring.points + ring.count; p++) {
        double turn =
            remainder(atan2(p[1].y - p->y, p[1].x - p->x) - atan2(p->y - p[-1].y, p->x - p[-1].x),
                      4 * acos(0));
        bool is_inner =
            p->x > 4001 && p->x < 8999 && p->y > 1 && hypot(p->x - 4600, p->y - 4600) > 1;
        require(!is_inner || fabs(turn) < 1.3, "a step at %g,%g", p->x, p->y);
    }
    judged_map built = generalized("in.gpkg", "built.gpkg", "--set", "character=built");
    assert_near(
        distance_between(outline_of(built.after.items[0]), shape_of_point((pk_point){7000, 4800})),
        0, 1e-6);
}

static void a_coarse_line_gains_no_vertices(void **state) {
    (void)state;
    rng random = {5};
    enum { COUNT = 400 };
    pk_line line = {scratch(COUNT, sizeof(pk_point)), COUNT, false};
    double heading = 0;
    for (size_t i = 1; i < COUNT; i++) {
        heading = (i / 5 % 2 ? 1.2 : -1.2) + random_between(&random, -0.1, 0.1);
        line.points[i] = (pk_point){line.points[i - 1].x + 300 * cos(heading),
                                    line.points[i - 1].y + 300 * sin(heading)};
    }
    write_features("in.gpkg", "contours", {wkt_of(shape_of_line(line)), NULL});
    judged_map rich = generalized("in.gpkg", "rich.gpkg", "--set", "operators.D=[gaussian, relax]");
    assert_true(vertex_count(rich.after.items[0]) > COUNT);
    assert_int_equal(count_rows("rich.gpkg", "perkal_remarks WHERE constraint_name = 'vertices'"),
                     1);
    judged_map map = generalized("in.gpkg", "map.gpkg", NULL);
    assert_true(map.met);
    assert_guarantees(map);
    assert_in_range(vertex_count(map.after.items[0]), COUNT / 2, COUNT);
    assert_true(count_rows("map.gpkg", "perkal_evaluations WHERE constraint_name = 'vertices'") >
                0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(a_frame_stays_straight_beside_a_strip_that_it_cut_off),
        sandbox_test(a_notch_in_the_frame_opens_and_nothing_crosses_the_frame),
        sandbox_test(the_audit_finds_a_frame_that_bulges),
        sandbox_test(steps_go_up_to_the_junctions),
        sandbox_test(a_coarse_line_gains_no_vertices),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
