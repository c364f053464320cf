#include "operators/merge/merge.h"

static const double HAIR_WIDTHS = 1e-6;

/* A closing pinches off between two corners that are nearly `within` apart. The hull of their tips
 * does not. */
static pk_shape neck_of(pk_geos *geos, const pk_merge_link *link, pk_shape both) {
    pk_approach way = link->gap->shortest;
    pk_point middle = pk_lerp(way.here, way.there, 0.5);
    pk_shape disc = pk_shape_grown(geos, pk_shape_of_edge(geos, middle, middle),
                                   way.distance / 2 + link->width);
    pk_shape tips = pk_shape_common(geos, both, disc);
    return tips ? pk_geos_keep(geos, GEOSConvexHull_r(geos->handle, tips)) : NULL;
}

static bool joins(pk_geos *geos, const pk_merge_link *link, pk_shape piece) {
    return pk_shapes_meet(geos, piece, link->one) && pk_shapes_meet(geos, piece, link->other);
}

static pk_shape both_in_window(pk_geos *geos, const pk_merge_link *link) {
    pk_shape window = pk_shape_of_box(geos, pk_merge_window(link));
    pk_shape near[] = {pk_shape_common(geos, link->one, window),
                       pk_shape_common(geos, link->other, window)};
    return pk_shape_grown(geos, pk_shape_union(geos, near, 2), 0);
}

pk_shapes pk_fill_gap(pk_geos *geos, const pk_merge_link *link) {
    double hair = HAIR_WIDTHS * link->width;
    pk_shape both = both_in_window(geos, link);
    pk_shape covers[] = {
        pk_shape_mitred(geos, pk_shape_mitred(geos, both, link->within / 2), -link->within / 2),
        neck_of(geos, link, both)};
    /* Rounding leaves threads along the outlines, which would tie every bay to the gap. */
    pk_shape gained =
        pk_shape_without(geos, pk_shape_union(geos, covers, 2), pk_shape_mitred(geos, both, hair));
    pk_shapes pieces = pk_shape_polygons(geos, gained);
    pk_shapes fills = {0};
    for (size_t i = 0; i < pieces.count; i++) {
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
    pk_shape whole = pk_shape_union(geos, (pk_shape[]){both_in_window(geos, link), clear}, 2);
    pk_shape stout =
        pk_shape_mitred(geos, pk_shape_mitred(geos, whole, -link->width / 2), link->width / 2);
    pk_shapes pieces = pk_shape_polygons(geos, pk_shape_common(geos, clear, stout));
    pk_shapes fills = {0};
    for (size_t i = 0; i < pieces.count; i++)
        if (joins(geos, link, pieces.items[i]))
            PK_PUSH(&geos->scratch, fills, pieces.items[i]);
    return fills;
}
