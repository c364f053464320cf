/* From a layer's own system into the plane. */
#include "geometry/bending.h"
#include "geometry/globe.h"
#include "store/coordinates/system.h"
#include "store/coordinates/transform.h"

/* Longer edges are split, so that it is clear which way round the globe they run. */
static const double LONGEST_DEGREES = 10;

typedef struct entry {
    pk_arena *arena;
    pk_crs_transform *transform;
    double tolerance_metres;
    pk_point_table *frame;
    PK_LIST(pk_feature) features;
    PK_LIST(pk_record *) records;
    pk_point_list images;
} entry;

static double strain(const void *context, pk_point from, pk_point to) {
    const entry *e = context;
    const pk_crs_transform *transform = e->transform;
    if (transform->is_globe && fabs(to.x - from.x) > LONGEST_DEGREES)
        return INFINITY;
    if (pk_most_bend(pk_distance(from, to) * transform->home_metres) < e->tolerance_metres)
        return 0;
    /* The probe is off the middle, where an S-shaped edge would seem straight. */
    pk_point probes[] = {from, to, pk_lerp(from, to, 0.4)};
    if (!pk_transform_project(transform, probes, PK_COUNT(probes)))
        return 0;
    return sqrt(pk_edge_distance_squared(probes[2], probes[0], probes[1])) *
           transform->plane_metres / e->tolerance_metres;
}

/* World data often oversteps its limits by a rounding error. */
static void snap_to_rim(const pk_crs_transform *transform, pk_line line) {
    const double slack = 1e-6;
    for (pk_point *place = line.points; place < line.points + line.count; place++) {
        double beyond = remainder(place->x - transform->home_west, PK_TURN);
        if (fabs(beyond) < slack)
            place->x = round(place->x);
        place->y = pk_clamp(place->y, -PK_POLE, PK_POLE);
    }
}

static bool project_line(entry *e, pk_line line) {
    e->images.count = 0;
    pk_points_append(e->arena, &e->images, line.points, line.count);
    return pk_transform_project(e->transform, e->images.items, line.count);
}

static void remember_line(entry *e, pk_line line) {
    for (size_t i = 0; i < line.count; i++)
        if (pk_point_table_add(e->arena, &e->transform->vertices, e->images.items[i]))
            PK_PUSH(e->arena, e->transform->origins, line.points[i]);
}

static bool remember(entry *e, const pk_feature *feature) {
    for (size_t p = 0; p < feature->path_count; p++) {
        if (!project_line(e, feature->paths[p].line))
            return false;
        remember_line(e, feature->paths[p].line);
    }
    return true;
}

static bool gather(entry *e, pk_record *record) {
    const pk_crs_transform *transform = e->transform;
    pk_feature feature = {.paths = record->shape.paths, .path_count = record->shape.path_count};
    for (size_t p = 0; transform->is_globe && p < feature.path_count; p++)
        snap_to_rim(transform, feature.paths[p].line);
    if (!remember(e, &feature))
        return false;
    if (transform->is_globe &&
        pk_globe_cut(e->arena, &feature,
                     transform->is_torn ? transform->plane_west : transform->home_west,
                     transform->home_west))
        remember(e, &feature);
    PK_PUSH(e->arena, e->features, feature);
    PK_PUSH(e->arena, e->records, record);
    return true;
}

static bool is_on_cut(const pk_crs_transform *transform, pk_point place) {
    return pk_is_on_meridian(place, transform->home_west) ||
           (transform->is_torn && pk_is_on_meridian(place, transform->plane_west));
}

static bool runs_along_rim(const pk_crs_transform *transform, pk_point from, pk_point to) {
    if (pk_is_polar(from) && pk_is_polar(to))
        return true;
    return from.x == to.x && is_on_cut(transform, from);
}

static void mark_frame(entry *e, pk_line line) {
    for (size_t i = 0; i < line.count; i++) {
        bool is_end = i == 0 || i + 1 == line.count;
        if ((i > 0 && runs_along_rim(e->transform, line.points[i - 1], line.points[i])) ||
            (i + 1 < line.count &&
             runs_along_rim(e->transform, line.points[i], line.points[i + 1])) ||
            (is_end && !line.closed && is_on_cut(e->transform, line.points[i])))
            pk_point_table_add(e->arena, e->frame, e->images.items[i]);
    }
}

/* Vertices that the plane makes one, as at a pole, are kept once. */
static void take_images(entry *e, pk_stored_shape *shape, size_t p) {
    pk_line *line = &shape->paths[p].line;
    pk_point *points = PK_NEW(e->arena, pk_point, line->count);
    size_t kept = 0;
    for (size_t i = 0; i < line->count; i++) {
        pk_point image = e->images.items[i];
        if (kept && pk_same(image, points[kept - 1]))
            continue;
        if (kept)
            pk_point_table_add(e->arena, &e->transform->edges,
                               pk_edge_key(points[kept - 1], image));
        if (shape->z)
            shape->z[p][kept] = shape->z[p][i];
        if (shape->m)
            shape->m[p][kept] = shape->m[p][i];
        points[kept++] = image;
    }
    *line = (pk_line){points, kept, kept > 1 && pk_same(points[0], points[kept - 1])};
}

/* Healed longitudes may lie a turn too far east. */
static pk_stored_shape with_heights(entry *e, pk_stored_shape source, const pk_feature *feature) {
    if (!source.z && !source.m)
        return pk_shape_redrawn(e->arena, source, feature->paths, feature->path_count);
    pk_path *paths = PK_COPY(e->arena, pk_path, feature->paths, feature->path_count);
    for (size_t p = 0; e->transform->is_globe && p < feature->path_count; p++) {
        pk_line line = paths[p].line = pk_line_copy(e->arena, paths[p].line);
        for (size_t i = 0; i < line.count; i++)
            line.points[i].x = pk_longitude_within(line.points[i].x, e->transform->home_west);
    }
    pk_stored_shape shape = pk_shape_redrawn(e->arena, source, paths, feature->path_count);
    shape.paths = feature->paths;
    return shape;
}

static bool deliver(entry *e, pk_feature *feature, pk_record *record) {
    const pk_crs_transform *transform = e->transform;
    if (transform->is_globe && !transform->is_torn)
        pk_globe_heal(e->arena, feature, transform->home_west);
    record->shape = with_heights(e, record->shape, feature);
    for (size_t p = 0; p < feature->path_count; p++) {
        pk_line line = feature->paths[p].line;
        if (!project_line(e, line))
            return false;
        remember_line(e, line);
        if (transform->is_globe && line.count > 1)
            mark_frame(e, line);
        take_images(e, &record->shape, p);
    }
    return true;
}

static pk_status refuse(const pk_source *source, const pk_source_layer *layer,
                        const pk_record *record, pk_error *error) {
    return pk_fail(error, PK_BAD_INPUT,
                   "%s: layer '%s', feature %lld cannot be brought from %s into %s; choose another "
                   "plane with --crs, or correct the system with --source-crs",
                   layer->input, layer->name, (long long)record->fid,
                   pk_system_name(layer->transform->home), pk_system_name(source->system));
}

pk_status pk_transform_enter(pk_arena *arena, pk_crs_transform *transform, pk_source *source,
                             double tolerance_metres, pk_point_table *frame, pk_error *error) {
    entry e = {.arena = arena,
               .transform = transform,
               .tolerance_metres = tolerance_metres,
               .frame = frame};
    for (size_t i = 0; i < source->layers.count; i++) {
        const pk_source_layer *layer = &source->layers.items[i];
        for (size_t k = 0; layer->transform == transform && k < layer->records.count; k++) {
            if (!gather(&e, &layer->records.items[k]))
                return refuse(source, layer, &layer->records.items[k], error);
            e.features.items[e.features.count - 1].layer = (uint32_t)i;
        }
    }
    transform->own_count = transform->origins.count;
    pk_prepare_to_bend(arena, e.features.items, e.features.count,
                       &(pk_bending){strain, &e, tolerance_metres / transform->home_metres,
                                     transform->home_metres});
    for (size_t f = 0; f < e.features.count; f++)
        if (!deliver(&e, &e.features.items[f], e.records.items[f]))
            return refuse(source, &source->layers.items[e.features.items[f].layer],
                          e.records.items[f], error);
    return PK_OK;
}
