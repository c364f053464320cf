/* Polygons that are too thin to show both banks become their centre lines. */
#include "operators/collapse/area.h"

static const double OVERSHOOT_SHARE = 0.02;

/* Both neighbours find the same place, so their lines meet there. */
static void anchor_at_border(pk_geos *geos, pk_shape shape, const pk_feature *neighbour,
                             pk_point_list *anchors) {
    pk_shape border = pk_shape_common(geos, shape, pk_geos_of_polygons(geos, neighbour));
    pk_box box = pk_box_empty();
    if (border && !GEOSisEmpty_r(geos->handle, border) &&
        GEOSGeom_getExtent_r(geos->handle, border, &box.west, &box.south, &box.east, &box.north))
        PK_PUSH(&geos->scratch, *anchors,
                (pk_point){(box.west + box.east) / 2, (box.south + box.north) / 2});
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

static pk_point_list anchors_of(pk_geos *geos, const pk_area_neighbours *self, uint32_t feature,
                                pk_shape shape, pk_path_list axis) {
    pk_shapes branches = {0};
    for (size_t i = 0; i < axis.count; i++)
        PK_PUSH(&geos->scratch, branches, pk_geos_of_line(geos, axis.items[i].line));
    pk_shape bare = pk_shape_union(geos, branches.items, branches.count);
    pk_point_list anchors = {0};
    PK_TREE_EACH (search, &self->tree, self->boxes[feature]) {
        const pk_feature *other = &self->before.features[search.item];
        if (search.item != feature && other->layer == self->before.features[feature].layer)
            anchor_at_border(geos, shape, other, &anchors);
        for (size_t p = 0; p < other->path_count; p++)
            if (other->paths[p].role == PK_ROLE_LINE)
                anchor_line(geos, shape, bare, other->paths[p].line, &anchors);
    }
    return anchors;
}

typedef struct ribbon {
    const pk_view *view;
    pk_path_list axis; /* in the working map's arena */
    const char *refusal;
} ribbon;

static void find_axis(pk_geos *geos, void *context) {
    ribbon *own = context;
    pk_arena *arena = own->view->working->arena;
    uint32_t feature = own->view->features.items[0];
    const pk_feature *polygon = &own->view->working->map.features[feature];
    double width = own->view->limits->min_width;
    pk_shape shape = pk_geos_of_polygons(geos, polygon);
    pk_shape core = pk_shape_grown(geos, shape, -width);
    pk_path_list axis = {0};
    if (!core || GEOSisValid_r(geos->handle, shape) != 1)
        own->refusal = "it is invalid";
    else if (!GEOSisEmpty_r(geos->handle, core))
        own->refusal = "it has a basin that is wide enough to show";
    else
        axis = pk_centre_line(geos, &geos->scratch, polygon, width, (pk_point_list){0});
    if (axis.count)
        axis = pk_centre_line(geos, arena, polygon, width,
                              anchors_of(geos, own->view->subject, feature, shape, axis));
    own->axis =
        (pk_path_list){PK_COPY(arena, pk_path, axis.items, axis.count), axis.count, axis.count};
}

static const char *apply(pk_view *trial, pk_arguments *arguments) {
    (void)arguments;
    uint32_t layer = pk_layer_named(&trial->working->map, trial->limits->to_line),
             feature = trial->features.items[0];
    if (layer == PK_NO_INDEX)
        return "the map lacks the line's layer";
    ribbon own = {.view = trial};
    pk_geos_run(trial->working->arena, find_axis, &own);
    if (!own.axis.count)
        return own.refusal ? own.refusal : "it is too short to have a centre line";
    if (own.axis.count == 1 && pk_is_speck(trial->limits, own.axis.items))
        return "its centre line would be a loop too small to show";
    pk_change_retire(trial, feature, PK_COLLAPSED,
                     pk_change_add(trial, layer, feature, own.axis.items, own.axis.count)->feature);
    trial->remark = pk_arena_printf(trial->working->scratch, "a line in %s stands for it",
                                    trial->limits->to_line);
    return NULL;
}

const pk_operator pk_to_line_operator = {
    .name = "to_line",
    .summary = "Shows a polygon that is too thin by its centre line",
    .action = "show it as a line",
    .kinds = PK_FOR_AREA,
    .apply = apply,
};
