/* Polygons that are too thin to show both banks become their centre lines. */
#include "agents/area/areas.h"
#include "constraints/layer_spans.h"
#include "measures/distance/polygon_gaps.h"
#include "operators/collapse/centre_line.h"

/* A shorter polygon is a speck, not a ribbon. */
static const double LEAST_LENGTH_WIDTHS = 3;
static const double OVERSHOOT_SHARE = 0.02;

typedef struct collapser {
    pk_working_map *working;
    pk_dataset before; /* the map as this step found it */
    pk_box_tree tree;  /* of its features */
    pk_box *boxes;
} collapser;

static double mean_width(const pk_feature *polygon, double *length) {
    *length = 0;
    for (size_t p = 0; p < polygon->path_count; p++)
        *length += pk_line_length(polygon->paths[p].line) / 2;
    return pk_polygon_area(polygon) / *length;
}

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

static pk_point_list anchors_of(pk_geos *geos, const collapser *self, uint32_t feature,
                                pk_shape shape, pk_path_list axis) {
    pk_shapes branches = {0};
    for (size_t i = 0; i < axis.count; i++)
        PK_PUSH(&geos->scratch, branches, pk_geos_of_line(geos, axis.items[i].line));
    pk_shape bare = pk_shape_union(geos, branches.items, branches.count);
    pk_point_list anchors = {0};
    for (pk_box_search search = pk_box_tree_search(&self->tree, self->boxes[feature]);
         pk_box_tree_next(&search);) {
        const pk_feature *other = &self->before.features[search.item];
        if (search.item != feature && other->layer == self->before.features[feature].layer)
            anchor_at_border(geos, shape, other, &anchors);
        for (size_t p = 0; p < other->path_count; p++)
            if (other->paths[p].role == PK_ROLE_LINE)
                anchor_line(geos, shape, bare, other->paths[p].line, &anchors);
    }
    return anchors;
}

static void collapse(pk_geos *geos, const collapser *self, uint32_t feature) {
    pk_working_map *working = self->working;
    const pk_limits *limits = pk_feature_limits(working, feature);
    const pk_feature *polygon = &self->before.features[feature];
    double length = 0;
    double width = mean_width(polygon, &length);
    if (!(width < limits->min_width) || length < LEAST_LENGTH_WIDTHS * limits->min_width)
        return;
    double mm = working->spec->ground_per_mm;
    pk_agent_turn turn = pk_wake_feature(
        working, feature,
        (pk_complaint){"min_width", "size.too_thin", width / mm, limits->min_width / mm,
                       width / limits->min_width, "it is too thin to show as an area"});
    pk_shape shape = pk_geos_of_polygons(geos, polygon);
    pk_shape core = pk_shape_grown(geos, shape, -limits->min_width);
    uint32_t layer = pk_layer_named(&working->map, limits->to_line);
    pk_path_list axis = {0};
    const char *cause = NULL;
    if (layer == PK_NO_INDEX)
        cause = "the map lacks the line's layer";
    else if (!core || GEOSisValid_r(geos->handle, shape) != 1)
        cause = "it is invalid";
    else if (!GEOSisEmpty_r(geos->handle, core))
        cause = "it has a basin that is wide enough to show";
    else
        axis = pk_centre_line(geos, &geos->scratch, polygon, limits->min_width, (pk_point_list){0});
    if (axis.count)
        axis = pk_centre_line(geos, working->arena, polygon, limits->min_width,
                              anchors_of(geos, self, feature, shape, axis));
    if (axis.count == 1 && pk_is_speck(limits, axis.items))
        cause = "its centre line would be a loop too small to show";
    if (cause || !axis.count) {
        pk_turn_refuse(&turn, (pk_action){"to_line", NULL,
                                          cause ? cause : "it is too short to have a centre line",
                                          NAN, NAN});
        return;
    }
    pk_turn_accept(&turn, (pk_action){"to_line", NULL,
                                      pk_arena_printf(working->arena, "a line in %s stands for it",
                                                      limits->to_line),
                                      NAN, 1});
    pk_turn_retire(&turn, feature, PK_COLLAPSED,
                   pk_turn_add(&turn, layer, feature, axis.items, axis.count));
}

static void collapse_all(pk_geos *geos, void *context) {
    const collapser *self = context;
    for (uint32_t f = 0; f < self->before.feature_count; f++) {
        if (pk_is_polygon(&self->before.features[f]) &&
            pk_feature_limits(self->working, f)->to_line)
            collapse(geos, self, f);
        pk_geos_clear(geos);
    }
}

void pk_collapse_thin_areas(pk_working_map *working) {
    bool is_asked = false;
    for (size_t i = 0; i < working->spec->limit_count; i++)
        is_asked |= working->spec->limits[i].to_line != NULL;
    if (!is_asked)
        return;
    size_t count = working->map.feature_count;
    collapser self = {.working = working,
                      .before = working->map,
                      .boxes = PK_NEW(working->scratch, pk_box, count)};
    self.before.features = PK_COPY(working->scratch, pk_feature, working->map.features, count);
    for (size_t f = 0; f < count; f++) {
        const pk_feature *feature = &self.before.features[f];
        self.boxes[f] = pk_box_around((pk_point){0, 0}, 0);
        for (size_t p = 0; p < feature->path_count; p++)
            self.boxes[f] = pk_box_union(p ? self.boxes[f] : pk_box_empty(),
                                         pk_line_box(feature->paths[p].line));
    }
    self.tree = pk_box_tree_build(working->scratch, self.boxes, count);
    pk_geos_run(working->arena, collapse_all, &self);
}
