/* From the plane back into each layer's own system. */
#include "geometry/bending.h"
#include "geometry/globe.h"
#include "store/coordinates/transform.h"

typedef struct departure {
    pk_arena *arena;
    const pk_crs_transform *transform;
    double tolerance; /* in the plane */
} departure;

static bool is_untouched(const pk_crs_transform *transform, pk_point from, pk_point to) {
    return pk_point_table_holds(&transform->edges, pk_edge_key(from, to));
}

static double strain(const void *context, pk_point from, pk_point to) {
    const departure *d = context;
    if (is_untouched(d->transform, from, to))
        return -1;
    pk_point start = pk_transform_unproject(d->transform, from);
    pk_point end = pk_transform_unproject(d->transform, to);
    if (d->transform->is_globe) {
        start.x = fabs(start.y) == PK_POLE ? end.x : start.x;
        end.x = fabs(end.y) == PK_POLE ? start.x : start.x + remainder(end.x - start.x, PK_TURN);
    }
    pk_point probe = pk_lerp(start, end, 0.4);
    pk_transform_project(d->transform, &probe, 1);
    double bend = sqrt(pk_edge_distance_squared(probe, from, to));
    /* An edge that has strayed off the map reappears on its other side, which is no bend. */
    return bend < pk_distance(from, to) ? bend / d->tolerance : 0;
}

/* Whether a vertex was added on entering the plane and is still on its edge, so it can go. */
static bool is_spare(const pk_crs_transform *transform, pk_line line, size_t i) {
    size_t at = pk_point_table_find(&transform->vertices, line.points[i]);
    if (at == SIZE_MAX || at < transform->own_count || (i == 0 && !line.closed) ||
        i + 1 == line.count)
        return false;
    bool is_healed = transform->is_globe &&
                     (!transform->is_torn || transform->plane_west != transform->home_west);
    pk_point sides[] = {line.points[i ? i - 1 : line.count - 2], line.points[i + 1]};
    for (size_t k = 0; k < 2; k++) {
        if (!is_untouched(transform, sides[k], line.points[i]))
            return false;
        /* Where the cut was healed, this vertex tells on which side of it its neighbour lies. */
        pk_point side = pk_transform_unproject(transform, sides[k]);
        if (is_healed && pk_is_on_meridian(side, transform->home_west) &&
            !pk_is_on_meridian(transform->origins.items[at], transform->home_west) &&
            fabs(side.x - transform->origins.items[at].x) > PK_HALF_TURN)
            return false;
    }
    return true;
}

/* Restores the two sides of the cut and the edge along a pole, which an untorn plane merges. */
static pk_line reopen(pk_arena *arena, pk_line line, double west) {
    pk_point_list opened = {0};
    for (size_t i = 0; i < line.count; i++) {
        pk_point place = line.points[i];
        pk_point before = line.points[i ? i - 1 : line.closed ? line.count - 2 : 1];
        pk_point after = line.points[i + 1 < line.count ? i + 1 : line.closed ? 1 : i - 1];
        if (fabs(place.y) == PK_POLE) {
            if (i > 0 && before.x != after.x)
                PK_PUSH(arena, opened, (pk_point){before.x, place.y});
            place.x = after.x;
        }
        /* Along the cut it keeps to one side. */
        if (i > 0 && pk_is_on_meridian(place, west) &&
            pk_is_on_meridian(opened.items[opened.count - 1], west))
            place.x = opened.items[opened.count - 1].x;
        PK_PUSH(arena, opened, place);
    }
    if (line.closed && opened.count && !pk_same(opened.items[0], opened.items[opened.count - 1]))
        PK_PUSH(arena, opened, opened.items[0]);
    return (pk_line){opened.items, opened.count, line.closed};
}

static pk_line line_at_home(const departure *d, pk_line line) {
    const pk_crs_transform *transform = d->transform;
    pk_point *points = PK_NEW(d->arena, pk_point, line.count);
    size_t kept = 0;
    for (size_t i = 0; i + line.closed < line.count; i++)
        if (!is_spare(transform, line, i))
            points[kept++] = pk_transform_unproject(transform, line.points[i]);
    /* A circle of latitude may have a single vertex of its own. */
    if (line.closed && kept < 3)
        for (kept = 0; kept + 1 < line.count; kept++)
            points[kept] = pk_transform_unproject(transform, line.points[kept]);
    if (line.closed)
        points[kept++] = points[0];
    line = (pk_line){points, kept, line.closed};
    return transform->is_globe && !transform->is_torn && kept > 1
               ? reopen(d->arena, line, transform->home_west)
               : line;
}

/* Z and M are found in the plane, where a line is whole at the cut. */
static pk_stored_shape shape_at_home(const departure *d, pk_stored_shape in_plane,
                                     const pk_feature *at_home) {
    pk_path *paths = at_home->paths;
    if (in_plane.z || in_plane.m) {
        paths = PK_COPY(d->arena, pk_path, paths, at_home->path_count);
        for (size_t p = 0; p < at_home->path_count; p++) {
            pk_line line = paths[p].line = pk_line_copy(d->arena, paths[p].line);
            pk_transform_project(d->transform, line.points, line.count);
            for (size_t i = 0; i < line.count; i++)
                if (!isfinite(line.points[i].x))
                    line.points[i] = i ? line.points[i - 1] : *in_plane.paths->line.points;
        }
    }
    pk_stored_shape shape = pk_shape_redrawn(d->arena, in_plane, paths, at_home->path_count, 0);
    shape.paths = at_home->paths;
    return shape;
}

void pk_transform_leave(pk_arena *arena, const pk_crs_transform *transform,
                        pk_stored_shape *const *shapes, size_t count, double tolerance_metres) {
    departure d = {arena, transform, tolerance_metres / transform->plane_metres};
    pk_feature *features = pk_features_of_shapes(arena, shapes, count);
    pk_prepare_to_bend(arena, features, count,
                       &(pk_bending){strain, &d, d.tolerance, transform->plane_metres});
    for (size_t f = 0; f < count; f++) {
        pk_feature *feature = &features[f];
        for (size_t p = 0; p < feature->path_count; p++)
            feature->paths[p].line = line_at_home(&d, feature->paths[p].line);
        if (transform->is_globe)
            pk_globe_cut(arena, feature, transform->home_west,
                         transform->is_torn ? transform->plane_west : NAN);
        *shapes[f] = shape_at_home(&d, *shapes[f], feature);
    }
}
