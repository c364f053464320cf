#include "support/town.h"

#include <math.h>

const char *rectangle_wkt(double x, double y, double width, double height) {
    double west = x - width / 2, east = x + width / 2, south = y - height / 2,
           north = y + height / 2;
    return text_of("POLYGON ((%g %g, %g %g, %g %g, %g %g, %g %g))", west, south, east, south, east,
                   north, west, north, west, south);
}

void add_house(houses *all, const char *wkt, const char *attributes) {
    require(all->count < MOST_HOUSES, "too many houses");
    all->items[all->count++] = (test_feature){wkt, attributes ? attributes : "kind=house"};
}

void add_row(houses *all, double x, double y, double step, size_t count) {
    for (size_t i = 0; i < count; i++)
        add_house(all, rectangle_wkt(x + step * (double)i, y, 10, 8), NULL);
}

void write_houses(const houses *all) {
    write_layer(TOWN, "buildings", all->items, all->count);
}

void write_town_rules(const char *more) {
    write_file(TOWN_RULES,
               text_of("scale: 1:50000\n"
                       "constraints:\n"
                       "  legibility: {min_gap: 0.15mm, tolerance: 0.02mm}\n"
                       "  accuracy: {max_displacement: 0.75mm}\n"
                       "layers:\n"
                       "  lakes: {optional: true, priority: 9}\n"
                       "  roads:\n"
                       "    optional: true\n"
                       "    priority: 5\n"
                       "    character: built\n"
                       "    constraints: {legibility: {line_width: 0.6mm}}\n"
                       "  buildings:\n"
                       "    character: building\n"
                       "    protect: kind = 'church'\n"
                       "    constraints:\n"
                       "      size: {min_area: 0.16mm2}\n"
                       "      legibility:\n"
                       "        line_width: 0mm\n"
                       "        clear_of: {buildings: 0.15mm, roads: 0mm, lakes: 0mm}\n%s",
                       more));
}

void generalize_town(const char *more) {
    write_town_rules(more);
    assert_status(run_perkal("generalize", TOWN, "--rules", TOWN_RULES, "-o", TOWN_MAP,
                             "--overwrite", "--strict"),
                  0);
    assert_status(run_perkal("audit", TOWN, TOWN_MAP, "--rules", TOWN_RULES), 0);
}

shape_list standing(void) {
    shape_list all = read_layer(TOWN_MAP, "buildings");
    size_t count = 0;
    for (size_t i = 0; i < all.count; i++)
        if (all.items[i])
            all.items[count++] = all.items[i];
    all.count = count;
    return all;
}

pk_point centre_of(shape polygon) {
    pk_point centre = {0, 0};
    shape point = owned(GEOSGetCentroid_r(geos(), polygon));
    GEOSGeomGetX_r(geos(), point, &centre.x);
    GEOSGeomGetY_r(geos(), point, &centre.y);
    return centre;
}

size_t count_right_angles(shape polygon) {
    pk_line ring = line_of(GEOSGetExteriorRing_r(geos(), parts_of(polygon).items[0]));
    size_t count = 0;
    for (size_t i = 0; i + 1 < ring.count; i++) {
        pk_point in = pk_sub(ring.points[i], ring.points[i ? i - 1 : ring.count - 2]),
                 out = pk_sub(ring.points[i + 1], ring.points[i]);
        count += fabs(pk_dot(in, out)) < 0.03 * pk_norm(in) * pk_norm(out);
    }
    return count;
}
