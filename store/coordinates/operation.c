#include "store/coordinates/operation.h"

#include <cpl_string.h>
#include <ogr_srs_api.h>
#include <proj.h>
#include <stdio.h>

#include "geometry/globe.h"
#include "store/coordinates/system.h"

bool pk_datums_differ(void *one, void *other) {
    if (OSRIsLocal(one) || OSRIsLocal(other))
        return false;
    OGRSpatialReferenceH flat[] = {pk_horizontal_system(one), pk_horizontal_system(other)};
    bool differ = !OSRIsSameGeogCS(flat[0], flat[1]);
    OSRRelease(flat[0]);
    OSRRelease(flat[1]);
    return differ;
}

pk_box pk_area_in_degrees(void *system, pk_box box) {
    enum { WGS_84 = 4326, POINTS_ON_A_SIDE = 21 };
    if (box.west > box.east || OSRIsLocal(system))
        return pk_box_empty();
    OGRSpatialReferenceH flat = pk_horizontal_system(system), globe = OSRNewSpatialReference(NULL);
    OSRImportFromEPSG(globe, WGS_84);
    OSRSetAxisMappingStrategy(globe, OAMS_TRADITIONAL_GIS_ORDER);
    OGRCoordinateTransformationH way = OCTNewCoordinateTransformation(flat, globe);
    pk_box area;
    bool found = way &&
                 OCTTransformBounds(way, box.west, box.south, box.east, box.north, &area.west,
                                    &area.south, &area.east, &area.north, POINTS_ON_A_SIDE) &&
                 isfinite(area.west + area.south + area.east + area.north);
    OCTDestroyCoordinateTransformation(way);
    OSRRelease(globe);
    OSRRelease(flat);
    if (!found)
        return pk_box_empty();
    area.west = pk_longitude_within(area.west, -PK_HALF_TURN);
    area.east = pk_longitude_within(area.east, -PK_HALF_TURN);
    if (area.west > area.east) {
        area.west = -PK_HALF_TURN;
        area.east = PK_HALF_TURN;
    }
    return area;
}

/* It finds the same database and grids as GDAL's own, and fetches none. */
static PJ_CONTEXT *open_context(void) {
    PJ_CONTEXT *context = proj_context_create();
    char **paths = OSRGetPROJSearchPaths();
    if (context) {
        proj_log_level(context, PJ_LOG_NONE);
        proj_context_set_search_paths(context, CSLCount(paths), (const char *const *)paths);
        proj_context_set_enable_network(context, false);
    }
    CSLDestroy(paths);
    return context;
}

static PJ *as_proj(PJ_CONTEXT *context, OGRSpatialReferenceH system) {
    char *text = NULL;
    OSRExportToWktEx(system, &text, (const char *[]){"FORMAT=WKT2_2019", NULL});
    PJ *crs = context && text ? proj_create(context, text) : NULL;
    VSIFree(text);
    return crs;
}

/* Best first: by how much of the area they cover, then by accuracy. */
static PJ_OBJ_LIST *list_operations(PJ_CONTEXT *context, void *from, void *to, pk_box area) {
    PJ *source = as_proj(context, from), *target = as_proj(context, to);
    PJ_OPERATION_FACTORY_CONTEXT *factory =
        source && target ? proj_create_operation_factory_context(context, NULL) : NULL;
    PJ_OBJ_LIST *list = NULL;
    if (factory) {
        /* An area without extent would meet no area of use. */
        const double margin_degrees = 1e-6;
        area = pk_box_grown(area, margin_degrees);
        proj_operation_factory_context_set_area_of_interest(
            context, factory, pk_max(area.west, -PK_HALF_TURN), pk_max(area.south, -PK_POLE),
            pk_min(area.east, PK_HALF_TURN), pk_min(area.north, PK_POLE));
        proj_operation_factory_context_set_spatial_criterion(
            context, factory, PROJ_SPATIAL_CRITERION_PARTIAL_INTERSECTION);
        proj_operation_factory_context_set_grid_availability_use(
            context, factory, PROJ_GRID_AVAILABILITY_DISCARD_OPERATION_IF_MISSING_GRID);
        list = proj_create_operations(context, source, target, factory);
        proj_operation_factory_context_destroy(factory);
    }
    proj_destroy(source);
    proj_destroy(target);
    return list;
}

/* A formula goes on beyond its area of use, but a grid ends there. */
static bool serves(PJ_CONTEXT *context, const PJ *candidate, pk_box area) {
    pk_box use;
    if (!proj_coordoperation_is_instantiable(context, candidate))
        return false;
    if (proj_coordoperation_get_grid_used_count(context, candidate) == 0 ||
        !proj_get_area_of_use(context, candidate, &use.west, &use.south, &use.east, &use.north,
                              NULL))
        return true;
    bool spans = use.west <= use.east ? use.west <= area.west && area.east <= use.east
                                      : use.west <= area.west || area.east <= use.east;
    return spans && use.south <= area.south && area.north <= use.north;
}

static OGRCoordinateTransformationH open_way(void *from, void *to, const char *pipeline,
                                             bool is_reversed) {
    OGRCoordinateTransformationOptionsH options = OCTNewCoordinateTransformationOptions();
    if (pipeline)
        OCTCoordinateTransformationOptionsSetOperation(options, pipeline, is_reversed);
    OGRCoordinateTransformationH way = OCTNewCoordinateTransformationEx(from, to, options);
    OCTDestroyCoordinateTransformationOptions(options);
    return way;
}

static bool open_ways(pk_operation *operation, void *from, void *to, const char *pipeline) {
    pk_operation_close(operation);
    operation->forward = open_way(from, to, pipeline, false);
    operation->backward = open_way(to, from, pipeline, true);
    return operation->forward && operation->backward;
}

static bool open_best(pk_operation *operation, void *from, void *to, pk_box area) {
    PJ_CONTEXT *context = open_context();
    PJ_OBJ_LIST *list = list_operations(context, from, to, area);
    bool is_open = false;
    for (int i = 0; list && !is_open && i < proj_list_get_count(list); i++) {
        PJ *candidate = proj_list_get(context, list, i);
        const char *pipeline = candidate && serves(context, candidate, area)
                                   ? proj_as_proj_string(context, candidate, PJ_PROJ_5, NULL)
                                   : NULL;
        is_open = pipeline && open_ways(operation, from, to, pipeline);
        if (is_open && proj_get_name(candidate))
            (void)snprintf(operation->name, sizeof operation->name, "%s", proj_get_name(candidate));
        proj_destroy(candidate);
    }
    proj_list_destroy(list);
    proj_context_destroy(context);
    return is_open;
}

bool pk_operation_open(pk_operation *operation, void *from, void *to, pk_box area) {
    double epoch = OSRGetCoordinateEpoch(from);
    *operation = (pk_operation){.epoch = epoch > 0 ? epoch : OSRGetCoordinateEpoch(to)};
    OGRSpatialReferenceH flat[] = {pk_horizontal_system(from), pk_horizontal_system(to)};
    bool is_open = (area.west <= area.east && pk_datums_differ(from, to) &&
                    open_best(operation, flat[0], flat[1], area)) ||
                   open_ways(operation, flat[0], flat[1], NULL);
    OSRRelease(flat[0]);
    OSRRelease(flat[1]);
    return is_open;
}

void pk_operation_close(pk_operation *operation) {
    OCTDestroyCoordinateTransformation(operation->forward);
    OCTDestroyCoordinateTransformation(operation->backward);
    operation->forward = operation->backward = NULL;
}

bool pk_operation_apply(const pk_operation *operation, bool is_backward, pk_point *points,
                        size_t count) {
    enum { BATCH = 256 };
    bool all = true;
    for (size_t done = 0; done < count; done += BATCH) {
        double x[BATCH], y[BATCH], epochs[BATCH];
        int worked[BATCH];
        size_t size = count - done < BATCH ? count - done : BATCH;
        for (size_t i = 0; i < size; i++) {
            x[i] = points[done + i].x;
            y[i] = points[done + i].y;
            epochs[i] = operation->epoch;
            worked[i] = false;
        }
        OCTTransform4D(is_backward ? operation->backward : operation->forward, (int)size, x, y,
                       NULL, operation->epoch > 0 ? epochs : NULL, worked);
        for (size_t i = 0; i < size; i++) {
            bool has_image = worked[i] && fabs(x[i]) + fabs(y[i]) < PK_FARTHEST_COORDINATE;
            points[done + i] = has_image ? (pk_point){x[i], y[i]} : (pk_point){INFINITY, INFINITY};
            all = all && has_image;
        }
    }
    return all;
}

void *pk_vertical_system(void *system) {
    if (!system || !OSRIsCompound(system))
        return NULL;
    PJ_CONTEXT *context = open_context();
    PJ *whole = as_proj(context, system);
    PJ *part = whole ? proj_crs_get_sub_crs(context, whole, 1) : NULL;
    const char *text = part ? proj_as_wkt(context, part, PJ_WKT2_2019, NULL) : NULL;
    OGRSpatialReferenceH vertical = text ? OSRNewSpatialReference(text) : NULL;
    proj_destroy(part);
    proj_destroy(whole);
    proj_context_destroy(context);
    return vertical;
}
