#include "store/plane.h"

#include <cpl_vsi.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>

#include "geometry/error.h"

/* Past this, a millimetre on the map no longer means what the rules say. */
static const double MOST_SCALE_ERROR = 0.02;

/* The vertices farthest west, east, south and north: unlike a box's corners, they are real places.
 */
typedef struct extremes {
    pk_point points[4];
    bool found;
} extremes;

static void reach_out(extremes *outer, pk_line line) {
    pk_point *far = outer->points;
    for (size_t i = 0; i < line.count; i++) {
        pk_point point = line.points[i];
        if (!outer->found)
            *outer = (extremes){{point, point, point, point}, true};
        far[0] = point.x < far[0].x ? point : far[0];
        far[1] = point.x > far[1].x ? point : far[1];
        far[2] = point.y < far[2].y ? point : far[2];
        far[3] = point.y > far[3].y ? point : far[3];
    }
}

static extremes extremes_of(const pk_source_layer *layers, size_t count) {
    extremes outer = {0};
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < layers[i].records.count; k++) {
            const pk_shape *shape = &layers[i].records.items[k].shape;
            for (size_t path = 0; path < shape->path_count; path++)
                reach_out(&outer, shape->paths[path].line);
        }
    return outer;
}

/* Longitudes may run to 360, and world data often oversteps its limits by a rounding error. */
static bool could_be_degrees(const pk_source_layer *layer) {
    extremes outer = extremes_of(layer, 1);
    return outer.found && outer.points[0].x > -181 && outer.points[1].x < 361 &&
           outer.points[2].y > -91 && outer.points[3].y < 91;
}

static const char *name_of(OGRSpatialReferenceH system) {
    const char *name = OSRGetName(system);
    return name ? name : "an unnamed system";
}

/* A GeoPackage has two placeholders for "no system", which GDAL hands out as real ones. */
static OGRSpatialReferenceH system_of(const pk_source_layer *layer) {
    OGRSpatialReferenceH system = OGR_L_GetSpatialRef(layer->handle);
    return system && !STARTS_WITH_CI(name_of(system), "Undefined") ? system : NULL;
}

static pk_status check_is_plane(const pk_source_layer *layer, pk_error *error) {
    OGRSpatialReferenceH system = system_of(layer);
    if (!system && could_be_degrees(layer))
        return pk_fail(error, PK_BAD_INPUT,
                       "%s: layer '%s' has no coordinate system, and its numbers could be degrees; "
                       "give it a projected system first (ogr2ogr -a_srs or -t_srs)",
                       layer->input, layer->name);
    if (!system || OSRIsProjected(system) || OSRIsLocal(system))
        return PK_OK;
    if (!OSRIsGeographic(system))
        return pk_fail(error, PK_BAD_INPUT,
                       "%s: layer '%s' is in %s, which is not a plane; project it first (ogr2ogr "
                       "-t_srs)",
                       layer->input, layer->name, name_of(system));
    if (extremes_of(layer, 1).found && !could_be_degrees(layer))
        return pk_fail(error, PK_BAD_INPUT,
                       "%s: layer '%s' claims to be in degrees (%s), but its numbers cannot be; "
                       "assign its true system first (ogr2ogr -a_srs)",
                       layer->input, layer->name, name_of(system));
    return pk_fail(error, PK_BAD_INPUT,
                   "%s: layer '%s' is in degrees (%s); project it first (ogr2ogr -t_srs)",
                   layer->input, layer->name, name_of(system));
}

/* GDAL's drivers all give easting first, whatever order a system defines. */
static bool same_system(OGRSpatialReferenceH a, OGRSpatialReferenceH b) {
    static const char *const options[] = {"IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES", NULL};
    if (a == b || OSRIsSameEx(a, b, options))
        return true;
    /* A Shapefile's .prj loses names and axis order, and one layer may add heights. */
    char *first = NULL;
    char *second = NULL;
    OGRSpatialReferenceH flat[] = {OSRClone(a), OSRClone(b)};
    OSRDemoteTo2D(flat[0], NULL);
    OSRDemoteTo2D(flat[1], NULL);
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

static double worst_scale_factor(const pk_source *source) {
    extremes outer = extremes_of(source->layers.items, source->layers.count);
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

static pk_status find_system(pk_source *source, pk_error *error) {
    const pk_source_layer *first = NULL;
    for (size_t i = 0; i < source->layers.count; i++) {
        const pk_source_layer *layer = &source->layers.items[i];
        pk_status status = check_is_plane(layer, error);
        if (status)
            return status;
        OGRSpatialReferenceH system = system_of(layer);
        if (system && !first) {
            first = layer;
            source->system = system;
        } else if (system && !same_system(source->system, system)) {
            return pk_fail(error, PK_BAD_INPUT,
                           "%s: layer '%s' is in %s, but layer '%s' of %s is in %s; bring them "
                           "into one coordinate system first (ogr2ogr -t_srs)",
                           layer->input, layer->name, name_of(system), first->name, first->input,
                           name_of(source->system));
        }
    }
    return PK_OK;
}

pk_status pk_plane_settle(pk_source *source, pk_monitor *monitor, pk_error *error) {
    pk_status status = find_system(source, error);
    if (status)
        return status;
    for (size_t i = 0; i < source->layers.count; i++)
        if (!system_of(&source->layers.items[i]))
            pk_warn(monitor, "%s: layer '%s' has no coordinate system; assuming %s",
                    source->layers.items[i].input, source->layers.items[i].name,
                    source->system ? name_of(source->system) : "metres");
    source->metres_per_unit = source->system ? OSRGetLinearUnits(source->system, NULL) : 1;
    double factor = source->system ? worst_scale_factor(source) : 1;
    if (fabs(factor - 1) > MOST_SCALE_ERROR)
        pk_warn(monitor,
                "the scale factor of %s reaches %.3f in this data: the scale holds in that plane, "
                "and is off by %.0f%% on the ground",
                name_of(source->system), factor, 100 * fabs(factor - 1));
    return PK_OK;
}

static bool transform_shape(OGRCoordinateTransformationH transformation, pk_shape shape) {
    for (size_t p = 0; p < shape.path_count; p++)
        for (size_t i = 0; i < shape.paths[p].line.count; i++) {
            pk_point *point = &shape.paths[p].line.points[i];
            if (!OCTTransform(transformation, 1, &point->x, &point->y, NULL) ||
                !isfinite(point->x + point->y))
                return false;
        }
    return true;
}

static pk_status transform_layer(pk_source_layer *layer, OGRSpatialReferenceH to, pk_error *error) {
    OGRCoordinateTransformationH transformation =
        to ? OCTNewCoordinateTransformation(system_of(layer), to) : NULL;
    size_t done = 0;
    while (transformation && done < layer->records.count &&
           transform_shape(transformation, layer->records.items[done].shape))
        done++;
    OCTDestroyCoordinateTransformation(transformation);
    if (done == layer->records.count)
        return PK_OK;
    return pk_fail(error, PK_BAD_INPUT,
                   "%s: layer '%s', feature %lld cannot be brought from %s into the source's "
                   "coordinate system (%s)",
                   layer->input, layer->name, (long long)layer->records.items[done].fid,
                   name_of(system_of(layer)), to ? name_of(to) : "it has none");
}

pk_status pk_plane_adopt(const pk_source *source, pk_source_layer *layer, pk_monitor *monitor,
                         pk_error *error) {
    OGRSpatialReferenceH own = system_of(layer);
    /* GeoJSON without a system claims degrees, whatever its numbers are. */
    bool is_plane = own && !OSRIsGeographic(own);
    bool is_degrees = own && !is_plane && could_be_degrees(layer);
    if (!extremes_of(layer, 1).found || (own && source->system && same_system(own, source->system)))
        return PK_OK;
    if (!is_degrees && !(is_plane && source->system)) {
        if (source->system)
            pk_warn(
                monitor, "%s: layer '%s' %s; assuming the source's, %s", layer->input, layer->name,
                own ? "is not in the degrees that its system claims" : "has no coordinate system",
                name_of(source->system));
        return PK_OK;
    }
    pk_status status = transform_layer(layer, source->system, error);
    if (!status)
        pk_warn(monitor, "%s: layer '%s' is in %s, and is judged in %s", layer->input, layer->name,
                name_of(own), name_of(source->system));
    return status;
}
