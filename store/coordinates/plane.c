#include "store/coordinates/plane.h"

#include <ogr_srs_api.h>
#include <string.h>

#include "geometry/seam.h"
#include "store/coordinates/destination.h"
#include "store/coordinates/system.h"
#include "store/tiles/mercator.h"

/* Past this, a millimetre on the map no longer means what the rules say. */
static const double MOST_SCALE_ERROR = 0.02;
/* How closely edges follow their bent course in the plane. It cannot depend on the scale, since
 * the sheets of a series share one reading: a millionth is 0.001 mm on a sheet a metre wide. */
static const double TOLERANCE_OF_EXTENT = 1e-6, LEAST_TOLERANCE_METRES = 0.05;

typedef struct pk_systems {
    void *plane, *assigned;       /* owned, or NULL */
    void **homes;                 /* for each layer; NULL where it is taken to be in the plane */
    pk_crs_transform *transforms; /* at most one for each layer */
    size_t transform_count;
    double tolerance_metres;
    pk_box *extents; /* of each layer at home */
    size_t layer_count;
    pk_destination destination;
} pk_systems;

/* World data often oversteps its limits by a rounding error. True of an empty box. */
static bool could_be_angles(pk_box box, double degrees_per_unit) {
    return pk_max(-box.west, box.east) * degrees_per_unit < 361 &&
           pk_max(-box.south, box.north) * degrees_per_unit < 91;
}

/* GeoJSON without a system claims degrees, whatever its numbers are. */
static bool is_credible(void *system, const pk_source_layer *layer) {
    return system && (!OSRIsGeographic(system) ||
                      could_be_angles(pk_layers_box(layer, 1), pk_degrees_per_unit(system)));
}

static pk_systems *begin(pk_source *source, pk_arena *arena) {
    /* Grids are never fetched: a map must not depend on the network. */
    if (OSRGetPROJEnableNetwork())
        OSRSetPROJEnableNetwork(false);
    pk_systems *systems = source->systems = PK_ZEROED(arena, pk_systems, 1);
    systems->homes = PK_ZEROED(arena, void *, source->layers.count);
    systems->transforms = PK_NEW(arena, pk_crs_transform, source->layers.count);
    systems->extents = PK_NEW(arena, pk_box, source->layers.count);
    systems->layer_count = source->layers.count;
    for (size_t i = 0; i < source->layers.count; i++)
        systems->homes[i] = pk_declared_system(&source->layers.items[i]);
    return systems;
}

static void swap_axes(const pk_source_layer *layer) {
    for (size_t k = 0; k < layer->records.count; k++)
        for (size_t p = 0; p < layer->records.items[k].shape.path_count; p++) {
            pk_line line = layer->records.items[k].shape.paths[p].line;
            for (size_t i = 0; i < line.count; i++)
                line.points[i] = (pk_point){line.points[i].y, line.points[i].x};
        }
}

/* Gives --source-crs to the layers that lack a credible system or, if none does, to all. */
static pk_status assign_system(pk_source *source, pk_monitor *monitor, pk_error *error) {
    pk_systems *systems = source->systems;
    const char *text = monitor->job->source_crs;
    pk_status status = pk_system_parse(text, "--source-crs", &systems->assigned, error);
    bool all_have_one = true;
    for (size_t i = 0; i < source->layers.count; i++)
        all_have_one &= is_credible(systems->homes[i], &source->layers.items[i]);
    for (size_t i = 0; !status && i < source->layers.count; i++) {
        const pk_source_layer *layer = &source->layers.items[i];
        if (!all_have_one && is_credible(systems->homes[i], layer))
            continue;
        if (all_have_one && !pk_same_system(systems->homes[i], systems->assigned))
            pk_warn(monitor, "%s: layer '%s' claims to be in %s, but is read as --source-crs says",
                    layer->input, layer->name, pk_system_name(systems->homes[i]));
        systems->homes[i] = systems->assigned;
        if (strstr(text, "+axis=neu"))
            swap_axes(layer);
    }
    return status;
}

/* The layer must have one. */
static long long first_beyond_globe(const pk_source_layer *layer, void *system) {
    pk_source_layer single = *layer;
    single.records.count = 1;
    while (is_credible(system, &single))
        single.records.items++;
    return single.records.items->fid;
}

static pk_status check_home(const pk_source_layer *layer, void *home, pk_error *error) {
    if (home && !OSRIsProjected(home) && !OSRIsLocal(home) && !OSRIsGeographic(home))
        return pk_fail(error, PK_BAD_INPUT,
                       "%s: layer '%s' is in %s, which is neither a plane nor longitude and "
                       "latitude; convert it first (ogr2ogr -t_srs)",
                       layer->input, layer->name, pk_system_name(home));
    if (is_credible(home, layer))
        return PK_OK;
    pk_box box = pk_layers_box(layer, 1);
    if (!home && box.west <= box.east && could_be_angles(box, 1))
        return pk_fail(error, PK_BAD_INPUT,
                       "%s: layer '%s' has no coordinate system, and its numbers could be degrees; "
                       "name it with --source-crs, such as EPSG:4326",
                       layer->input, layer->name);
    if (!home)
        return PK_OK;
    pk_box swapped = {.west = box.south, .east = box.north, .south = box.west, .north = box.east};
    return pk_fail(error, PK_BAD_INPUT,
                   "%s: layer '%s' claims to be in degrees (%s), but its numbers cannot be, as in "
                   "feature %lld; %s",
                   layer->input, layer->name, pk_system_name(home), first_beyond_globe(layer, home),
                   could_be_angles(swapped, 1) ? "if latitude comes first, give --source-crs "
                                                 "'+proj=longlat +datum=WGS84 +axis=neu'"
                                               : "name its true system with --source-crs");
}

static pk_status take_given_plane(pk_source *source, const char *text, pk_error *error) {
    pk_status status = pk_system_parse(text, "--crs", &source->systems->plane, error);
    source->system = source->systems->plane;
    if (status || OSRIsProjected(source->system) || OSRIsLocal(source->system))
        return status;
    return pk_fail(error, PK_BAD_USAGE,
                   "--crs: %s is not a projection, so no scale holds in it; to say what the input "
                   "is in, use --source-crs",
                   pk_system_name(source->system));
}

/* The first projected system among the layers, or else one that is fitted to them. */
static pk_status choose_plane(pk_source *source, pk_monitor *monitor, bool *keeps_area,
                              pk_error *error) {
    pk_systems *systems = source->systems;
    void *globe = NULL;
    for (size_t i = 0; i < source->layers.count; i++) {
        void *home = systems->homes[i];
        if (home && !OSRIsGeographic(home)) {
            source->system = home;
            return PK_OK;
        }
        globe = globe ? globe : home;
    }
    if (!globe)
        return PK_OK;
    for (size_t i = 0; i < source->layers.count; i++)
        if (!systems->homes[i] && pk_extremes_of(&source->layers.items[i], 1).found)
            return pk_fail(error, PK_BAD_INPUT,
                           "%s: layer '%s' has no coordinate system, and is not in degrees as the "
                           "others are; name it with --source-crs",
                           source->layers.items[i].input, source->layers.items[i].name);
    bool is_conformal = false;
    source->system = systems->plane = pk_fit_plane(source, systems->homes, globe, &is_conformal);
    if (!source->system)
        return pk_fail(error, PK_BAD_INPUT, "no projection can be fitted to %s (%s); give --crs",
                       pk_system_name(globe), pk_gdal_message());
    *keeps_area = !is_conformal;
    pk_warn(
        monitor,
        "longitude and latitude are worked in %s, which keeps %s%s; --crs chooses another plane",
        pk_system_name(source->system), is_conformal ? "shapes" : "areas",
        monitor->job->output_crs ? "" : ", and are written back in degrees");
    return PK_OK;
}

/* What the source covers, in degrees, if a datum shift between two systems is to be chosen. It is
 * the same for every choice, so that all agree. */
static pk_box area_for(const pk_source *source, void *from, void *to) {
    const pk_systems *systems = source->systems;
    pk_box area = pk_box_empty();
    if (!systems || source->reads_as_first_release || (from && !pk_datums_differ(from, to)))
        return area;
    for (size_t i = 0; i < systems->layer_count; i++) {
        pk_box extent = systems->extents[i];
        while (i + 1 < systems->layer_count && systems->homes[i] && systems->homes[i + 1] &&
               pk_same_system(systems->homes[i], systems->homes[i + 1]))
            extent = pk_box_union(extent, systems->extents[++i]);
        void *home = systems->homes[i] ? systems->homes[i] : source->system;
        area = pk_box_union(area, pk_area_in_degrees(home, extent));
    }
    return area;
}

/* Layers in one system share a transform, so that the edges they share stay shared. */
static pk_status open_transform(pk_source *source, size_t first, pk_box area, pk_box *extent,
                                pk_error *error) {
    pk_systems *systems = source->systems;
    pk_source_layer *layers = source->layers.items;
    pk_crs_transform *transform = &systems->transforms[systems->transform_count++];
    *extent = pk_box_empty();
    for (size_t i = first; i < source->layers.count; i++)
        if (systems->homes[i] && !layers[i].transform &&
            pk_same_system(systems->homes[i], systems->homes[first])) {
            layers[i].transform = transform;
            *extent = pk_box_union(*extent, systems->extents[i]);
        }
    if (!pk_transform_open(transform, systems->homes[first], source->system, *extent, area))
        return pk_fail(error, PK_BAD_INPUT, "%s: layer '%s' cannot be brought from %s into %s: %s",
                       layers[first].input, layers[first].name, pk_system_name(transform->home),
                       pk_system_name(source->system), pk_gdal_message());
    transform->refines_inverse &= !source->reads_as_first_release;
    return PK_OK;
}

static pk_status enter_layers(pk_source *source, pk_crs_transform *transform, pk_arena *arena,
                              pk_error *error) {
    PK_LIST(pk_stored_shape *) shapes = {0};
    for (size_t i = 0; i < source->layers.count; i++) {
        const pk_source_layer *layer = &source->layers.items[i];
        for (size_t k = 0; layer->transform == transform && k < layer->records.count; k++)
            PK_PUSH(arena, shapes, &layer->records.items[k].shape);
    }
    if (transform->is_globe && !source->reads_as_first_release) {
        PK_SCRATCH_SCOPE(arena);
        pk_close_seam(arena, pk_features_of_shapes(arena, shapes.items, shapes.count), shapes.count,
                      transform->home_west);
    }
    size_t failed = pk_transform_enter(arena, transform, shapes.items, shapes.count,
                                       source->systems->tolerance_metres, source->frame);
    for (size_t i = 0; i < source->layers.count; i++) {
        const pk_source_layer *layer = &source->layers.items[i];
        size_t count = layer->transform == transform ? layer->records.count : 0;
        if (failed < count)
            return pk_fail(error, PK_BAD_INPUT,
                           "%s: layer '%s', feature %lld cannot be brought from %s into %s; choose "
                           "another plane with --crs, or correct the system with --source-crs",
                           layer->input, layer->name, (long long)layer->records.items[failed].fid,
                           pk_system_name(transform->home), pk_system_name(source->system));
        failed -= count;
    }
    return PK_OK;
}

/* The area of `leader`, which may be `source` itself, chooses among datum shifts. */
static pk_status enter_plane(pk_source *source, const pk_source *leader, pk_arena *arena,
                             pk_error *error) {
    pk_systems *systems = source->systems;
    bool has_tolerance = systems->tolerance_metres > 0;
    for (size_t i = 0; i < source->layers.count; i++) {
        source->layers.items[i].system = systems->homes[i];
        systems->extents[i] = pk_layers_box(&source->layers.items[i], 1);
    }
    for (size_t i = 0; i < source->layers.count; i++) {
        if (!systems->homes[i] || source->layers.items[i].transform ||
            pk_same_system(systems->homes[i], source->system))
            continue;
        pk_box box, area = area_for(leader, systems->homes[i], source->system);
        PK_OR_RETURN(open_transform(source, i, area, &box, error));
        pk_crs_transform *transform = &systems->transforms[systems->transform_count - 1];
        double extent = pk_max(box.east - box.west, box.north - box.south) * transform->home_metres;
        if (!has_tolerance)
            systems->tolerance_metres =
                pk_max(TOLERANCE_OF_EXTENT * extent, LEAST_TOLERANCE_METRES);
        if (!source->frame)
            source->frame = PK_ZEROED(arena, pk_point_table, 1);
        PK_OR_RETURN(enter_layers(source, transform, arena, error));
    }
    return PK_OK;
}

static void warn_of_homes(const pk_source *source, pk_monitor *monitor) {
    const char *plane = source->system ? pk_system_name(source->system) : "metres";
    for (size_t i = 0; i < source->layers.count; i++) {
        const pk_source_layer *layer = &source->layers.items[i];
        if (!source->systems->homes[i])
            pk_warn(monitor, "%s: layer '%s' has no coordinate system; assuming %s", layer->input,
                    layer->name, plane);
        else if (layer->transform && !source->systems->plane && !monitor->job->output_crs)
            pk_warn(monitor, "%s: layer '%s' is worked in %s, and written back in %s", layer->input,
                    layer->name, plane, pk_system_name(layer->system));
    }
}

pk_status pk_plane_settle(pk_source *source, pk_monitor *monitor, pk_error *error) {
    const pk_job *job = monitor->job;
    pk_systems *systems = begin(source, monitor->arena);
    bool keeps_area = false;
    if (job->output_crs)
        PK_OR_RETURN(pk_destination_open(&systems->destination, job->output_crs, error));
    if (job->source_crs)
        PK_OR_RETURN(assign_system(source, monitor, error));
    for (size_t i = 0; i < source->layers.count; i++)
        PK_OR_RETURN(check_home(&source->layers.items[i], systems->homes[i], error));
    for (size_t i = 0; source->is_for_web && i < source->layers.count; i++)
        PK_OR_RETURN(pk_mercator_check_home(&source->layers.items[i], systems->homes[i], error));
    PK_OR_RETURN(job->crs ? take_given_plane(source, job->crs, error)
                          : choose_plane(source, monitor, &keeps_area, error));
    PK_OR_RETURN(enter_plane(source, source, monitor->arena, error));
    if (job->output_crs) {
        pk_box area = source->system ? area_for(source, NULL, NULL) : pk_box_empty();
        PK_OR_RETURN(pk_destination_plan(&systems->destination, source, area, monitor, error));
        source->destination = &systems->destination;
    }
    warn_of_homes(source, monitor);
    source->metres_per_unit = source->system ? OSRGetLinearUnits(source->system, NULL) : 1;
    double factor = source->system && !keeps_area ? pk_worst_scale_factor(source) : 1;
    if (fabs(factor - 1) > MOST_SCALE_ERROR && !source->is_for_web)
        pk_warn(monitor,
                "the scale factor of %s reaches %.3f in this data: the scale holds in that plane, "
                "and is off by %.0f%% on the ground; --crs chooses another",
                pk_system_name(source->system), factor, 100 * fabs(factor - 1));
    return PK_OK;
}

/* A layer without a coordinate system is taken to be in that of the source's first layer. */
static pk_status find_home(const pk_source *source, const pk_source_layer *layer, void **home,
                           pk_monitor *monitor, pk_error *error) {
    const pk_crs_transform *first = source->layers.count ? source->layers.items->transform : NULL;
    void *likely = first ? first->home : source->system;
    bool is_empty = !pk_extremes_of(layer, 1).found;
    if (is_empty && (!*home || !source->system)) {
        *home = likely;
    } else if (!is_credible(*home, layer)) {
        if (likely)
            pk_warn(
                monitor, "%s: layer '%s' %s; assuming the source's, %s", layer->input, layer->name,
                *home ? "is not in the degrees that its system claims" : "has no coordinate system",
                pk_system_name(likely));
        *home = likely;
        return likely ? check_home(layer, likely, error) : PK_OK;
    } else if (!source->system) {
        if (OSRIsGeographic(*home))
            return pk_fail(error, PK_BAD_INPUT,
                           "%s: layer '%s' cannot be brought from %s into the source's coordinate "
                           "system (it has none); name that with --source-crs",
                           layer->input, layer->name, pk_system_name(*home));
        *home = NULL;
    } else if (!is_empty && !pk_same_system(*home, likely) &&
               !pk_same_system(*home, source->system)) {
        pk_warn(monitor, "%s: layer '%s' is in %s, and is judged in %s", layer->input, layer->name,
                pk_system_name(*home), pk_system_name(source->system));
    }
    return PK_OK;
}

pk_status pk_plane_adopt(const pk_source *source, pk_source *other, pk_monitor *monitor,
                         pk_error *error) {
    pk_systems *systems = begin(other, monitor->arena);
    other->system = source->system;
    other->metres_per_unit = source->metres_per_unit;
    other->ground_per_mm = source->ground_per_mm;
    other->frame = source->frame;
    /* Twice the output's tolerance, so that a map of our own gains no vertices when audited. */
    systems->tolerance_metres =
        2 * PK_HOMEWARD_TOLERANCE_MM * source->ground_per_mm * source->metres_per_unit;
    pk_status status = PK_OK;
    for (size_t i = 0; !status && i < other->layers.count; i++) {
        other->layers.items[i].transform = NULL;
        status = find_home(source, &other->layers.items[i], &systems->homes[i], monitor, error);
    }
    return status ? status : enter_plane(other, source, monitor->arena, error);
}

void pk_plane_release(pk_source *source) {
    pk_systems *systems = source->systems;
    if (!systems)
        return;
    for (size_t i = 0; i < systems->transform_count; i++)
        pk_transform_close(&systems->transforms[i]);
    pk_destination_close(&systems->destination);
    if (systems->plane)
        OSRRelease(systems->plane);
    if (systems->assigned)
        OSRRelease(systems->assigned);
    source->systems = NULL;
}
