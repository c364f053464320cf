/* What Perkal leaves alone, and what it does when it cannot win. A millimetre is 1,000 m. */
#include "geometry/point.h"
#include "support/judge.h"
#include "support/terrain.h"

static bool has_vertex(pk_line line, pk_point vertex) {
    for (size_t i = 0; i < line.count; i++)
        if (pk_same(line.points[i], vertex))
            return true;
    return false;
}

/* A gently waving coast with a vertex every half millimetre. It starts at the head of an
 * inlet 1 mm deep and 0.2 mm wide. */
static pk_line coast_with_inlet(void) {
    enum { EDGES = 80 };
    pk_line ring = {scratch(EDGES + 3, sizeof(pk_point)), 0, true};
    ring.points[ring.count++] = (pk_point){5 * MM, 0};
    ring.points[ring.count++] = (pk_point){6 * MM, 0.1 * MM};
    for (size_t i = 1; i < EDGES; i++) {
        double angle = 2 * PK_PI * (double)i / EDGES, radius = (6 + 0.6 * sin(5 * angle)) * MM;
        ring.points[ring.count++] =
            (pk_point){round(radius * cos(angle)), round(radius * sin(angle))};
    }
    ring.points[ring.count++] = (pk_point){6 * MM, -0.1 * MM};
    ring.points[ring.count++] = ring.points[0];
    return ring;
}

static void a_legible_map_is_left_as_it_is(void **state) {
    (void)state;
    write_features(
        "in.gpkg", "land",
        {"POLYGON ((0 0, 4000 -300, 6000 2000, 5500 5000, 2000 6000, -500 3000, 0 0))", NULL});
    write_features("in.gpkg", "rivers",
                   {"LINESTRING (8000 0, 8600 2000, 8200 4000, 9000 6000)", NULL});
    judged_map map = generalized("in.gpkg", "map.gpkg", NULL);
    assert_true(map.met);
    for (size_t i = 0; i < map.before.count; i++) {
        assert_true(holds(GEOSEquals_r(geos(), map.before.items[i], map.after.items[i])));
        assert_int_equal(vertex_count(map.after.items[i]), vertex_count(map.before.items[i]));
    }
    assert_int_equal(count_rows("map.gpkg", "perkal_states WHERE accepted AND operator NOTNULL"),
                     0);
}

/* It has a little more than min_area, which rounding its corners would take. */
static void an_islet_of_just_the_least_size_is_smoothed_and_stays_large_enough(void **state) {
    (void)state;
    write_features("in.gpkg", "land",
                   {"POLYGON ((0 240, 166 5, 503 0, 528 42, 530 139, 603 233, 436 464, 371 465, "
                    "304 561, 108 562, 3 428, 0 240))",
                    NULL});
    judged_map map = generalized("in.gpkg", "map.gpkg", NULL);
    assert_between(area_of(map.before.items[0]), MIN_AREA, 1.03 * MIN_AREA);
    assert_true(map.met);
    assert_guarantees(map);
}

static void a_line_that_may_not_be_smoothed_is_still_thinned(void **state) {
    (void)state;
    rng random = {3};
    shape coast = shape_of_ring(random_coast(&random, (pk_point){0, 0}, 1500, 60));
    write_features("in.gpkg", "land", {wkt_of(owned(GEOSDensify_r(geos(), coast, 10))), NULL});
    judged_map map =
        generalized("in.gpkg", "map.gpkg", "--set", "constraints.accuracy.max_shift=0.005mm");
    assert_false(map.met);
    assert_true(vertex_count(map.after.items[0]) < vertex_count(map.before.items[0]) / 3);
    assert_shift_within(map, 0.005 * MM);
}

static void a_fine_stretch_keeps_its_vertices_while_an_inlet_is_mended(void **state) {
    (void)state;
    pk_line before = coast_with_inlet();
    write_features("in.gpkg", "land", {wkt_of(shape_of_ring(before)), NULL});
    judged_map map = generalized("in.gpkg", "map.gpkg", NULL);
    assert_true(pockets_in(map.before, EPSILON) > 0);
    assert_true(map.met);
    assert_guarantees(map);

    pk_line after = line_of(map.after.items[0]);
    pk_point inlet = {6 * MM, 0};
    for (size_t i = 0; i < before.count; i++)
        require(pk_distance(before.points[i], inlet) < 2 * MM ||
                    has_vertex(after, before.points[i]),
                "vertex %zu is gone", i);
    for (size_t i = 0; i < after.count; i++)
        require(pk_distance(after.points[i], inlet) < 2 * MM || has_vertex(before, after.points[i]),
                "vertex %zu is new", i);
}

static const pk_point BORDER[] = {
    {0, -4000}, {0, -1000}, {2000, -1000}, {2000, 2000}, {1000, 4000}};

/* A district between the surveyed border and a ragged coast through `cape`. */
static shape district(rng *random, shape border, pk_point cape) {
    shape_list edges = {0};
    add_shape(&edges, border);
    add_shape(&edges, shape_of_line(random_path(random, BORDER[0], cape, 0.12 * MM)));
    add_shape(&edges,
              shape_of_line(random_path(random, BORDER[COUNT_OF(BORDER) - 1], cape, 0.12 * MM)));
    shape noded = owned(GEOSUnaryUnion_r(geos(), collection_of(edges)));
    shape_list faces = parts_of(owned(GEOSPolygonize_r(geos(), &noded, 1)));
    for (size_t i = 0; i < faces.count; i++)
        if (holds(GEOSCovers_r(geos(), faces.items[i], border)))
            return faces.items[i];
    return NULL;
}

static void check_border(const char *input, double vertex_spacing) {
    shape border = shape_of_line((pk_line){(pk_point *)BORDER, COUNT_OF(BORDER), false});
    shape drawn = owned(GEOSDensify_r(geos(), border, vertex_spacing));
    rng random = {1};
    shape_list districts = {0};
    while (districts.count < 2) {
        shape found = district(&random, drawn, (pk_point){districts.count ? 8000 : -6000, 0});
        if (found && (!districts.count ||
                      holds(GEOSRelatePattern_r(geos(), found, districts.items[0], "F********"))))
            add_shape(&districts, found);
    }
    write_shapes(input, "districts", districts);
    judged_map map = generalized(input, text_of("map-of-%s", input), NULL);
    assert_guarantees(map);
    assert_true(shift_of(map, 0) > 0.02 * MM); /* the coast did change */

    shape shared = owned(GEOSIntersection_r(geos(), map.after.items[0], map.after.items[1]));
    pk_line after = line_of(owned(GEOSLineMerge_r(geos(), shared)));
    assert_near(farthest_from(shared, border, 0.1 * MM), 0, 0.001 * MM);
    for (size_t i = 1; i + 1 < COUNT_OF(BORDER); i++)
        require(has_vertex(after, BORDER[i]), "%s: corner %zu is gone", map.output, i);
    assert_between((double)after.count, 0, 7 * length_of(border) / MM);
}

static void a_straight_border_keeps_its_line_and_corners(void **state) {
    (void)state;
    check_border("sparse.gpkg", 100 * MM);
}

static void a_densely_drawn_border_is_thinned_and_stays_straight(void **state) {
    (void)state;
    check_border("dense.gpkg", 0.02 * MM);
}

/* Contours of a hill: 0.08 mm apart on its cliff, 0.9 mm on its far side, and ribbed all round. */
static shape_list hill(void) {
    enum { LEVELS = 8, EDGES = 360 };
    shape_list contours = {0};
    for (size_t level = 0; level < LEVELS; level++) {
        pk_line ring = {scratch(EDGES + 1, sizeof(pk_point)), EDGES + 1, true};
        for (size_t i = 0; i <= EDGES; i++) {
            double angle = 2 * PK_PI * (double)(i % EDGES) / EDGES;
            double spacing = 0.49 - 0.41 * cos(angle);
            double radius = (2 + (double)level * spacing + 0.12 * sin(45 * angle)) * MM;
            ring.points[i] = (pk_point){radius * cos(angle), radius * sin(angle)};
        }
        add_shape(&contours, shape_of_line(ring));
    }
    return contours;
}

static void crowded_contours_improve_and_own_up_to_the_rest(void **state) {
    (void)state;
    write_shapes("hill.gpkg", "contours", hill());
    judged_map map = generalized("hill.gpkg", "map.gpkg", NULL);
    assert_false(map.met);
    assert_guarantees(map);

    double before = length_beside_pockets(linework_of(map.before), usual_disc(EPSILON));
    double after = length_beside_pockets(linework_of(map.after), usual_disc(EPSILON));
    assert_between(after, 1 * MM, 0.7 * before);

    shape_list violations = read_layer("map.gpkg", "perkal_violations");
    assert_between(distance_between(collection_of(violations), shape_from_wkt("POINT (2300 0)")), 0,
                   3 * MM);
    assert_true(count_rows("map.gpkg", "perkal_violations WHERE origin = 'inherited'") > 0);

    assert_status(run_perkal("generalize", "hill.gpkg", "--scale", "1:1000000", "-o", "lax.gpkg"),
                  0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(a_legible_map_is_left_as_it_is),
        sandbox_test(an_islet_of_just_the_least_size_is_smoothed_and_stays_large_enough),
        sandbox_test(a_line_that_may_not_be_smoothed_is_still_thinned),
        sandbox_test(a_fine_stretch_keeps_its_vertices_while_an_inlet_is_mended),
        sandbox_test(a_straight_border_keeps_its_line_and_corners),
        sandbox_test(a_densely_drawn_border_is_thinned_and_stays_straight),
        sandbox_test(crowded_contours_improve_and_own_up_to_the_rest),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
