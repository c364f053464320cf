#include "store/coordinates/destination.h"

#include <ogr_srs_api.h>
#include <string.h>

#include "geometry/globe.h"
#include "store/coordinates/heights.h"
#include "store/coordinates/system.h"

typedef struct planner {
    pk_destination *destination;
    const pk_source *source;
    pk_box area;
    void *here; /* the system that the stages so far lead to */
} planner;

pk_status pk_destination_open(pk_destination *destination, const char *text, pk_error *error) {
    PK_OR_RETURN(pk_system_parse(text, "--output-crs", &destination->system, error));
    void *system = destination->system;
    if (OSRIsProjected(system) || OSRIsGeographic(system) || OSRIsLocal(system))
        return PK_OK;
    return pk_fail(error, PK_BAD_USAGE,
                   "--output-crs: %s is neither a plane nor longitude and latitude",
                   pk_system_name(system));
}

/* Takes a point through the stages. False if it has no image. */
static bool follow(const pk_destination *destination, pk_point *point) {
    for (size_t i = 0; i < destination->stage_count; i++) {
        pk_stage stage = destination->stages[i];
        if (stage.enters ? !pk_transform_project(stage.transform, point, 1)
                         : !pk_transform_reaches_home(stage.transform, point))
            return false;
    }
    return true;
}

static void add_stage(planner *plan, const pk_crs_transform *transform, bool enters, void *to) {
    plan->destination->stages[plan->destination->stage_count++] = (pk_stage){transform, enters};
    plan->here = to;
}

/* Entering a plane and leaving one both know of the globe's cut, if the home is in degrees. */
static bool open_stage(planner *plan, void *to) {
    pk_destination *destination = plan->destination;
    pk_crs_transform *transform = &destination->transforms[destination->transform_count++];
    bool enters = !OSRIsGeographic(to);
    if (!pk_transform_open(transform, enters ? plan->here : to, enters ? to : plan->here,
                           pk_box_empty(), plan->area))
        return false;
    const pk_stage *last =
        destination->stage_count ? &destination->stages[destination->stage_count - 1] : NULL;
    if (enters && last && last->transform->is_globe)
        transform->home_west = last->transform->home_west;
    add_stage(plan, transform, enters, to);
    return true;
}

/* Whether the data may reach across the edge of the output's map, where it is to be cut. */
static bool straddles_edge(const planner *plan) {
    pk_extremes outer = pk_extremes_of(plan->source->layers.items, plan->source->layers.count);
    double edge = pk_central_meridian(plan->destination->system) - PK_HALF_TURN;
    double west = INFINITY, east = -INFINITY;
    for (size_t i = 0; outer.found && i < PK_COUNT(outer.points); i++)
        if (follow(plan->destination, &outer.points[i])) {
            west = pk_min(west, pk_longitude_within(outer.points[i].x, edge));
            east = pk_max(east, pk_longitude_within(outer.points[i].x, edge));
        }
    return east - west > PK_HALF_TURN;
}

static void pass_through_degrees_if_cut(planner *plan) {
    pk_destination *destination = plan->destination;
    planner before = *plan;
    size_t stage_count = destination->stage_count;
    destination->globe = OSRCloneGeogCS(destination->system);
    if (!destination->globe)
        return;
    OSRSetAxisMappingStrategy(destination->globe, OAMS_TRADITIONAL_GIS_ORDER);
    if (open_stage(plan, destination->globe) && straddles_edge(plan))
        return;
    *plan = before;
    destination->stage_count = stage_count;
}

/* All layers go the same way, so that their common vertices stay common. A plane that is no
 * layer's own is left as it was entered, since it may know nothing of datums. */
static bool find_stages(planner *plan) {
    const pk_source *source = plan->source;
    void *goal = plan->destination->system;
    if (pk_same_system(plan->here, goal))
        return true;
    const pk_crs_transform *homeward = NULL;
    bool plane_is_own = false;
    for (size_t i = 0; i < source->layers.count; i++) {
        const pk_crs_transform *own = source->layers.items[i].transform;
        if (own && pk_same_system(own->home, goal)) {
            add_stage(plan, own, false, goal);
            return true;
        }
        plane_is_own |= !own && source->layers.items[i].system;
        homeward = homeward ? homeward : own;
    }
    if (homeward && !plane_is_own)
        add_stage(plan, homeward, false, homeward->home);
    if (OSRIsProjected(goal) && OSRIsProjected(plan->here))
        pass_through_degrees_if_cut(plan);
    return open_stage(plan, goal);
}

static bool has_image(const pk_destination *destination, const pk_stored_shape *shape) {
    for (size_t p = 0; p < shape->path_count; p++)
        for (size_t i = 0; i < shape->paths[p].line.count; i++)
            if (!follow(destination, (pk_point[]){shape->paths[p].line.points[i]}))
                return false;
    return true;
}

static pk_status check_layer(const pk_destination *destination, const pk_source_layer *layer,
                             pk_monitor *monitor, pk_error *error) {
    for (size_t k = 0; destination->stage_count && k < layer->records.count; k++)
        if (!has_image(destination, &layer->records.items[k].shape))
            return pk_fail(error, PK_BAD_INPUT,
                           "%s: layer '%s', feature %lld lies outside %s; choose another "
                           "--output-crs",
                           layer->input, layer->name, (long long)layer->records.items[k].fid,
                           monitor->job->output_crs);
    return pk_check_heights(layer, destination->system, monitor, error);
}

pk_status pk_destination_plan(pk_destination *destination, const pk_source *source, pk_box area,
                              pk_monitor *monitor, pk_error *error) {
    const char *name = monitor->job->output_crs;
    if (!source->system && source->layers.count)
        return pk_fail(error, PK_BAD_INPUT,
                       "%s: layer '%s' has no coordinate system, so it cannot be written in %s; "
                       "name its own with --source-crs",
                       source->layers.items->input, source->layers.items->name, name);
    if (source->system && !find_stages(&(planner){destination, source, area, source->system}))
        return pk_fail(error, PK_BAD_USAGE, "--output-crs: PROJ knows no way from %s to %s: %s",
                       pk_system_name(source->system), name, pk_gdal_message());
    for (size_t i = 0; i < source->layers.count; i++)
        PK_OR_RETURN(check_layer(destination, &source->layers.items[i], monitor, error));
    return PK_OK;
}

void pk_destination_close(pk_destination *destination) {
    for (size_t i = 0; i < destination->transform_count; i++)
        pk_transform_close(&destination->transforms[i]);
    if (destination->globe)
        OSRRelease(destination->globe);
    if (destination->system)
        OSRRelease(destination->system);
    *destination = (pk_destination){0};
}

void *pk_written_system(const pk_source *source, const pk_source_layer *layer) {
    if (source->destination)
        return pk_with_heights_of(source->destination->system, layer);
    if (layer->system)
        return OSRClone(layer->system);
    return source->system ? pk_horizontal_system(source->system) : NULL;
}

typedef PK_LIST(pk_stored_shape *) shape_list;

static size_t deliver_to(pk_arena *arena, const pk_destination *destination, shape_list all,
                         double tolerance_metres) {
    for (size_t i = 0; i < destination->stage_count; i++) {
        /* A copy, since entering fills its tables, and the sheets of a series share the original.
         */
        pk_crs_transform transform = *destination->stages[i].transform;
        double share = tolerance_metres / (double)destination->stage_count;
        size_t done = all.count;
        if (destination->stages[i].enters)
            done = pk_transform_enter(arena, &transform, all.items, all.count, share, NULL);
        else
            pk_transform_leave(arena, &transform, all.items, all.count, share);
        if (done < all.count)
            return done;
    }
    return all.count;
}

static bool is_first_with_transform(const pk_source *source, size_t layer) {
    size_t first = 0;
    while (source->layers.items[first].transform != source->layers.items[layer].transform)
        first++;
    return first == layer && source->layers.items[layer].transform;
}

size_t pk_deliver_shapes(pk_arena *arena, const pk_source *source, const pk_dataset *map,
                         pk_stored_shape *shapes) {
    double tolerance_metres =
        PK_HOMEWARD_TOLERANCE_MM * source->ground_per_mm * source->metres_per_unit;
    shape_list list = {0};
    if (source->destination) {
        for (size_t f = 0; f < map->feature_count; f++)
            PK_PUSH(arena, list, &shapes[f]);
        return deliver_to(arena, source->destination, list, tolerance_metres);
    }
    for (size_t i = 0; i < source->layers.count; i++) {
        const pk_crs_transform *transform = source->layers.items[i].transform;
        if (!is_first_with_transform(source, i))
            continue;
        list.count = 0;
        for (size_t f = 0; f < map->feature_count; f++)
            if (source->layers.items[map->features[f].layer].transform == transform)
                PK_PUSH(arena, list, &shapes[f]);
        pk_transform_leave(arena, transform, list.items, list.count, tolerance_metres);
    }
    return map->feature_count;
}

bool pk_leaves_plane(const pk_source *source) {
    bool leaves = source->destination && source->destination->stage_count;
    for (size_t i = 0; !source->destination && i < source->layers.count; i++)
        leaves |= source->layers.items[i].transform != NULL;
    return leaves;
}

static const char *with_shift(pk_arena *arena, const char *list,
                              const pk_crs_transform *transform) {
    const char *name = transform ? transform->operation.name : "";
    if (!*name || (list && strstr(list, name)))
        return list;
    return pk_arena_printf(arena, "%s%s%s", list ? list : "", list ? "; " : "", name);
}

const char *pk_datum_shifts(pk_arena *arena, const pk_source *source) {
    const char *list = NULL;
    for (size_t i = 0; i < source->layers.count; i++)
        list = with_shift(arena, list, source->layers.items[i].transform);
    for (size_t i = 0; source->destination && i < source->destination->stage_count; i++)
        list = with_shift(arena, list, source->destination->stages[i].transform);
    return list;
}
