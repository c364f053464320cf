/* From a layer's own system into the plane. */
#include "geometry/bending.h"
#include "geometry/globe.h"
#include "store/coordinates/transform.h"

/* Longer edges are split, so that it is clear which way round the globe they run. */
static const double LONGEST_DEGREES = 10;

typedef struct entry {
    pk_arena *arena;
    pk_crs_transform *transform;
    double tolerance_metres;
    pk_point_table *frame;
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

static bool gather(entry *e, pk_feature *feature) {
    const pk_crs_transform *transform = e->transform;
    for (size_t p = 0; transform->is_globe && p < feature->path_count; p++)
        snap_to_rim(transform, feature->paths[p].line);
    if (!remember(e, feature))
        return false;
    if (transform->is_globe &&
        pk_globe_cut(e->arena, feature,
                     transform->is_torn ? transform->plane_west : transform->home_west,
                     transform->home_west))
        remember(e, feature);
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

static void append(pk_arena *arena, pk_double_list *list, double *const *values, size_t path,
                   size_t vertex, double share) {
    if (values)
        PK_PUSH(
            arena, *list,
            pk_value_between(values[path][vertex ? vertex - 1 : 0], values[path][vertex], share));
}

/* An edge that leaps across the window gets a vertex on each side of the cut, so that the two
 * halves of it lie where they are drawn. */
static void part_leaps(entry *e, pk_stored_shape *shape, size_t p) {
    pk_line line = shape->paths[p].line;
    pk_point_list points = {0};
    pk_double_list z = {0}, m = {0};
    for (size_t i = 0; i < line.count; i++) {
        int leap = i ? pk_globe_leap(line, i) : 0;
        pk_point from = line.points[i ? i - 1 : 0], to = line.points[i];
        double cut = e->transform->home_west + (leap > 0 ? PK_TURN : 0);
        double span = to.x + PK_TURN * leap - from.x, share = span == 0 ? 0 : (cut - from.x) / span;
        for (int side = 0; leap && share >= 0 && share <= 1 && side < 2; side++) {
            PK_PUSH(e->arena, points,
                    (pk_point){cut - PK_TURN * leap * side, from.y + share * (to.y - from.y)});
            append(e->arena, &z, shape->z, p, i, share);
            append(e->arena, &m, shape->m, p, i, share);
        }
        PK_PUSH(e->arena, points, to);
        append(e->arena, &z, shape->z, p, i, 1);
        append(e->arena, &m, shape->m, p, i, 1);
    }
    shape->paths[p].line = (pk_line){points.items, points.count, line.closed};
    if (shape->z)
        shape->z[p] = z.items;
    if (shape->m)
        shape->m[p] = m.items;
}

/* Healed longitudes may lie a turn too far east. */
static pk_stored_shape with_heights(entry *e, pk_stored_shape source, const pk_feature *feature) {
    if ((!source.z && !source.m) || !e->transform->is_globe)
        return pk_shape_redrawn(e->arena, source, feature->paths, feature->path_count, 0);
    source.paths = PK_COPY(e->arena, pk_path, source.paths, source.path_count);
    source.z = source.z ? PK_COPY(e->arena, double *, source.z, source.path_count) : NULL;
    source.m = source.m ? PK_COPY(e->arena, double *, source.m, source.path_count) : NULL;
    for (size_t p = 0; p < source.path_count; p++)
        part_leaps(e, &source, p);
    pk_path *paths = PK_COPY(e->arena, pk_path, feature->paths, feature->path_count);
    for (size_t p = 0; p < feature->path_count; p++) {
        pk_line line = paths[p].line = pk_line_copy(e->arena, paths[p].line);
        for (size_t i = 0; i < line.count; i++)
            line.points[i].x = pk_longitude_within(line.points[i].x, e->transform->home_west);
    }
    pk_stored_shape shape = pk_shape_redrawn(e->arena, source, paths, feature->path_count, 0);
    shape.paths = feature->paths;
    return shape;
}

static bool deliver(entry *e, pk_feature *feature, pk_stored_shape *shape) {
    const pk_crs_transform *transform = e->transform;
    if (transform->is_globe && !transform->is_torn)
        pk_globe_heal(e->arena, feature, transform->home_west);
    *shape = with_heights(e, *shape, feature);
    for (size_t p = 0; p < feature->path_count; p++) {
        pk_line line = feature->paths[p].line;
        if (!project_line(e, line))
            return false;
        remember_line(e, line);
        if (e->frame && transform->is_globe && line.count > 1)
            mark_frame(e, line);
        take_images(e, shape, p);
    }
    return true;
}

size_t pk_transform_enter(pk_arena *arena, pk_crs_transform *transform,
                          pk_stored_shape *const *shapes, size_t count, double tolerance_metres,
                          pk_point_table *frame) {
    entry e = {.arena = arena,
               .transform = transform,
               .tolerance_metres = tolerance_metres,
               .frame = frame};
    pk_feature *features = pk_features_of_shapes(arena, shapes, count);
    for (size_t f = 0; f < count; f++)
        if (!gather(&e, &features[f]))
            return f;
    transform->own_count = transform->origins.count;
    pk_prepare_to_bend(arena, features, count,
                       &(pk_bending){strain, &e, tolerance_metres / transform->home_metres,
                                     transform->home_metres});
    for (size_t f = 0; f < count; f++)
        if (!deliver(&e, &features[f], shapes[f]))
            return f;
    return count;
}
