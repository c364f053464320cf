#include "measures/buildings/footprint.h"

#include "geometry/predicates.h"
#include "measures/distance/polygon_gaps.h"

static const double STRAIGHT_SINE = 0.0105; /* of 0.6° */
/* Below this the mean direction is chance, and the longest wall gives it. */
static const double LEAST_COHERENCE = 0.3;
/* 4πA/P² is 0.79 for a square and 0.91 for a hexagon. */
static const double LEAST_ROUNDNESS = 0.89;
enum { FEWEST_ROUND_WALLS = 6, MOST_SQUARE_VERTICES = 64 };
static const double SQUARE_COHERENCE = 0.8;
/* Walls face each other if their directions are opposed to within 45°. */
static const double FACING_COSINE = -0.7;

pk_point pk_centre_of(const pk_feature *polygon) {
    pk_point origin = *polygon->paths->line.points, moment = {0, 0};
    double area = 0;
    for (const pk_path *path = polygon->paths; path < polygon->paths + polygon->path_count;
         path++) {
        double sign = (pk_line_area(path->line) > 0) == (path->role != PK_ROLE_HOLE) ? 1 : -1;
        for (size_t i = 1; i < path->line.count; i++) {
            pk_point a = pk_sub(path->line.points[i - 1], origin),
                     b = pk_sub(path->line.points[i], origin);
            area += sign * pk_cross(a, b);
            moment = pk_add_scaled(moment, pk_add(a, b), sign * pk_cross(a, b));
        }
    }
    return area > 0 ? pk_add_scaled(origin, moment, 1 / (3 * area)) : origin;
}

static bool runs_straight(pk_point a, pk_point b, pk_point c) {
    pk_point u = pk_sub(b, a), v = pk_sub(c, b);
    double hair = 1e-6 * (pk_norm(u) + pk_norm(v));
    return pk_norm(u) <= hair || pk_norm(v) <= hair ||
           fabs(pk_cross(u, v)) <= STRAIGHT_SINE * pk_norm(u) * pk_norm(v);
}

pk_line pk_without_straight_vertices(pk_arena *arena, pk_line ring) {
    pk_point *points = PK_NEW(arena, pk_point, ring.count + 1);
    size_t count = 0;
    for (size_t i = 0; i + 1 < ring.count; i++) {
        while (count > 1 && runs_straight(points[count - 2], points[count - 1], ring.points[i]))
            count--;
        points[count++] = ring.points[i];
    }
    while (count > 3) {
        if (runs_straight(points[count - 1], points[0], points[1]))
            points++;
        else if (!runs_straight(points[count - 2], points[count - 1], points[0]))
            break;
        count--;
    }
    if (count < 3)
        return pk_line_copy(arena, ring);
    points[count] = points[0];
    return (pk_line){points, count + 1, true};
}

pk_feature pk_walls_of(pk_arena *arena, const pk_feature *building) {
    pk_feature walls = *building;
    walls.paths = PK_COPY(arena, pk_path, building->paths, building->path_count);
    for (pk_path *path = walls.paths; path < walls.paths + walls.path_count; path++) {
        path->line = pk_without_straight_vertices(arena, path->line);
        if ((pk_line_area(path->line) > 0) != (path->role == PK_ROLE_SHELL))
            pk_points_reverse(path->line.points, path->line.count);
    }
    return walls;
}

static pk_point wall_at(pk_line ring, size_t i) {
    i %= ring.count - 1;
    return pk_sub(ring.points[i + 1], ring.points[i]);
}

pk_wall_direction pk_wall_direction_of(pk_line shell) {
    pk_point sum = {0, 0}, longest = {0, 0};
    double length = 0;
    for (size_t i = 0; i + 1 < shell.count; i++) {
        pk_point wall = wall_at(shell, i), twice = pk_turned(pk_unit(wall), pk_unit(wall));
        pk_point fourfold = pk_scale(pk_turned(twice, twice), pk_norm(wall));
        sum = pk_add(sum, fourfold);
        length += pk_norm(wall);
        longest = pk_norm(wall) > (1 + 1e-6) * pk_norm(longest) ? fourfold : longest;
    }
    double coherence = length > 0 ? pk_norm(sum) / length : 0;
    sum = coherence < LEAST_COHERENCE ? longest : sum;
    return (pk_wall_direction){atan2(sum.y, sum.x) / 4, coherence};
}

double pk_turn_between(double from_radians, double to_radians) {
    return remainder(to_radians - from_radians, PK_PI / 2);
}

bool pk_is_square_built(const pk_limits *limits, const pk_feature *feature) {
    return limits->character == PK_CHARACTER_BUILT && !feature->is_solid &&
           pk_has_only_rings(feature) && !pk_is_multipart(feature) &&
           pk_count_vertices(feature->paths, feature->path_count) <= MOST_SQUARE_VERTICES &&
           pk_wall_direction_of(feature->paths->line).coherence > SQUARE_COHERENCE;
}

pk_wall_box pk_wall_box_of(pk_line shell) {
    double radians = pk_wall_direction_of(shell).radians;
    pk_point axis = {cos(radians), sin(radians)};
    pk_box box = pk_box_empty();
    for (size_t i = 0; i < shell.count; i++) {
        pk_point p = pk_sub(shell.points[i], *shell.points);
        box = pk_box_with(box, (pk_point){pk_dot(axis, p), pk_cross(axis, p)});
    }
    pk_point middle = pk_box_middle(box);
    double along = box.east - box.west, across = box.north - box.south;
    return (pk_wall_box){pk_add(*shell.points, pk_turned(middle, axis)),
                         along >= across ? axis : pk_left_of(axis), pk_max(along, across),
                         pk_min(along, across)};
}

bool pk_is_round(const pk_feature *walls) {
    pk_line shell = walls->paths->line;
    return shell.count > FEWEST_ROUND_WALLS && pk_wall_direction_of(shell).coherence < 0.5 &&
           4 * PK_PI * pk_line_area(shell) > LEAST_ROUNDNESS * pow(pk_line_length(shell), 2);
}

pk_flaw pk_shortest_wall(const pk_feature *walls) {
    pk_flaw worst = {.value = INFINITY};
    for (const pk_path *path = walls->paths; path < walls->paths + walls->path_count; path++)
        for (const pk_point *p = path->line.points; p + 1 < path->line.points + path->line.count;
             p++)
            if (pk_distance(p[0], p[1]) < worst.value)
                worst = (pk_flaw){pk_distance(p[0], p[1]), pk_lerp(p[0], p[1], 0.5)};
    return worst;
}

pk_flaw pk_most_crooked_corner(const pk_feature *walls) {
    pk_flaw worst = {0};
    for (const pk_path *path = walls->paths; path < walls->paths + walls->path_count; path++)
        for (size_t i = 0; i + 1 < path->line.count; i++) {
            double cosine =
                pk_dot(pk_unit(wall_at(path->line, i)), pk_unit(wall_at(path->line, i + 1)));
            double off = pk_degrees(asin(pk_min(fabs(cosine), 1)));
            if (off > pk_max(worst.value, PK_SQUARE_DEGREES) && off < PK_SKEW_DEGREES)
                worst = (pk_flaw){off, path->line.points[i + 1]};
        }
    return worst;
}

/* Steps through the pairs of walls that are not neighbours. A zeroed one is before the first. */
typedef struct wall_pair {
    size_t paths[2], walls[2];
    const pk_point *one, *other;
} wall_pair;

static bool next_wall(const pk_feature *walls, size_t *path, size_t *wall) {
    if (++*wall + 1 >= walls->paths[*path].line.count) {
        *wall = 0;
        ++*path;
    }
    return *path < walls->path_count;
}

static bool next_pair(const pk_feature *walls, wall_pair *pair) {
    size_t *paths = pair->paths, *at = pair->walls;
    do {
        while (!next_wall(walls, &paths[1], &at[1])) {
            if (!next_wall(walls, &paths[0], &at[0]))
                return false;
            paths[1] = paths[0];
            at[1] = at[0];
        }
    } while (paths[0] == paths[1] &&
             (at[1] == at[0] + 1 || at[1] - at[0] + 2 == walls->paths[paths[0]].line.count));
    pair->one = walls->paths[paths[0]].line.points + at[0];
    pair->other = walls->paths[paths[1]].line.points + at[1];
    return true;
}

pk_narrows pk_narrowest(const pk_feature *walls, bool is_inside) {
    pk_narrows worst = {.width.value = INFINITY};
    for (wall_pair pair = {0}; next_pair(walls, &pair);) {
        const pk_point *a = pair.one, *b = pair.other;
        if (!pk_boxes_meet(pk_box_grown(pk_box_of_edge(a[0], a[1]), worst.width.value),
                           pk_box_of_edge(b[0], b[1])))
            continue;
        pk_point u = pk_unit(pk_sub(a[1], a[0])), v = pk_unit(pk_sub(b[1], b[0]));
        if (pk_dot(u, v) > FACING_COSINE)
            continue;
        pk_approach way =
            pk_approach_edge(a[0], a[1], &(pk_feature_edge){.from = b[0], .to = b[1]});
        if (way.distance < worst.width.value &&
            (pk_cross(pk_sub(u, v), pk_sub(way.there, way.here)) > 0) == is_inside)
            worst = (pk_narrows){{way.distance, pk_lerp(way.here, way.there, 0.5)},
                                 {pair.paths[0], pair.paths[1]},
                                 {pair.walls[0], pair.walls[1]}};
    }
    return worst;
}

static double room_at(const pk_feature *walls, pk_point place) {
    double squared = INFINITY;
    for (size_t p = 0; p < walls->path_count; p++)
        squared = pk_min(squared, pk_line_distance_squared(walls->paths[p].line, place));
    return pk_polygon_covers(walls, place) ? 2 * sqrt(squared) : 0;
}

/* The disc is tried in the middle, against each wall and in each corner. */
pk_flaw pk_least_width(const pk_feature *walls, double goal) {
    pk_line shell = walls->paths->line;
    pk_flaw disc = {room_at(walls, pk_centre_of(walls)), pk_centre_of(walls)};
    for (size_t i = 0; i + 1 < shell.count && disc.value < goal; i++) {
        pk_point u = pk_left_of(pk_unit(wall_at(shell, i))),
                 v = pk_left_of(pk_unit(wall_at(shell, i + 1)));
        pk_point places[] = {
            pk_add_scaled(pk_lerp(shell.points[i], shell.points[i + 1], 0.5), u, goal / 2),
            pk_add_scaled(shell.points[i + 1], pk_add(u, v),
                          goal / 2 / pk_max(1 + pk_dot(u, v), 0.01))};
        for (size_t k = 0; k < PK_COUNT(places); k++)
            disc.value = pk_max(disc.value, (1 + 1e-6) * room_at(walls, places[k]));
    }
    pk_flaw wing = pk_narrowest(walls, true).width;
    return disc.value < pk_min(goal, wing.value) || isinf(wing.value) ? disc : wing;
}

bool pk_is_sound(const pk_feature *walls) {
    for (const pk_path *path = walls->paths; path < walls->paths + walls->path_count; path++) {
        double area = pk_line_area(path->line);
        if (path->line.count < 4 || !((path == walls->paths ? area : -area) > 0))
            return false;
        for (const pk_path *other = walls->paths; other < walls->paths + walls->path_count; other++)
            if (path != walls->paths && other != path &&
                !pk_line_crossings(other->line, *path->line.points) == (other == walls->paths))
                return false;
    }
    for (wall_pair pair = {0}; next_pair(walls, &pair);)
        if (pk_boxes_meet(pk_box_of_edge(pair.one[0], pair.one[1]),
                          pk_box_of_edge(pair.other[0], pair.other[1])) &&
            pk_edges_meet(pair.one[0], pair.one[1], pair.other[0], pair.other[1]))
            return false;
    return true;
}
