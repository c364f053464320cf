/* Polygons that are too small to show give way to a point. */
#include <string.h>

#include "agents/area/areas.h"
#include "geometry/geos/overlay.h"
#include "measures/distance/polygon_gaps.h"

static pk_feature largest_part(const pk_feature *feature) {
    pk_feature largest = *feature;
    double greatest = -1;
    for (size_t p = 0; p < feature->path_count; p = pk_part_end(feature, p)) {
        double area = fabs(pk_line_area(feature->paths[p].line));
        if (area > greatest)
            largest = (pk_feature){.paths = feature->paths + p,
                                   .path_count = pk_part_end(feature, p) - p};
        greatest = pk_max(greatest, area);
    }
    return largest;
}

static void collapse_to_point(pk_geos *geos, pk_working_map *working, uint32_t feature) {
    const pk_limits *limits = pk_feature_limits(working, feature);
    pk_feature part = largest_part(&working->map.features[feature]);
    double area = fabs(pk_line_area(part.paths->line));
    if (area >= limits->min_area)
        return;
    double mm2 = working->spec->ground_per_mm * working->spec->ground_per_mm;
    pk_agent_turn turn = pk_wake_feature(
        working, feature,
        (pk_complaint){"min_area", "size.too_small", area / mm2, limits->min_area / mm2,
                       area / limits->min_area, "it is too small to show as an area"});
    uint32_t layer = pk_layer_named(&working->map, limits->to_point);
    if (layer == PK_NO_INDEX) {
        pk_turn_refuse(&turn,
                       (pk_action){"to_point", NULL, "the map lacks the point's layer", NAN, NAN});
        return;
    }
    pk_point *place = PK_NEW(working->arena, pk_point, 1);
    if (!pk_shape_middle(geos, pk_geos_of_polygons(geos, &part), place))
        *place = part.paths->line.points[0];
    pk_turn_accept(&turn, (pk_action){"to_point", NULL,
                                      pk_arena_printf(working->arena, "a point in %s stands for it",
                                                      limits->to_point),
                                      NAN, 1});
    pk_path point = {{place, 1, false}, PK_ROLE_POINT};
    pk_turn_retire(&turn, feature, PK_COLLAPSED, pk_turn_add(&turn, layer, feature, &point, 1));
}

static void collapse_all(pk_geos *geos, void *context) {
    pk_working_map *working = context;
    for (uint32_t f = 0; f < working->map.feature_count; f++) {
        if (pk_is_polygon(&working->map.features[f]) && pk_feature_limits(working, f)->to_point)
            collapse_to_point(geos, working, f);
        pk_geos_clear(geos);
    }
}

void pk_collapse_areas(pk_working_map *working) {
    bool is_asked = false;
    for (size_t i = 0; i < working->spec->limit_count; i++)
        is_asked |= working->spec->limits[i].to_point != NULL;
    if (is_asked)
        pk_geos_run(working->arena, collapse_all, working);
}
