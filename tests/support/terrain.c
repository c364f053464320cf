#include "support/terrain.h"

#include "geometry/point.h"

/* How far a midpoint may leave its edge, as a share of the edge's length. */
static const double ROUGHNESS = 0.38;
enum { ATTEMPTS = 1000 };

static bool is_simple(pk_line line) {
    return holds(GEOSisSimple_r(geos(), shape_of_line(line)));
}

static pk_point random_offset(rng *random, double length) {
    double angle = random_between(random, 0, 2 * PK_PI);
    return (pk_point){length * cos(angle), length * sin(angle)};
}

/* Gives every edge longer than `step` a midpoint, moved aside. */
static pk_line split_edges(rng *random, pk_line line, double step, double roughness) {
    pk_line finer = {scratch(2 * line.count, sizeof(pk_point)), 1, line.closed};
    finer.points[0] = line.points[0];
    for (size_t i = 1; i < line.count; i++) {
        pk_point a = line.points[i - 1], b = line.points[i];
        if (pk_distance(a, b) > step)
            finer.points[finer.count++] =
                pk_add_scaled(pk_lerp(a, b, 0.5), pk_left_of(pk_sub(b, a)),
                              random_between(random, -roughness, roughness));
        finer.points[finer.count++] = b;
    }
    return finer;
}

/* A level of detail that crosses itself is drawn again, a little calmer. */
static pk_line roughen(rng *random, pk_line line, double step) {
    for (double roughness = ROUGHNESS;;) {
        pk_line finer = split_edges(random, line, step, roughness);
        if (finer.count == line.count)
            return line;
        bool simple = is_simple(finer);
        line = simple ? finer : line;
        roughness = simple ? ROUGHNESS : 0.9 * roughness;
    }
}

pk_line random_coast(rng *random, pk_point centre, double radius, double step) {
    enum { CORNERS = 9 };
    pk_point *points = scratch(CORNERS + 1, sizeof *points);
    for (size_t i = 0; i < CORNERS; i++) {
        double angle = 2 * PK_PI * (double)i / CORNERS;
        points[i] = pk_add_scaled(centre, (pk_point){cos(angle), sin(angle)},
                                  radius * random_between(random, 0.45, 1.2));
    }
    points[CORNERS] = points[0];
    return roughen(random, (pk_line){points, CORNERS + 1, true}, step);
}

pk_line random_path(rng *random, pk_point from, pk_point to, double step) {
    pk_point *ends = scratch(2, sizeof *ends);
    ends[0] = from;
    ends[1] = to;
    return roughen(random, (pk_line){ends, 2, false}, step);
}

static shape moved_island(pk_line coast, pk_point offset) {
    for (size_t i = 0; i < coast.count; i++)
        coast.points[i] = pk_add(coast.points[i], offset);
    return shape_of_ring(coast);
}

shape_list random_archipelago(rng *random, size_t count, double radius, double step) {
    shape_list islands = {0};
    while (islands.count < count) {
        double size = islands.count ? radius * pow(2, random_between(random, -4, 0)) : radius;
        pk_line coast = random_coast(random, (pk_point){0, 0}, size, step);
        shape island = shape_of_ring(coast);
        shape land = collection_of(islands);
        /* It drifts out from the middle until it is clear of the others. */
        pk_point drift = random_offset(random, radius / 8);
        while (islands.count && distance_between(island, land) < step / 4)
            island = moved_island(coast, drift);
        add_shape(&islands, island);
    }
    return islands;
}

shape_list random_points_near(rng *random, shape_list polygons, size_t count, double reach) {
    shape_list points = {0};
    while (points.count < count) {
        pk_line outline = line_of(polygons.items[random_below(random, polygons.count)]);
        pk_point vertex = outline.points[random_below(random, outline.count)];
        pk_point offset = random_offset(random, random_between(random, 0.1, 1) * reach);
        add_shape(&points, shape_of_point(pk_add(vertex, offset)));
    }
    return points;
}

static bool meets_at_ends_only(shape path, shape_list others) {
    for (size_t i = 0; i < others.count; i++)
        if (!holds(GEOSRelatePattern_r(geos(), path, others.items[i], "FF*F*****")))
            return false;
    return true;
}

static void add_link(rng *random, shape_list *links, pk_point from, pk_point to, double step) {
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        shape path = shape_of_line(random_path(random, from, to, step));
        if (meets_at_ends_only(path, *links)) {
            add_shape(links, path);
            return;
        }
    }
}

static shape_list crooked_grid(rng *random, size_t side, double cell, double step) {
    size_t row = side + 1;
    pk_point *nodes = scratch(row * row, sizeof *nodes);
    for (size_t y = 0; y < row; y++)
        for (size_t x = 0; x < row; x++)
            nodes[y * row + x] = pk_add_scaled(random_offset(random, 0.2 * cell),
                                               (pk_point){(double)x, (double)y}, cell);
    shape_list links = {0};
    for (size_t i = 0; i < row * row; i++) {
        if (i % row < side)
            add_link(random, &links, nodes[i], nodes[i + 1], step);
        if (i / row < side)
            add_link(random, &links, nodes[i], nodes[i + row], step);
    }
    return links;
}

shape_list random_network(rng *random, size_t side, double cell, double step) {
    shape_list links = crooked_grid(random, side, cell, step);
    for (size_t dropped = links.count / 4; dropped > 0; dropped--) {
        size_t victim = random_below(random, links.count);
        links.items[victim] = links.items[--links.count];
    }
    return links;
}

shape_list random_coverage(rng *random, size_t side, double cell, double step) {
    shape_list links = crooked_grid(random, side, cell, step);
    return parts_of(owned(GEOSPolygonize_r(geos(), links.items, (unsigned)links.count)));
}
