/* Direction, ends, Z and M survive the operators, and lines that only cross stay apart. */
#include <math.h>

#include "support/command.h"
#include "support/layers.h"
#include "support/ordinates.h"
#include "support/query.h"

#define MAP "map.gpkg"

static const char DISPLACED[] = "constraints:\n"
                                "  legibility: {line_width: 0.5mm}\n"
                                "  accuracy: {max_displacement: 0.75mm}\n";

static void generalize(const char *scale, const char *rules) {
    write_file("rules.yaml", text_of("scale: 1:%s\n%s", scale, rules));
    assert_status(
        run_perkal("generalize", "in.gpkg", "--rules", "rules.yaml", "-o", MAP, "--overwrite"), 0);
}

static void assert_replayed_alike(const char *layer) {
    assert_status(
        run_perkal("replay", "in.gpkg", "--history", MAP, "-o", "again.gpkg", "--overwrite"), 0);
    const char *sql = text_of("SELECT group_concat(hex(geom)) FROM %s", layer);
    assert_string_equal(query_text("again.gpkg", sql), query_text(MAP, sql));
}

/* With M the station, and Z a tenth of that. */
static const char *measured(const pk_point *points, size_t count, double *length) {
    const char *text = "";
    *length = 0;
    for (size_t i = 0; i < count; i++) {
        *length += i ? hypot(points[i].x - points[i - 1].x, points[i].y - points[i - 1].y) : 0;
        text = text_of("%s%s%.17g %.17g %.17g %.17g", text, i ? "," : "", points[i].x, points[i].y,
                       *length / 10, *length);
    }
    return text_of("LINESTRING ZM (%s)", text);
}

/* Each vertex lies within `reach` of the place on the source that its M names. */
static void assert_by_station(const char *path, double length, double reach) {
    vertex_list source = read_vertices("in.gpkg", "roads", 1);
    vertex_list line = read_vertices(path, "roads", 1);
    assert_near(line.items[0].m, 0, 0);
    assert_near(line.items[line.count - 1].m, length, 0);
    const vertex *next = source.items + 1;
    for (const vertex *own = line.items; own < line.items + line.count; own++) {
        require(own == line.items || own->m > own[-1].m, "M falls or stalls at %g", own->m);
        assert_near(own->z, own->m / 10, 1e-9);
        while (next->m < own->m)
            next++;
        double share = (own->m - next[-1].m) / (next->m - next[-1].m);
        assert_near(hypot(next[-1].x + share * (next->x - next[-1].x) - own->x,
                          next[-1].y + share * (next->y - next[-1].y) - own->y),
                    0, reach);
    }
}

static double write_hairpins(void) {
    enum { LEGS = 7, STEPS = 5, COUNT = LEGS * STEPS + 2 };
    pk_point points[COUNT] = {{-1500, 0}};
    for (size_t i = 0; i + 2 < COUNT; i++) {
        size_t leg = i / STEPS, step = leg % 2 ? STEPS - 1 - i % STEPS : i % STEPS;
        points[i + 1] = (pk_point){100.0 * (double)step, 30.0 * (double)leg};
    }
    points[COUNT - 1] = (pk_point){2000, 30 * (LEGS - 1)};
    double length = 0;
    write_features("in.gpkg", "roads", {measured(points, COUNT, &length), NULL});
    return length;
}

static void hairpins_climb_all_the_way(void **state) {
    (void)state;
    double length = write_hairpins();
    generalize("100000", "");
    assert_by_station(MAP, length, 2 * 25);
    generalize("100000", DISPLACED);
    assert_by_station(MAP, length, 2 * 100);
    assert_replayed_alike("roads");
    assert_int_equal(count_rows(MAP, "perkal_violations WHERE constraint_name = 'measure_order'"),
                     0);
}

static void a_derived_sheet_has_the_stations_of_the_source(void **state) {
    (void)state;
    double length = write_hairpins();
    write_file("rules.yaml", text_of("derive_from: previous\n%sseries:\n  - scale: 1:50000\n"
                                     "  - scale: 1:200000\n",
                                     DISPLACED));
    assert_status(run_perkal("series", "in.gpkg", "--rules", "rules.yaml", "-o", "sheets"), 0);
    assert_by_station("sheets/200000.gpkg", length, 2 * 200);
}

static void a_closed_route_keeps_its_start(void **state) {
    (void)state;
    enum { COUNT = 121 };
    pk_point points[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        double angle = 1 + 2 * acos(-1) * (double)(i % (COUNT - 1)) / (COUNT - 1);
        double radius = 1000 + 45 * (double)(i % 2);
        points[i] = (pk_point){radius * cos(angle), radius * sin(angle)};
    }
    double length = 0;
    write_features("in.gpkg", "roads", {measured(points, COUNT, &length), NULL});
    generalize("200000", "");
    assert_by_station(MAP, length, 50);
    vertex_list ring = read_vertices(MAP, "roads", 1);
    assert_true(length_of(read_feature(MAP, "roads", 1)) < 0.98 * length);
    assert_near(hypot(ring.items->x - points->x, ring.items->y - points->y), 0, 0);
    assert_replayed_alike("roads");
}

static const char *text_of_vertices(const char *path, const char *layer, size_t id) {
    vertex_list list = read_vertices(path, layer, id);
    const char *text = "";
    for (const vertex *own = list.items; own < list.items + list.count; own++)
        text = text_of("%s%s%g %g %g", text,
                       own == list.items          ? ""
                       : own->part > own[-1].part ? "|"
                                                  : ",",
                       own->x + 0.0, own->y + 0.0, own->m);
    return text;
}

static void chained_pieces_keep_direction_and_measures(void **state) {
    (void)state;
    write_features("in.gpkg", "roads", {"LINESTRING M (9000 0 0, 5000 0 4)", NULL},
                   {"LINESTRING M (5000 0 4, 5000 3000 7)", NULL},
                   {"LINESTRING M (29000 0 0, 29000 6000 6, 21000 6000 14)", NULL},
                   {"LINESTRING M (21000 6000 14, 21000 0 20, 29000 0 28)", NULL});
    generalize("50000", "character: built\nlayers:\n  roads: {chain: {by: []}}\n");
    vertex_list line = read_vertices(MAP, "roads", 1);
    assert_near(line.items[0].x, 9000, 0);
    assert_near(line.items[0].m, 0, 0);
    assert_near(line.items[line.count - 1].m, 7, 0);
    assert_string_equal(text_of_vertices(MAP, "roads", 3),
                        "29000 0 0,29000 6000 6,21000 6000 14,21000 0 20,29000 0 28");
}

static void measures_cross_the_180th_meridian(void **state) {
    (void)state;
    write_file("in.csv", "WKT,n\n\"LINESTRING M (179.8 -17 0, -179.9 -17 300)\",a\n");
    assert_status(run_perkal("generalize", "in.csv", "--source-crs", "EPSG:4326", "--scale",
                             "1:1000000", "-o", MAP),
                  0);
    assert_string_equal(text_of_vertices(MAP, "in", 1),
                        "179.8 -17 0,180 -17 200|-180 -17 200,-179.9 -17 300");
}

static void assert_all_run_west(const char *layer, size_t least_count) {
    shape_list lines = read_layer(MAP, layer);
    size_t count = 0;
    for (size_t i = 0; i < lines.count; i++) {
        shape_list parts = lines.items[i] ? parts_of(lines.items[i]) : (shape_list){0};
        for (size_t p = 0; p < parts.count; p++, count++) {
            pk_line line = line_of(parts.items[p]);
            require(line.points[0].x > line.points[line.count - 1].x, "%s", wkt_of(parts.items[p]));
        }
    }
    assert_true(count >= least_count);
}

static const char TO_LINE[] = "layers:\n  rivers: {}\n  water:\n    constraints: {size: "
                              "{min_width: 0.4mm, too_thin: {to_line: rivers}}}\n";

static void centre_lines_flow_through_several_polygons(void **state) {
    (void)state;
    write_features("in.gpkg", "rivers", {"LINESTRING (0 0, -2000 0)", NULL},
                   {"LINESTRING (11000 9000, 9000 9000)", NULL},
                   {"LINESTRING (11000 20000, -2000 20000)", NULL});
    write_features("in.gpkg", "water", {wkt_of_box(0, -12, 3000, 12), NULL},
                   {wkt_of_box(3000, -14, 6000, 14), NULL}, {wkt_of_box(6000, -16, 9000, 16), NULL},
                   {wkt_of_box(5000, 8988, 8990, 9012), NULL},
                   {wkt_of_box(2000, 8988, 5000, 9012), NULL},
                   {wkt_of_box(0, 19980, 9000, 20010), NULL});
    generalize("200000", TO_LINE);
    assert_all_run_west("rivers", 8);
}

static void a_median_runs_as_its_sides_do(void **state) {
    (void)state;
    write_features("in.gpkg", "roads", {"LINESTRING (9000 0, 6000 0)", NULL},
                   {"LINESTRING (6000 0, 5900 10, 3100 10, 3000 0)", NULL},
                   {"LINESTRING (6000 0, 5900 -10, 3100 -10, 3000 0)", NULL},
                   {"LINESTRING (3000 0, 0 0)", NULL});
    generalize("100000", "layers:\n  roads: {constraints: {density: {min_mesh: 4mm2}}}\n");
    assert_int_equal(count_rows(MAP, "perkal_lineage WHERE fate = 'merged'"), 2);
    assert_all_run_west("roads", 3);
}

static size_t count_common_vertices(size_t one, size_t other) {
    vertex_list a = read_vertices(MAP, "roads", one), b = read_vertices(MAP, "roads", other);
    size_t count = 0;
    for (size_t i = 0; i < a.count; i++)
        for (size_t k = 0; k < b.count; k++)
            count += a.items[i].x == b.items[k].x && a.items[i].y == b.items[k].y;
    return count;
}

static size_t count_meetings(size_t one, size_t other) {
    return parts_of(owned(GEOSIntersection_r(geos(), read_feature(MAP, "roads", one),
                                             read_feature(MAP, "roads", other))))
        .count;
}

static const char *wavy(pk_point start, pk_point step) {
    const char *text = "";
    for (int i = 0; i <= 100; i++) {
        double aside = 0.4 * sin(1.7 * i) + 3 * sin(0.13 * i);
        text = text_of("%s%s%.3f %.3f", text, i ? "," : "", start.x + i * step.x - aside * step.y,
                       start.y + i * step.y + aside * step.x);
    }
    return text_of("LINESTRING (%s)", text);
}

static void bridges_stay_bridges_and_junctions_junctions(void **state) {
    (void)state;
    write_features("in.gpkg", "roads", {wavy((pk_point){0, 0}, (pk_point){40, 0}), NULL},
                   {wavy((pk_point){1500, -2000}, (pk_point){0, 40}), NULL},
                   {wavy((pk_point){0, 45}, (pk_point){40, 0}), NULL},
                   {"LINESTRING (9000 0, 10000 0, 14000 0)", NULL},
                   {"LINESTRING (10000 -900, 10000 0, 10000 900)", NULL},
                   {"LINESTRING (11000 0, 11000 900)", NULL},
                   {"LINESTRING (12000 -900, 12100 900)", NULL});
    const char *const rules[] = {"", "character: built\n", DISPLACED};
    for (size_t i = 0; i < COUNT_OF(rules); i++) {
        generalize("100000", rules[i]);
        const size_t bridges[][2] = {{1, 2}, {3, 2}, {4, 7}};
        for (size_t b = 0; b < COUNT_OF(bridges); b++) {
            assert_int_equal(count_common_vertices(bridges[b][0], bridges[b][1]), 0);
            assert_int_equal(count_meetings(bridges[b][0], bridges[b][1]), 1);
        }
        assert_int_equal(count_common_vertices(4, 5), 1);
        assert_int_equal(count_common_vertices(4, 6), 1);
        assert_replayed_alike("roads");
        run_perkal("audit", "in.gpkg", MAP, "--rules", "rules.yaml", "-o", "audit.gpkg",
                   "--overwrite");
        const char *sql = "SELECT met || ' ' || count(v.id) FROM perkal_run "
                          "LEFT JOIN perkal_violations AS v ON v.binding";
        assert_string_equal(query_text("audit.gpkg", sql), query_text(MAP, sql));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(hairpins_climb_all_the_way),
        sandbox_test(a_derived_sheet_has_the_stations_of_the_source),
        sandbox_test(a_closed_route_keeps_its_start),
        sandbox_test(chained_pieces_keep_direction_and_measures),
        sandbox_test(measures_cross_the_180th_meridian),
        sandbox_test(centre_lines_flow_through_several_polygons),
        sandbox_test(a_median_runs_as_its_sides_do),
        sandbox_test(bridges_stay_bridges_and_junctions_junctions),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
