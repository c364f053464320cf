#include "store/output/measured.h"

#include "measures/buildings/footprint.h"
#include "measures/shape/reaches.h"
#include "model/attributes/measured_fields.h"
#include "store/gdal.h"

/* No reach that has become a line is wider, in least widths. */
static const double WIDEST_REACH = 3;

bool pk_add_measured_fields(OGRLayerH target, const pk_heritage *heritage, uint32_t layer) {
    static const char *const names[] = {PK_DIRECTION_FIELD, PK_MEAN_WIDTH_FIELD};
    for (size_t i = 0; i < PK_COUNT(names) && heritage->spec; i++)
        if (pk_is_measured_field(heritage->spec, heritage->map->layer_names[layer], names[i]) &&
            OGR_FD_GetFieldIndex(OGR_L_GetLayerDefn(target), names[i]) < 0 &&
            !pk_add_field(target, names[i], OFTReal, OFSTNone, 0))
            return false;
    return true;
}

static double direction_deg(const pk_feature *building) {
    pk_point axis = pk_wall_box_of(pk_largest_part(building).paths->line).axis;
    return fmod(round(10 * pk_degrees(atan2(axis.x, axis.y))) + 3600, 1800) / 10;
}

static double mean_width_m(pk_arena *scratch, const pk_heritage *heritage, uint32_t feature) {
    PK_SCRATCH_SCOPE(scratch);
    const pk_spec *spec = heritage->spec;
    size_t count = 0;
    const uint32_t *members = pk_taken_in(heritage, feature, &count);
    members = count ? members : &heritage->lineage[feature].origin;
    pk_dataset polygons = {.features = PK_NEW(scratch, pk_feature, count + 1),
                           .feature_count = count ? count : 1};
    for (size_t i = 0; i < polygons.feature_count; i++)
        polygons.features[i] = heritage->original->dataset->features[members[i]];
    double width = pk_width_along(scratch, &heritage->map->features[feature], &polygons,
                                  WIDEST_REACH * spec->limits[polygons.features->rule].min_width);
    return round(width / spec->ground_per_mm * spec->scale_denominator / 100) / 10;
}

void pk_set_measured_fields(pk_arena *scratch, OGRFeatureH target, const pk_heritage *heritage,
                            uint32_t feature) {
    const pk_feature *own = &heritage->map->features[feature];
    const pk_feature *origin =
        &heritage->original->dataset->features[heritage->lineage[feature].origin];
    if (!heritage->spec || !origin->path_count || origin->paths->role != PK_ROLE_SHELL ||
        own->paths->role >= PK_ROLE_SHELL)
        return;
    bool is_line = own->paths->role == PK_ROLE_LINE;
    const char *name = is_line ? PK_MEAN_WIDTH_FIELD : PK_DIRECTION_FIELD;
    if (!pk_is_measured_field(heritage->spec, heritage->map->layer_names[own->layer], name) ||
        !(is_line || origin->is_solid))
        return;
    double value = is_line ? mean_width_m(scratch, heritage, feature) : direction_deg(origin);
    if (!isnan(value))
        OGR_F_SetFieldDouble(target, OGR_F_GetFieldIndex(target, name), value);
}
