#include "store/coordinates/system.h"

#include <cpl_conv.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>
#include <string.h>

static void reach_out(pk_extremes *outer, pk_line line) {
    pk_point *far = outer->points;
    for (size_t i = 0; i < line.count; i++) {
        pk_point point = line.points[i];
        if (!outer->found)
            *outer = (pk_extremes){{point, point, point, point}, true};
        far[0] = point.x < far[0].x ? point : far[0];
        far[1] = point.x > far[1].x ? point : far[1];
        far[2] = point.y < far[2].y ? point : far[2];
        far[3] = point.y > far[3].y ? point : far[3];
    }
}

pk_extremes pk_extremes_of(const pk_source_layer *layers, size_t count) {
    pk_extremes outer = {0};
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < layers[i].records.count; k++) {
            const pk_stored_shape *shape = &layers[i].records.items[k].shape;
            for (size_t path = 0; path < shape->path_count; path++)
                reach_out(&outer, shape->paths[path].line);
        }
    return outer;
}

const char *pk_system_name(void *system) {
    const char *name = OSRGetName(system);
    return name ? name : "an unnamed system";
}

/* A GeoPackage has two placeholders for "no system", which GDAL hands out as real ones. */
void *pk_declared_system(const pk_source_layer *layer) {
    OGRSpatialReferenceH system = OGR_L_GetSpatialRef(layer->handle);
    return system && !STARTS_WITH_CI(pk_system_name(system), "Undefined") ? system : NULL;
}

void *pk_horizontal_system(void *system) {
    OGRSpatialReferenceH flat = OSRClone(system);
    if (OSRGetAxesCount(flat) > 2)
        OSRDemoteTo2D(flat, NULL);
    OSRSetCoordinateEpoch(flat, OSRGetCoordinateEpoch(system));
    return flat;
}

/* GDAL's drivers all give easting first, whatever order a system defines. */
bool pk_same_system(void *a, void *b) {
    static const char *const options[] = {"IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES", NULL};
    if (a == b || OSRIsSameEx(a, b, options))
        return true;
    /* A Shapefile's .prj loses names and axis order, and one layer may add heights. */
    char *first = NULL;
    char *second = NULL;
    OGRSpatialReferenceH flat[] = {pk_horizontal_system(a), pk_horizontal_system(b)};
    static const char *const esri[] = {"FORMAT=WKT1_ESRI", NULL};
    bool same = OSRExportToWktEx(flat[0], &first, esri) == OGRERR_NONE &&
                OSRExportToWktEx(flat[1], &second, esri) == OGRERR_NONE && EQUAL(first, second);
    VSIFree(first);
    VSIFree(second);
    OSRRelease(flat[0]);
    OSRRelease(flat[1]);
    return same;
}

/* The axis of Tissot's indicatrix that is farther from 1, or 1 if the place has no latitude. */
static double scale_factor_at(const pk_source *source, OGRCoordinateTransformationH unproject,
                              pk_point place) {
    const double step_metres = 10;
    double step = step_metres / source->metres_per_unit;
    double longitude[] = {place.x, place.x + step, place.x};
    double latitude[] = {place.y, place.y, place.y + step};
    int worked[3] = {0};
    OCTTransformEx(unproject, 3, longitude, latitude, NULL, worked);
    if (!worked[0] || !worked[1] || !worked[2])
        return 1;
    double radians = OSRGetAngularUnits(source->system, NULL);
    double major = OSRGetSemiMajor(source->system, NULL);
    double axes_squared = pow(OSRGetSemiMinor(source->system, NULL) / major, 2);
    double phi = latitude[0] * radians;
    double w_squared = 1 - (1 - axes_squared) * pow(sin(phi), 2);
    double parallel = major * cos(phi) / sqrt(w_squared) / step_metres;
    double meridian = major * axes_squared / pow(w_squared, 1.5) / step_metres;
    pk_point ground[2];
    for (size_t i = 0; i < 2; i++)
        ground[i] =
            (pk_point){parallel * remainder((longitude[i + 1] - longitude[0]) * radians, 2 * PK_PI),
                       meridian * (latitude[i + 1] - latitude[0]) * radians};
    double sum = pk_norm(pk_add(pk_left_of(ground[0]), ground[1]));
    double difference = pk_norm(pk_sub(pk_left_of(ground[0]), ground[1]));
    double least = 2 / (sum + difference);
    double most = 2 / fabs(sum - difference);
    /* The formulas hold for a step that is small beside the distance to the pole. */
    if (parallel < 1000 || !isfinite(most))
        return 1;
    return most - 1 > 1 - least ? most : least;
}

double pk_worst_scale_factor(const pk_source *source) {
    pk_extremes outer = pk_extremes_of(source->layers.items, source->layers.count);
    OGRSpatialReferenceH globe =
        outer.found && OSRIsProjected(source->system) ? OSRCloneGeogCS(source->system) : NULL;
    if (!globe)
        return 1;
    OSRSetAxisMappingStrategy(globe, OAMS_TRADITIONAL_GIS_ORDER);
    OGRCoordinateTransformationH unproject = OCTNewCoordinateTransformation(source->system, globe);
    double worst = 1;
    for (size_t i = 0; unproject && i < PK_COUNT(outer.points); i++) {
        double factor = scale_factor_at(source, unproject, outer.points[i]);
        worst = fabs(factor - 1) > fabs(worst - 1) ? factor : worst;
    }
    OCTDestroyCoordinateTransformation(unproject);
    OSRRelease(globe);
    return worst;
}

/* GDAL would fetch any other address. */
static bool is_remote(const char *text) {
    text += strspn(text, " \t\r\n");
    if (STARTS_WITH_CI(text, "ESRI::"))
        text += strlen("ESRI::");
    return STARTS_WITH_CI(text, "/vsi") ||
           (STARTS_WITH_CI(text, "http") && !STARTS_WITH(text, "http://www.opengis.net/def/crs/"));
}

pk_status pk_system_parse(const char *text, const char *option, void **system, pk_error *error) {
    if (is_remote(text))
        return pk_fail(error, PK_BAD_USAGE,
                       "%s: nothing is fetched from '%s'; give a code or the definition itself",
                       option, text);
    CPLErrorReset();
    *system = OSRNewSpatialReference(NULL);
    if (OSRSetFromUserInput(*system, text) != OGRERR_NONE)
        return pk_fail(error, PK_BAD_USAGE,
                       "%s: PROJ does not know '%s'; give a code such as EPSG:2100, a PROJ string, "
                       "WKT or a .prj file (%s)",
                       option, text, pk_gdal_message());
    OSRSetAxisMappingStrategy(*system, OAMS_TRADITIONAL_GIS_ORDER);
    return PK_OK;
}

double pk_metres_per_unit(void *system) {
    return OSRIsGeographic(system)
               ? OSRGetAngularUnits(system, NULL) * OSRGetSemiMajor(system, NULL)
               : OSRGetLinearUnits(system, NULL);
}

double pk_degrees_per_unit(void *system) {
    return OSRGetAngularUnits(system, NULL) * 180 / PK_PI;
}

/* Read from the PROJ string, where it is always lon_0; WKT has many names for it. */
double pk_central_meridian(void *system) {
    static const char key[] = "+lon_0=";
    char *definition = NULL;
    OSRExportToProj4(system, &definition);
    const char *found = definition ? strstr(definition, key) : NULL;
    double meridian = found ? CPLAtof(found + strlen(key)) : 0;
    VSIFree(definition);
    return meridian;
}
