/* A polygon that is too thin to show both banks becomes its centre line. One of varying width keeps
 * its wide reaches, and only its narrow ones become lines. */
#include "measures/shape/reaches.h"
#include "operators/collapse/ribbon.h"

enum { WIDENS };

static bool is_thin_throughout(const pk_river *river) {
    double width = river->trial->limits->min_width;
    return pk_mean_width(pk_view_feature(river->trial, river->feature), width) < width &&
           !pk_shape_polygons(river->geos, pk_shape_grown(river->geos, river->shape, -width)).count;
}

/* Sets the narrow reaches, and the area that is left. */
static void part_reaches(pk_river *river, bool widens) {
    pk_geos *geos = river->geos;
    bool has_wide = false;
    if (is_thin_throughout(river)) {
        PK_PUSH(&geos->scratch, river->narrow, river->shape);
        return;
    }
    river->narrow = pk_narrow_reaches(geos, pk_view_feature(river->trial, river->feature),
                                      river->trial->limits, &has_wide);
    if (!has_wide)
        return;
    /* Their corners were rounded off the banks, so a hair more is cut away. */
    river->area = !river->narrow.count
                      ? river->shape
                      : pk_shape_without(geos, river->shape,
                                         pk_shape_mitred(geos,
                                                         pk_shape_union(geos, river->narrow.items,
                                                                        river->narrow.count),
                                                         pk_river_hair(river)));
    if (widens && river->area)
        pk_widen_reaches(river);
    if (river->area && river->area != river->shape)
        pk_geos_to_paths(geos, river->trial->working->arena, river->area, &river->rings);
}

static pk_point nearest_vertex(pk_path_list rings, pk_point place) {
    pk_point best = *rings.items->line.points;
    for (const pk_path *ring = rings.items; rings.count--; ring++) {
        pk_point own = ring->line.points[pk_nearest_vertex(ring->line, place)];
        best = pk_distance(own, place) < pk_distance(best, place) ? own : best;
    }
    return best;
}

static double distance_to(pk_geos *geos, pk_shape shape, pk_point place) {
    double distance = INFINITY;
    pk_shape point = pk_shape_of_edge(geos, place, place);
    if (shape && point)
        GEOSDistance_r(geos->handle, shape, point, &distance);
    return distance;
}

/* First with a branch to each area alone, to see what those lines miss. */
static bool draw_axes(pk_river *river) {
    pk_geos *geos = river->geos;
    size_t count = river->narrow.count;
    double width = river->trial->limits->min_width;
    pk_feature *reaches = PK_NEW(&geos->scratch, pk_feature, count);
    pk_point_list *anchors = PK_ZEROED(&geos->scratch, pk_point_list, count);
    pk_shapes drawn = {0};
    if (!count)
        return true;
    for (size_t i = 0; i < count; i++) {
        pk_shape reach = river->narrow.items[i];
        if (river->rings.count) {
            reach = pk_shape_without(geos, reach, river->area);
            anchors[i] = pk_borders_with(geos, reach, river->area, pk_river_hair(river));
            for (size_t k = 0; k < anchors[i].count; k++)
                anchors[i].items[k] = nearest_vertex(river->rings, anchors[i].items[k]);
        }
        reaches[i] = reach ? pk_ribbon_of(geos, reach) : (pk_feature){0};
        pk_path_list axis = pk_centre_line(geos, &geos->scratch, &reaches[i], width, anchors[i]);
        if (!axis.count)
            return false;
        for (size_t k = 0; k < axis.count; k++)
            PK_PUSH(&geos->scratch, drawn, pk_geos_of_line(geos, axis.items[k].line));
    }
    pk_point_list loose = pk_river_anchors(river, pk_shape_union(geos, drawn.items, drawn.count));
    for (const pk_point *place = loose.items; loose.count--; place++) {
        size_t nearest = count;
        double least = distance_to(geos, river->area, *place) - pk_river_hair(river);
        for (size_t i = 0; i < count; i++) {
            double distance = distance_to(geos, river->narrow.items[i], *place);
            nearest = distance < least ? i : nearest;
            least = pk_min(least, distance);
        }
        if (nearest < count)
            PK_PUSH(&geos->scratch, anchors[nearest], *place);
    }
    river->axes = PK_NEW(&geos->scratch, pk_path_list, count);
    for (size_t i = 0; i < count; i++)
        river->axes[i] =
            pk_centre_line(geos, river->trial->working->arena, &reaches[i], width, anchors[i]);
    return true;
}

typedef struct request {
    pk_view *trial;
    uint32_t layer;
    bool widens;
    const char *refusal;
} request;

static void change(const request *asked, const pk_river *river) {
    pk_view *trial = asked->trial;
    uint32_t heir = PK_NO_INDEX;
    for (size_t i = 0; i < river->narrow.count; i++)
        heir = pk_change_add(trial, asked->layer, river->feature, river->axes[i].items,
                             river->axes[i].count)
                   ->feature;
    if (river->rings.count)
        pk_change_redraw(trial, river->feature, river->rings.items, river->rings.count);
    else
        pk_change_retire(trial, river->feature, PK_COLLAPSED, heir);
    trial->remark =
        !river->narrow.count
            ? "its middling reaches are widened"
            : pk_arena_printf(trial->working->scratch,
                              river->rings.count ? "lines in %s stand for its narrow reaches"
                                                 : "a line in %s stands for it",
                              trial->limits->to_line);
}

static void collapse(pk_geos *geos, void *context) {
    request *asked = context;
    pk_view *trial = asked->trial;
    pk_river river = {geos, trial, .feature = *trial->features.items};
    river.shape = pk_geos_of_polygons(geos, pk_view_feature(trial, river.feature));
    if (!river.shape || GEOSisValid_r(geos->handle, river.shape) != 1) {
        asked->refusal = "it is invalid";
        return;
    }
    part_reaches(&river, asked->widens);
    if (!river.narrow.count && !river.rings.count)
        asked->refusal = "it has a basin that is wide enough to show, and no long narrow reach";
    else if (!draw_axes(&river))
        asked->refusal = "it is too short to have a centre line";
    else if (!river.rings.count && river.axes->count == 1 &&
             pk_is_speck(trial->limits, river.axes->items))
        asked->refusal = "its centre line would be a loop too small to show";
    if (asked->refusal)
        return;
    if (river.narrow.count)
        pk_direct_downstream(&river);
    change(asked, &river);
}

static const char *apply(pk_view *trial, pk_arguments *arguments) {
    request asked = {trial, pk_layer_named(&trial->working->map, trial->limits->to_line),
                     .widens = arguments->values[WIDENS] != 0};
    if (asked.layer == PK_NO_INDEX)
        return "the map lacks the line's layer";
    pk_geos_run(trial->working->arena, collapse, &asked);
    return asked.refusal;
}

const pk_operator pk_to_line_operator = {
    .name = "to_line",
    .summary = "Shows a polygon that is too thin, or its narrow reaches, by their centre lines",
    .action = "show it as a line",
    .parameters = {{"widen", PK_QUANTITY_COUNT, 0, 1,
                    "1 to widen the middling reaches, 0 to leave them"}},
    .kinds = PK_FOR_AREA,
    .apply = apply,
};
