#include "store/coordinates/transform.h"

#include <ogr_srs_api.h>

#include "geometry/globe.h"
#include "store/coordinates/system.h"

enum { BATCH = 256 };

/* Keeps a place on the plane's edge on its own side, whatever PROJ's rounding. */
static const double INSET_DEGREES = 1e-9;

/* All names of one place must give the very same point. */
static pk_point canonical(const pk_passage *passage, pk_point place) {
    if (!passage->is_globe)
        return place;
    double west = passage->is_torn ? passage->plane_west : passage->home_west;
    double x = pk_longitude_within(place.x, west);
    if (passage->is_torn)
        x = pk_clamp(x, west + INSET_DEGREES, west + PK_TURN - INSET_DEGREES);
    else if (fabs(place.y) == PK_POLE)
        x = 0;
    else if (x < west + PK_HALF_TURN)
        x += PK_TURN;
    else if (place.x > west + PK_TURN)
        x = place.x;
    return (pk_point){remainder(x, PK_TURN), place.y};
}

bool pk_passage_project(const pk_passage *passage, pk_point *points, size_t count) {
    bool all = true;
    for (size_t done = 0; done < count; done += BATCH) {
        double x[BATCH], y[BATCH];
        int worked[BATCH] = {0};
        size_t size = count - done < BATCH ? count - done : BATCH;
        for (size_t i = 0; i < size; i++) {
            pk_point place = canonical(passage, points[done + i]);
            x[i] = place.x;
            y[i] = place.y;
        }
        OCTTransformEx(passage->outward, (int)size, x, y, NULL, worked);
        for (size_t i = 0; i < size; i++) {
            bool has_image = worked[i] && fabs(x[i]) + fabs(y[i]) < PK_FARTHEST_COORDINATE;
            points[done + i] = has_image ? (pk_point){x[i], y[i]} : (pk_point){INFINITY, INFINITY};
            all = all && has_image;
        }
    }
    return all;
}

static pk_point invert(const pk_passage *passage, pk_point point) {
    const int steps = 20;
    pk_point known = passage->vertices.points.count ? passage->vertices.points.items[0] : point;
    for (int step = 0; step <= steps; step++) {
        pk_point place = step ? pk_lerp(point, known, ldexp(1, step - steps)) : point;
        if (OCTTransform(passage->homeward, 1, &place.x, &place.y, NULL) &&
            isfinite(place.x + place.y))
            return place;
    }
    return passage->origins.count ? passage->origins.items[0] : point;
}

pk_point pk_passage_unproject(const pk_passage *passage, pk_point point) {
    size_t at = pk_point_table_find(&passage->vertices, point);
    pk_point place = at == SIZE_MAX ? invert(passage, point) : passage->origins.items[at];
    if (passage->is_globe)
        place.x = pk_longitude_within(place.x, passage->home_west);
    return place;
}

pk_shape pk_passage_unproject_shape(pk_arena *arena, const pk_passage *passage, pk_shape shape) {
    shape.paths = PK_COPY(arena, pk_path, shape.paths, shape.path_count);
    for (size_t p = 0; p < shape.path_count; p++) {
        pk_line line = shape.paths[p].line = pk_line_copy(arena, shape.paths[p].line);
        for (size_t i = 0; i < line.count; i++)
            line.points[i] = pk_passage_unproject(passage, line.points[i]);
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

static bool finds_tear(pk_passage *passage) {
    const double least_metres = 1e5;
    passage->is_torn = true;
    pk_point edges[] = {{passage->plane_west, 30}, {passage->plane_west + PK_TURN, 30}};
    return pk_passage_project(passage, edges, 2) &&
           pk_distance(edges[0], edges[1]) * passage->plane_metres > least_metres;
}

bool pk_passage_open(pk_passage *passage, void *home, void *plane, pk_box extent_at_home) {
    bool is_angular = OSRIsGeographic(home);
    *passage = (pk_passage){.home = home,
                            .outward = OCTNewCoordinateTransformation(home, plane),
                            .homeward = OCTNewCoordinateTransformation(plane, home),
                            .home_metres = pk_metres_per_unit(home),
                            .plane_metres = OSRGetLinearUnits(plane, NULL),
                            .is_globe = is_angular && fabs(pk_degrees_per_unit(home) - 1) < 1e-9};
    if (!passage->outward || !passage->homeward)
        return false;
    if (passage->is_globe) {
        passage->home_west = window_of(extent_at_home);
        passage->plane_west = pk_central_meridian(plane) - PK_HALF_TURN;
        passage->is_torn = finds_tear(passage);
    }
    return true;
}

void pk_passage_close(pk_passage *passage) {
    OCTDestroyCoordinateTransformation(passage->outward);
    OCTDestroyCoordinateTransformation(passage->homeward);
    passage->outward = passage->homeward = NULL;
}
