#include "store/coordinates/transform.h"

#include <ogr_srs_api.h>

#include "base/number.h"
#include "geometry/globe.h"
#include "store/coordinates/system.h"

/* Keeps a place on the plane's edge on its own side, whatever PROJ's rounding. */
static const double INSET_DEGREES = 1e-9;
static const double EXACT_METRES = 1e-7;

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
    for (size_t i = 0; i < count; i++)
        points[i] = canonical(transform, points[i]);
    return pk_operation_apply(&transform->operation, false, points, count);
}

static bool go_back(const pk_crs_transform *transform, pk_point *point) {
    return pk_operation_apply(&transform->operation, true, point, 1);
}

/* The step in the plane from where `place` is projected to `point`; infinite if it has no image. */
static pk_point miss_of(const pk_crs_transform *transform, pk_point place, pk_point point) {
    pk_transform_project(transform, &place, 1);
    return pk_sub(point, place);
}

/* A datum shift without heights, and some projections, are inverted only to millimetres. So the
 * point is aimed off by what it would miss. */
static bool invert_exactly(const pk_crs_transform *transform, pk_point *point) {
    enum { MOST_ROUNDS = 4 };
    pk_point goal = *point, aim = goal;
    if (!go_back(transform, point))
        return false;
    pk_point miss = transform->refines_inverse ? miss_of(transform, *point, goal) : (pk_point){0};
    for (int round = 0;
         round < MOST_ROUNDS && pk_norm(miss) * transform->plane_metres > EXACT_METRES; round++) {
        pk_point better = aim = pk_add(aim, miss);
        if (!isfinite(aim.x + aim.y) || !go_back(transform, &better))
            break;
        pk_point left = miss_of(transform, better, goal);
        if (!(pk_norm(left) < pk_norm(miss)))
            break;
        *point = better;
        miss = left;
    }
    return true;
}

bool pk_transform_reaches_home(const pk_crs_transform *transform, pk_point *point) {
    size_t at = pk_point_table_find(&transform->vertices, *point);
    if (at != SIZE_MAX)
        *point = transform->origins.items[at];
    else if (!invert_exactly(transform, point))
        return false;
    if (transform->is_globe)
        point->x = pk_longitude_within(point->x, transform->home_west);
    return true;
}

pk_point pk_transform_unproject(const pk_crs_transform *transform, pk_point point) {
    const int steps = 20;
    pk_point known =
        transform->vertices.points.count ? transform->vertices.points.items[0] : (pk_point){0};
    for (int step = 0; step <= steps; step++) {
        pk_point place = step ? pk_lerp(point, known, ldexp(1, step - steps)) : point;
        if (pk_transform_reaches_home(transform, &place))
            return place;
    }
    return transform->origins.count ? transform->origins.items[0] : point;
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

/* Tried at places within the data, but off its axes of symmetry. */
static bool misses_on_return(const pk_crs_transform *transform, pk_box extent) {
    const double shares[] = {0.1, 0.6, 0.9};
    for (size_t i = 0; i < PK_COUNT(shares); i++) {
        pk_point image = pk_lerp((pk_point){extent.west, extent.south},
                                 (pk_point){extent.east, extent.north}, shares[i]);
        if (!pk_transform_project(transform, &image, 1))
            return true;
        pk_point place = image;
        if (!go_back(transform, &place) ||
            pk_norm(miss_of(transform, place, image)) * transform->plane_metres > EXACT_METRES)
            return true;
    }
    return false;
}

bool pk_transform_open(pk_crs_transform *transform, void *home, void *plane, pk_box extent_at_home,
                       pk_box area) {
    bool is_angular = OSRIsGeographic(home);
    *transform =
        (pk_crs_transform){.home = home,
                           .home_metres = pk_metres_per_unit(home),
                           .plane_metres = pk_metres_per_unit(plane),
                           .is_globe = is_angular && fabs(pk_degrees_per_unit(home) - 1) < 1e-9};
    if (!pk_operation_open(&transform->operation, home, plane, area))
        return false;
    if (transform->is_globe) {
        transform->home_west = window_of(extent_at_home);
        transform->plane_west = pk_central_meridian(plane) - PK_HALF_TURN;
        transform->is_torn = finds_tear(transform);
    }
    transform->refines_inverse =
        extent_at_home.west > extent_at_home.east || misses_on_return(transform, extent_at_home);
    return true;
}

void pk_transform_close(pk_crs_transform *transform) {
    pk_operation_close(&transform->operation);
}

const char *pk_place_at_home(pk_arena *arena, const pk_source_layer *layer, pk_point place) {
    enum { DIGITS = 8 };
    place = layer->transform ? pk_transform_unproject(layer->transform, place) : place;
    return pk_arena_printf(arena, "%s,%s", pk_rounded_text(arena, place.x, DIGITS),
                           pk_rounded_text(arena, place.y, DIGITS));
}
