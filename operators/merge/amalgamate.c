#include "operators/merge/merge.h"

static const double HAIR_WIDTHS = 1e-6;

enum { DISC_CORNERS = 16 };

/* Appends the ends of the part of an edge that lies in the disc, after Cyrus and Beck. */
static void clip_to_disc(pk_arena *arena, const pk_point *disc, pk_point from, pk_point to,
                         pk_point_list *ends) {
    double first = 0, last = 1;
    for (size_t i = 0; i < DISC_CORNERS && first <= last; i++) {
        pk_point side = pk_sub(disc[(i + 1) % DISC_CORNERS], disc[i]);
        double start = pk_cross(side, pk_sub(from, disc[i])),
               end = pk_cross(side, pk_sub(to, disc[i]));
        if (start < 0 && end < 0)
            return;
        if (start < 0)
            first = pk_max(first, start / (start - end));
        else if (end < 0)
            last = pk_min(last, start / (start - end));
    }
    if (first > last)
        return;
    PK_PUSH(arena, *ends, first > 0 ? pk_lerp(from, to, first) : from);
    PK_PUSH(arena, *ends, last < 1 ? pk_lerp(from, to, last) : to);
}

static void add_tip(pk_arena *arena, const pk_point *disc, const pk_feature *polygon,
                    pk_point_list *points) {
    for (size_t i = 0; i < DISC_CORNERS; i++)
        if (pk_polygon_covers(polygon, disc[i]))
            PK_PUSH(arena, *points, disc[i]);
    for (size_t p = 0; p < polygon->path_count; p++) {
        pk_line ring = polygon->paths[p].line;
        for (size_t i = 1; i < ring.count; i++)
            clip_to_disc(arena, disc, ring.points[i - 1], ring.points[i], points);
    }
}

/* A closing pinches off between two corners that are nearly `within` apart. The hull of their tips
 * does not. */
static pk_shape neck_of(pk_geos *geos, const pk_merge_link *link) {
    pk_approach way = link->gap->shortest;
    pk_point disc[DISC_CORNERS];
    for (size_t i = 0; i < DISC_CORNERS; i++) {
        double angle = 2 * PK_PI * (double)i / DISC_CORNERS;
        disc[i] = pk_add_scaled(pk_lerp(way.here, way.there, 0.5),
                                (pk_point){cos(angle), sin(angle)}, way.distance / 2 + link->width);
    }
    pk_point_list points = {0};
    add_tip(&geos->scratch, disc, &link->one, &points);
    add_tip(&geos->scratch, disc, &link->other, &points);
    pk_shape tips = pk_geos_of_line(geos, (pk_line){points.items, points.count, false});
    return tips ? pk_geos_keep(geos, GEOSConvexHull_r(geos->handle, tips)) : NULL;
}

static bool has_edge_in(const pk_feature *polygon, pk_box box) {
    for (size_t p = 0; p < polygon->path_count; p++) {
        pk_line ring = polygon->paths[p].line;
        for (size_t i = 1; i < ring.count; i++)
            if (pk_boxes_meet(box, pk_box_of_edge(ring.points[i - 1], ring.points[i])))
                return true;
    }
    return false;
}

static bool joins(pk_geos *geos, const pk_merge_link *link, pk_shape piece) {
    return pk_shapes_meet(geos, piece, pk_geos_of_polygons(geos, &link->one)) &&
           pk_shapes_meet(geos, piece, pk_geos_of_polygons(geos, &link->other));
}

/* They may overlap, which a buffer does not mind. */
static pk_shape both_of(pk_geos *geos, const pk_merge_link *link) {
    pk_shape both[] = {pk_geos_of_polygons(geos, &link->one),
                       pk_geos_of_polygons(geos, &link->other)};
    return pk_shape_collect(geos, both, 2);
}

pk_shapes pk_fill_gap(pk_geos *geos, const pk_merge_link *link) {
    double hair = HAIR_WIDTHS * link->width;
    pk_shape both = both_of(geos, link);
    pk_shape closing =
        pk_shape_mitred(geos, pk_shape_mitred(geos, both, link->within / 2), -link->within / 2);
    /* Rounding leaves threads along the outlines, which would tie every bay to the gap. */
    pk_shape gained = pk_shape_without(geos, pk_shape_either(geos, closing, neck_of(geos, link)),
                                       pk_shape_mitred(geos, both, hair));
    pk_shapes pieces = pk_shape_polygons(geos, gained);
    pk_shapes fills = {0};
    for (size_t i = 0; i < pieces.count; i++) {
        /* Most are bays of one polygon. A mitre reaches twice as far as its buffer. */
        pk_box box = pk_box_grown(pk_shape_extent(geos, pieces.items[i]), 6 * hair);
        if (!has_edge_in(&link->one, box) || !has_edge_in(&link->other, box))
            continue;
        pk_shape piece = pk_shape_mitred(geos, pieces.items[i], 3 * hair);
        if (joins(geos, link, piece))
            PK_PUSH(&geos->scratch, fills, piece);
    }
    return fills;
}

/* One buffer of hundreds of loose edges costs their square, so they are joined, and then grown one
 * line at a time. */
static pk_shape margin_of(pk_geos *geos, pk_shape obstacles, double width) {
    pk_shape lines =
        obstacles ? pk_geos_keep(geos, GEOSLineMerge_r(geos->handle, obstacles)) : NULL;
    if (!lines)
        return NULL;
    pk_shapes margins = {0};
    for (int i = 0; i < GEOSGetNumGeometries_r(geos->handle, lines); i++)
        PK_PUSH(&geos->scratch, margins,
                pk_shape_grown(geos, GEOSGetGeometryN_r(geos->handle, lines, i), width));
    for (int i = 0; i < GEOSGetNumGeometries_r(geos->handle, obstacles); i++) {
        pk_shape obstacle = GEOSGetGeometryN_r(geos->handle, obstacles, i);
        if (GEOSGeomTypeId_r(geos->handle, obstacle) == GEOS_POINT)
            PK_PUSH(&geos->scratch, margins, pk_shape_grown(geos, obstacle, width));
    }
    return pk_shape_union(geos, margins.items, margins.count);
}

pk_shapes pk_fill_around(pk_geos *geos, const pk_merge_link *link, pk_shape piece,
                         pk_shape obstacles) {
    pk_shape clear = pk_shape_without(geos, piece, margin_of(geos, obstacles, link->width));
    pk_shape whole =
        pk_shape_union(geos, (pk_shape[]){pk_shape_grown(geos, both_of(geos, link), 0), clear}, 2);
    pk_shape stout =
        pk_shape_mitred(geos, pk_shape_mitred(geos, whole, -link->width / 2), link->width / 2);
    pk_shapes pieces = pk_shape_polygons(geos, pk_shape_common(geos, clear, stout));
    pk_shapes fills = {0};
    for (size_t i = 0; i < pieces.count; i++)
        if (joins(geos, link, pieces.items[i]))
            PK_PUSH(&geos->scratch, fills, pieces.items[i]);
    return fills;
}
