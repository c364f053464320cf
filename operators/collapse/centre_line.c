#include "operators/collapse/area.h"

#include "base/sort.h"

static const double STEP_WIDTHS = 0.25;
static const double SPUR_WIDTHS = 1.5;
enum { PRUNINGS = 2 };

static bool is_before(const void *one, const void *other) {
    return pk_compare_by_point(one, other) < 0;
}

static size_t count_of(pk_point_list sorted, pk_point p) {
    size_t first = pk_count_before(&p, sorted.items, sorted.count, sizeof p, is_before);
    size_t end = first;
    while (end < sorted.count && pk_same(sorted.items[end], p))
        end++;
    return end - first;
}

/* The same from either end. */
static pk_point midpoint(const pk_point *edge) {
    return pk_scale(pk_add(edge[0], edge[1]), 0.5);
}

static pk_path_list triangles_of(pk_geos *geos, const pk_feature *polygon, double step) {
    pk_feature dense = *polygon;
    dense.paths = PK_COPY(&geos->scratch, pk_path, polygon->paths, polygon->path_count);
    for (size_t p = 0; p < dense.path_count; p++)
        dense.paths[p].line = pk_line_densify(&geos->scratch, dense.paths[p].line, step);
    pk_shape shape = pk_geos_of_polygons(geos, &dense);
    /* The normal form does not depend on where a ring starts. */
    GEOSGeometry *normal = shape ? GEOSGeom_clone_r(geos->handle, shape) : NULL;
    pk_path_list triangles = {0};
    if (!pk_geos_keep(geos, normal) || GEOSNormalize_r(geos->handle, normal))
        return triangles;
    shape = pk_geos_keep(geos, GEOSConstrainedDelaunayTriangulation_r(geos->handle, normal));
    if (shape)
        pk_geos_to_paths(geos, &geos->scratch, shape, &triangles);
    return triangles;
}

/* It runs through the middle of each edge that two triangles share. */
static pk_shapes chordal_axis(pk_geos *geos, pk_path_list triangles) {
    pk_point_list middles = {0};
    for (size_t i = 0; i < 3 * triangles.count; i++)
        PK_PUSH(&geos->scratch, middles, midpoint(triangles.items[i / 3].line.points + i % 3));
    PK_SORT(middles, pk_compare_by_point);
    pk_shapes edges = {0};
    for (size_t t = 0; t < triangles.count; t++) {
        pk_point doors[3];
        size_t count = 0;
        for (size_t side = 0; side < 3; side++) {
            doors[count] = midpoint(triangles.items[t].line.points + side);
            count += count_of(middles, doors[count]) > 1;
        }
        if (count == 2)
            PK_PUSH(&geos->scratch, edges, pk_shape_of_edge(geos, doors[0], doors[1]));
        for (size_t i = 0; count == 3 && i < count; i++) {
            pk_point centre = pk_scale(pk_add(pk_add(doors[0], doors[1]), doors[2]), 1.0 / 3);
            PK_PUSH(&geos->scratch, edges, pk_shape_of_edge(geos, centre, doors[i]));
        }
    }
    return edges;
}

static pk_path_list chained(pk_geos *geos, pk_arena *arena, pk_shape all) {
    pk_shape merged = all ? pk_geos_keep(geos, GEOSLineMerge_r(geos->handle, all)) : NULL;
    pk_path_list paths = {0};
    for (int i = 0; merged && i < GEOSGetNumGeometries_r(geos->handle, merged); i++) {
        pk_line line = pk_geos_to_line(geos, arena, GEOSGetGeometryN_r(geos->handle, merged, i));
        if (line.count > 1)
            PK_PUSH(&geos->scratch, paths, (pk_path){line, PK_ROLE_LINE});
    }
    return paths;
}

static pk_path_list branches_of(pk_geos *geos, pk_shapes lines) {
    return chained(geos, &geos->scratch, pk_shape_collect(geos, lines.items, lines.count));
}

static pk_shapes without_spurs(pk_geos *geos, pk_path_list branches, double least_length) {
    pk_point_list ends = {0};
    for (size_t i = 0; i < 2 * branches.count; i++) {
        pk_line line = branches.items[i / 2].line;
        PK_PUSH(&geos->scratch, ends, line.points[i % 2 * (line.count - 1)]);
    }
    PK_SORT(ends, pk_compare_by_point);
    pk_shapes kept = {0};
    for (size_t i = 0; i < branches.count; i++) {
        pk_line line = branches.items[i].line;
        bool dangles =
            count_of(ends, line.points[0]) == 1 || count_of(ends, line.points[line.count - 1]) == 1;
        if (!dangles || pk_line_length(line) >= least_length)
            PK_PUSH(&geos->scratch, kept, pk_geos_of_line(geos, line));
    }
    return kept;
}

/* An end of the axis is preferred if it is nearly as close, so that the line runs on. */
static pk_point foot_of(pk_path_list branches, pk_point anchor, double width) {
    pk_point foot = anchor;
    double least = INFINITY;
    for (size_t b = 0; b < branches.count; b++) {
        pk_line line = branches.items[b].line;
        for (size_t i = 0; i < line.count; i++) {
            double distance = pk_distance(anchor, line.points[i]) -
                              (i && i + 1 < line.count ? 0 : STEP_WIDTHS * width);
            foot = distance < least ? line.points[i] : foot;
            least = pk_min(least, distance);
        }
    }
    return foot;
}

/* The parts of a line may only meet end to end, and a loop round an island has no ends. */
static pk_path_list with_loops_cut(pk_geos *geos, pk_path_list branches) {
    for (size_t i = 0, count = branches.count; count > 1 && i < count; i++) {
        pk_line loop = branches.items[i].line;
        size_t half = loop.count / 2;
        if (!loop.closed)
            continue;
        branches.items[i].line = (pk_line){loop.points, half + 1, false};
        PK_PUSH(&geos->scratch, branches,
                (pk_path){{loop.points + half, loop.count - half, false}, PK_ROLE_LINE});
    }
    return branches;
}

pk_path_list pk_centre_line(pk_geos *geos, pk_arena *arena, const pk_feature *polygon, double width,
                            pk_point_list anchors) {
    pk_shapes lines = chordal_axis(geos, triangles_of(geos, polygon, STEP_WIDTHS * width));
    for (int i = 0; i < PRUNINGS; i++)
        lines = without_spurs(geos, branches_of(geos, lines), SPUR_WIDTHS * width);
    pk_path_list branches = branches_of(geos, lines);
    if (!branches.count)
        return branches;
    PK_SORT(anchors, pk_compare_by_point);
    for (size_t i = 0; i < anchors.count; i++) {
        pk_point foot = foot_of(branches, anchors.items[i], width);
        if (!pk_same(foot, anchors.items[i]) &&
            !(i && pk_same(anchors.items[i - 1], anchors.items[i])))
            PK_PUSH(&geos->scratch, lines, pk_shape_of_edge(geos, foot, anchors.items[i]));
    }
    pk_shape noded = pk_shape_union(geos, lines.items, lines.count);
    return with_loops_cut(geos, chained(geos, arena, noded));
}
