#include "support/oracle.h"

#include <math.h>

enum { EDGES_IN_A_QUADRANT = 12, EDGES_IN_A_STROKE = 40 };

shape outline_of(shape geometry) {
    return GEOSGeom_getDimensions_r(geos(), geometry) == 2 ? owned(GEOSBoundary_r(geos(), geometry))
                                                           : geometry;
}

static shape united(shape_list list) {
    return owned(GEOSUnaryUnion_r(geos(), collection_of(list)));
}

static shape grown(shape geometry, double distance) {
    return owned(GEOSBuffer_r(geos(), geometry, distance, EDGES_IN_A_QUADRANT));
}

static shape without(shape whole, shape part) {
    return owned(GEOSDifference_r(geos(), whole, part));
}

static shape_list junctions_of(shape_list arcs) {
    size_t count = 2 * arcs.count;
    pk_point *ends = scratch(count, sizeof *ends);
    for (size_t i = 0; i < arcs.count; i++) {
        pk_line arc = line_of(arcs.items[i]);
        ends[2 * i] = arc.points[0];
        ends[2 * i + 1] = arc.points[arc.count - 1];
    }
    shape_list junctions = {0};
    for (size_t i = 0; i < count; i++) {
        size_t earlier = 0;
        for (size_t j = 0; j < i; j++)
            earlier += ends[j].x == ends[i].x && ends[j].y == ends[i].y;
        if (earlier == 2)
            add_shape(&junctions, shape_of_point(ends[i]));
    }
    return junctions;
}

linework linework_of(shape_list features) {
    shape_list outlines = {0};
    for (size_t i = 0; i < features.count; i++)
        if (features.items[i] && GEOSGeom_getDimensions_r(geos(), features.items[i]) > 0)
            add_shape(&outlines, outline_of(features.items[i]));
    shape_list arcs = parts_of(owned(GEOSLineMerge_r(geos(), united(outlines))));
    return (linework){arcs, junctions_of(arcs)};
}

rolling_disc usual_disc(double epsilon) {
    return (rolling_disc){.epsilon = epsilon,
                          .passing_radius = 0.49 * epsilon,
                          .sweeping_radius = 0.5 * epsilon,
                          .exempt_radius = 2 * epsilon,
                          .least_area = pow(epsilon / 3.5, 2)};
}

/* In short, open strokes: GEOS can lose holes from the buffer of a long, crooked line, and invent
 * one in that of a small ring. */
static shape band_along(shape_list arcs, double radius) {
    shape_list strokes = {0};
    for (size_t i = 0; i < arcs.count; i++) {
        pk_line arc = line_of(arcs.items[i]);
        size_t edges = arc.count / 2 < EDGES_IN_A_STROKE ? arc.count / 2 : EDGES_IN_A_STROKE;
        for (size_t first = 0; first + 1 < arc.count; first += edges) {
            size_t left = arc.count - first;
            pk_line stroke = {arc.points + first, left > edges ? edges + 1 : left, false};
            add_shape(&strokes, grown(shape_of_line(stroke), radius));
        }
    }
    return united(strokes);
}

static shape_list visible_parts(shape ground, double least_area) {
    shape_list all = parts_of(ground);
    shape_list visible = {0};
    for (size_t i = 0; i < all.count; i++)
        if (area_of(all.items[i]) >= least_area)
            add_shape(&visible, all.items[i]);
    return visible;
}

shape_list pockets_by_buffers(linework lines, rolling_disc disc) {
    shape band = band_along(lines.arcs, disc.passing_radius);
    shape sheet = grown(owned(GEOSEnvelope_r(geos(), band)), disc.epsilon);
    shape swept = grown(without(sheet, band), disc.sweeping_radius);
    shape_list unswept = visible_parts(without(sheet, swept), disc.least_area);
    if (!unswept.count)
        return unswept;
    /* Ground on the two sides of a line makes two pockets. */
    shape hairlines =
        owned(GEOSBuffer_r(geos(), collection_of(lines.arcs), disc.epsilon / 1000, 1));
    shape ground = without(united(unswept), hairlines);
    if (lines.junctions.count)
        ground = without(ground, grown(united(lines.junctions), disc.exempt_radius));
    return visible_parts(ground, disc.least_area);
}

double length_beside_pockets(linework lines, rolling_disc disc) {
    shape_list pockets = pockets_by_buffers(lines, disc);
    if (!pockets.count)
        return 0;
    shape zone = grown(united(pockets), disc.epsilon / 50);
    return length_of(owned(GEOSIntersection_r(geos(), united(lines.arcs), zone)));
}

static void destroy_prepared(void *prepared) {
    GEOSPreparedGeom_destroy_r(geos(), prepared);
}

double farthest_from(shape from, shape to, double step) {
    const GEOSPreparedGeometry *target =
        defer((void *)GEOSPrepare_r(geos(), outline_of(to)), destroy_prepared);
    shape_list paths = parts_of(owned(GEOSDensify_r(geos(), outline_of(from), step)));
    double farthest = 0;
    for (size_t i = 0; i < paths.count; i++) {
        pk_line path = line_of(paths.items[i]);
        for (size_t k = 0; k < path.count; k++) {
            double distance = 0;
            require(
                GEOSPreparedDistance_r(geos(), target, shape_of_point(path.points[k]), &distance),
                "GEOS found no distance");
            farthest = fmax(farthest, distance);
        }
    }
    return farthest;
}
