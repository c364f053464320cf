#include "operators/collapse/area.h"

static void collapse(pk_geos *geos, void *context) {
    pk_view *trial = context;
    pk_working_map *working = trial->working;
    uint32_t feature = trial->features.items[0];
    pk_feature part = pk_largest_part(&working->map.features[feature]);
    pk_path point = {{PK_NEW(working->arena, pk_point, 1), 1, false}, PK_ROLE_POINT};
    if (!pk_shape_middle(geos, pk_geos_of_polygons(geos, &part), point.line.points))
        *point.line.points = part.paths->line.points[0];
    uint32_t layer = pk_layer_named(&working->map, trial->limits->to_point);
    pk_change_retire(trial, feature, PK_COLLAPSED,
                     pk_change_add(trial, layer, feature, &point, 1)->feature);
}

static const char *apply(pk_view *trial, pk_arguments *arguments) {
    (void)arguments;
    if (pk_layer_named(&trial->working->map, trial->limits->to_point) == PK_NO_INDEX)
        return "the map lacks the point's layer";
    pk_geos_run(trial->working->scratch, collapse, trial);
    trial->remark = pk_arena_printf(trial->working->scratch, "a point in %s stands for it",
                                    trial->limits->to_point);
    return NULL;
}

const pk_operator pk_to_point_operator = {
    .name = "to_point",
    .summary = "Shows a polygon that is too small by a point",
    .action = "show it as a point",
    .kinds = PK_FOR_AREA,
    .apply = apply,
};
