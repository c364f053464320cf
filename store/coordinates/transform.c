#include "store/coordinates/transform.h"

#include <ogr_srs_api.h>

#include "base/number.h"
#include "geometry/globe.h"
#include "store/coordinates/system.h"

enum { BATCH = 256 };

/* Keeps a place on the plane's edge on its own side, whatever PROJ's rounding. */
static const double INSET_DEGREES = 1e-9;

/* Gives equivalent coordinates, such as 180° and -180°, one form, so that they project alike. */
static pk_point canonical(const pk_crs_transform *transform, pk_point place) {
    if (!transform->is_globe)
        return place;
    double west = transform->is_torn ? transform->plane_west : transform->home_west;
    double x = pk_longitude_within(place.x, west);
    if (transform->is_torn)
        x = pk_clamp(x, west + INSET_DEGREES, west + PK_TURN - INSET_DEGREES);
    else if (fabs(place.y) == PK_POLE)
        x = 0;
    else if (x < west + PK_HALF_TURN)
        x += PK_TURN;
    else if (place.x > west + PK_TURN)
        x = place.x;
    return (pk_point){remainder(x, PK_TURN), place.y};
}

bool pk_transform_project(const pk_crs_transform *transform, pk_point *points, size_t count) {
    bool all = true;
    for (size_t done = 0; done < count; done += BATCH) {
        double x[BATCH], y[BATCH];
        int worked[BATCH] = {0};
        size_t size = count - done < BATCH ? count - done : BATCH;
        for (size_t i = 0; i < size; i++) {
            pk_point place = canonical(transform, points[done + i]);
            x[i] = place.x;
            y[i] = place.y;
        }
        OCTTransformEx(transform->outward, (int)size, x, y, NULL, worked);
        for (size_t i = 0; i < size; i++) {
            bool has_image = worked[i] && fabs(x[i]) + fabs(y[i]) < PK_FARTHEST_COORDINATE;
            points[done + i] = has_image ? (pk_point){x[i], y[i]} : (pk_point){INFINITY, INFINITY};
            all = all && has_image;
        }
    }
    return all;
}

static pk_point invert(const pk_crs_transform *transform, pk_point point) {
    const int steps = 20;
    pk_point known = transform->vertices.points.count ? transform->vertices.points.items[0] : point;
    for (int step = 0; step <= steps; step++) {
        pk_point place = step ? pk_lerp(point, known, ldexp(1, step - steps)) : point;
        if (OCTTransform(transform->homeward, 1, &place.x, &place.y, NULL) &&
            isfinite(place.x + place.y))
            return place;
    }
    return transform->origins.count ? transform->origins.items[0] : point;
}

pk_point pk_transform_unproject(const pk_crs_transform *transform, pk_point point) {
    size_t at = pk_point_table_find(&transform->vertices, point);
    pk_point place = at == SIZE_MAX ? invert(transform, point) : transform->origins.items[at];
    if (transform->is_globe)
        place.x = pk_longitude_within(place.x, transform->home_west);
    return place;
}

pk_stored_shape pk_transform_unproject_shape(pk_arena *arena, const pk_crs_transform *transform,
                                             pk_stored_shape shape) {
    shape.paths = PK_COPY(arena, pk_path, shape.paths, shape.path_count);
    for (size_t p = 0; p < shape.path_count; p++) {
        pk_line line = shape.paths[p].line = pk_line_copy(arena, shape.paths[p].line);
        for (size_t i = 0; i < line.count; i++)
            line.points[i] = pk_transform_unproject(transform, line.points[i]);
    }
    return shape;
}

/* Longitudes run from -180, or from 0, or from wherever the data has them start. */
static double window_of(pk_box extent) {
    const double slack = 1e-6;
    if ((extent.west >= -PK_HALF_TURN - slack && extent.east <= PK_HALF_TURN + slack) ||
        extent.east - extent.west > PK_TURN + slack)
        return -PK_HALF_TURN;
    if (extent.west >= -slack)
        return 0;
    return round((extent.west + extent.east) / 2) - PK_HALF_TURN;
}

static bool finds_tear(pk_crs_transform *transform) {
    const double least_metres = 1e5;
    transform->is_torn = true;
    pk_point edges[] = {{transform->plane_west, 30}, {transform->plane_west + PK_TURN, 30}};
    return pk_transform_project(transform, edges, 2) &&
           pk_distance(edges[0], edges[1]) * transform->plane_metres > least_metres;
}

bool pk_transform_open(pk_crs_transform *transform, void *home, void *plane,
                       pk_box extent_at_home) {
    bool is_angular = OSRIsGeographic(home);
    *transform =
        (pk_crs_transform){.home = home,
                           .outward = OCTNewCoordinateTransformation(home, plane),
                           .homeward = OCTNewCoordinateTransformation(plane, home),
                           .home_metres = pk_metres_per_unit(home),
                           .plane_metres = OSRGetLinearUnits(plane, NULL),
                           .is_globe = is_angular && fabs(pk_degrees_per_unit(home) - 1) < 1e-9};
    if (!transform->outward || !transform->homeward)
        return false;
    if (transform->is_globe) {
        transform->home_west = window_of(extent_at_home);
        transform->plane_west = pk_central_meridian(plane) - PK_HALF_TURN;
        transform->is_torn = finds_tear(transform);
    }
    return true;
}

void pk_transform_close(pk_crs_transform *transform) {
    OCTDestroyCoordinateTransformation(transform->outward);
    OCTDestroyCoordinateTransformation(transform->homeward);
    transform->outward = transform->homeward = NULL;
}

const char *pk_place_at_home(pk_arena *arena, const pk_source_layer *layer, pk_point place) {
    enum { DIGITS = 8 };
    place = layer->transform ? pk_transform_unproject(layer->transform, place) : place;
    return pk_arena_printf(arena, "%s,%s", pk_rounded_text(arena, place.x, DIGITS),
                           pk_rounded_text(arena, place.y, DIGITS));
}
