/* What met a polygon must meet its centre line. */
#include "operators/collapse/ribbon.h"

static const double OVERSHOOT_SHARE = 0.02;

/* Both neighbours find the same place, so their lines meet there. */
static void anchor_at_border(pk_geos *geos, pk_shape shape, const pk_feature *neighbour,
                             pk_point_list *anchors) {
    pk_shape border = pk_shape_common(geos, shape, pk_geos_of_polygons(geos, neighbour));
    pk_box box = pk_box_empty();
    if (border && !GEOSisEmpty_r(geos->handle, border) &&
        GEOSGeom_getExtent_r(geos->handle, border, &box.west, &box.south, &box.east, &box.north))
        PK_PUSH(&geos->scratch, *anchors, pk_box_middle(box));
}

static void anchor_if_inside(pk_geos *geos, pk_shape shape, pk_point place,
                             pk_point_list *anchors) {
    if (pk_shapes_meet(geos, shape, pk_shape_of_edge(geos, place, place)))
        PK_PUSH(&geos->scratch, *anchors, place);
}

/* No point can be relied on to lie exactly on an edge, so the branch overshoots it by a hair. */
static void anchor_across(pk_geos *geos, pk_shape axis, pk_shape stretch, pk_point_list *anchors) {
    GEOSCoordSequence *ends =
        axis && stretch ? GEOSNearestPoints_r(geos->handle, axis, stretch) : NULL;
    pk_point way[2];
    if (!ends)
        return;
    GEOSCoordSeq_copyToBuffer_r(geos->handle, ends, (double *)way, false, false);
    GEOSCoordSeq_destroy_r(geos->handle, ends);
    pk_shape middle = pk_geos_keep(geos, GEOSInterpolateNormalized_r(geos->handle, stretch, 0.5));
    if (middle)
        way[1] = pk_geos_to_line(geos, &geos->scratch, middle).points[0];
    PK_PUSH(&geos->scratch, *anchors, pk_lerp(way[0], way[1], 1 + OVERSHOOT_SHARE));
}

/* A line that misses the axis is tied on by its ends in the polygon; one that only grazes it, by a
 * vertex or else across an edge. */
static void anchor_line(pk_geos *geos, pk_shape shape, pk_shape axis, pk_line line,
                        pk_point_list *anchors) {
    pk_shape whole = pk_geos_of_line(geos, line);
    if (!pk_shapes_meet(geos, shape, whole))
        return;
    if (pk_shapes_meet(geos, axis, whole))
        return;
    size_t count = anchors->count;
    anchor_if_inside(geos, shape, line.points[0], anchors);
    anchor_if_inside(geos, shape, line.points[line.count - 1], anchors);
    for (size_t i = 1; i + 1 < line.count && anchors->count == count; i++)
        anchor_if_inside(geos, shape, line.points[i], anchors);
    if (anchors->count == count)
        anchor_across(geos, axis, pk_shape_common(geos, shape, whole), anchors);
}

pk_point_list pk_river_anchors(const pk_river *river, pk_shape drawn) {
    const pk_area_neighbours *all = river->trial->subject;
    pk_point_list anchors = {0};
    /* An end that was put on the bank lies a rounding error to either side of it. */
    pk_shape water = pk_shape_mitred(river->geos, river->shape, pk_river_hair(river) / 100);
    PK_TREE_EACH (search, &all->tree,
                  pk_box_grown(all->boxes[river->feature], pk_river_hair(river))) {
        const pk_feature *other = &all->before.features[search.item];
        if (search.item != river->feature &&
            other->layer == all->before.features[river->feature].layer)
            anchor_at_border(river->geos, river->shape, other, &anchors);
        for (size_t p = 0; p < other->path_count; p++)
            if (other->paths[p].role == PK_ROLE_LINE)
                anchor_line(river->geos, water, drawn, other->paths[p].line, &anchors);
    }
    return anchors;
}

pk_point_list pk_borders_with(pk_geos *geos, pk_shape piece, pk_shape beside, double hair) {
    pk_shapes borders = pk_shape_polygons(
        geos, pk_shape_common(geos, pk_shape_grown(geos, piece, 3 * hair), beside));
    pk_point_list places = {0};
    for (size_t i = 0; i < borders.count; i++) {
        pk_shape middle = pk_geos_keep(geos, GEOSGetCentroid_r(geos->handle, borders.items[i]));
        if (middle)
            PK_PUSH(&geos->scratch, places, *pk_geos_to_line(geos, &geos->scratch, middle).points);
    }
    return places;
}
