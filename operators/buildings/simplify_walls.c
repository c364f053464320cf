/* The shortest wall goes, again and again, and its two neighbours decide how (Ruas 1999). Of
 * the remedies, the one that keeps the shape best is taken. No new direction appears among walls
 * that are square. */
#include <string.h>

#include "measures/buildings/likeness.h"
#include "operators/buildings/outline.h"

static const double PARALLEL_COSINE = 0.94; /* of 20° */
/* Restoring the area may shorten the walls again. */
static const double MARGIN = 1.04;
/* Under so many times the least area, only a rectangle has room for legible walls. */
static const double PLAIN_AREAS = 1.8;
static const double RIGHT_COSINE = 0.26, SHARP_COSINE = 0.35; /* 15° and 20° off square */
static const double SHARP_CORNER_COST = 0.04, OBLIQUE_CORNER_COST = 0.004;
/* A wall of this share of the least length may be lengthened instead. */
static const double KEPT_SHARE = 0.7;
/* With more walls, each is too small a part of the shape for remedies to be worth comparing. */
enum { MOST_WEIGHED_WALLS = 80 };
enum { REMEDIES = 5, FEWEST_ROUND_WALLS = 6, MOST_ROUNDS = 4 };

/* The five walls about one, which is the third. Wall i runs from corner i to the next. */
typedef struct stretch {
    pk_wall walls[5];
    pk_point corners[6];
} stretch;

static stretch stretch_about(pk_line ring, size_t wall) {
    stretch own;
    size_t count = ring.count - 1;
    for (size_t i = 0; i < PK_COUNT(own.corners); i++)
        own.corners[i] = ring.points[(wall + count - 2 + i) % count];
    for (size_t i = 0; i < PK_COUNT(own.walls); i++)
        own.walls[i] = pk_wall_at(ring, wall + count - 2 + i);
    return own;
}

static double cosine_across(const stretch *own) {
    return pk_dot(own->walls[1].direction, own->walls[3].direction);
}

/* The end of a wing that is long enough to show is widened instead. */
static bool ends_wing(const stretch *own, const pk_limits *limits) {
    return cosine_across(own) < -PARALLEL_COSINE &&
           pk_cross(own->walls[1].direction, own->walls[2].direction) > 0 &&
           2 * own->walls[2].length > limits->min_edge &&
           pk_min(own->walls[1].length, own->walls[3].length) > 1.5 * limits->min_width;
}

/* Moves the four inner corners, so that the middle wall has no length. */
static void remove_middle(stretch *own, double least) {
    const pk_wall *walls = own->walls;
    pk_point *corners = own->corners;
    if (cosine_across(own) > PARALLEL_COSINE) { /* a step */
        pk_wall joined = pk_walls_joined(walls[1], walls[3]);
        corners[1] = corners[2] = pk_walls_meet(walls[0], joined, corners[1]);
        corners[4] = corners[3] = pk_walls_meet(walls[4], joined, corners[4]);
    } else if (cosine_across(own) < -PARALLEL_COSINE) { /* a tab or a notch */
        bool is_first_shorter = walls[1].length < walls[3].length;
        pk_point base = corners[is_first_shorter ? 1 : 4];
        pk_wall behind = walls[is_first_shorter ? 0 : 4];
        if (fabs(pk_dot(behind.direction, walls[2].direction)) < PARALLEL_COSINE)
            behind = (pk_wall){base, walls[2].direction, 0};
        corners[2] = corners[3] = pk_walls_meet(behind, walls[is_first_shorter ? 3 : 1], base);
    } else { /* a cut corner, or a curve */
        pk_point meeting = pk_walls_meet(walls[1], walls[3], walls[2].middle);
        bool is_near = pk_distance(meeting, walls[2].middle) < least &&
                       pk_dot(pk_sub(meeting, corners[1]), walls[1].direction) > 0 &&
                       pk_dot(pk_sub(corners[4], meeting), walls[3].direction) > 0;
        corners[2] = corners[3] = is_near ? meeting : walls[2].middle;
    }
}

static bool is_right_angle(pk_wall one, pk_wall other) {
    return fabs(pk_dot(one.direction, other.direction)) < RIGHT_COSINE;
}

/* A wall that is nearly long enough becomes so, as a neighbour slides away from it. */
static bool lengthen_middle(stretch *own, bool slides_first, double least) {
    const pk_wall *walls = own->walls;
    pk_wall moved = walls[slides_first ? 1 : 3], behind = walls[slides_first ? 0 : 4];
    pk_point *near = &own->corners[slides_first ? 2 : 3],
             *far = &own->corners[slides_first ? 1 : 4];
    double lack = (1 + PK_BUILDING_SLACK) * least - walls[2].length;
    if (walls[2].length < KEPT_SHARE * least)
        return false;
    moved.middle = *near = pk_add_scaled(*near, walls[2].direction, slides_first ? -lack : lack);
    *far = pk_walls_meet(moved, behind, *far);
    double left = pk_dot(pk_sub(own->corners[slides_first ? 0 : 5], *far), behind.direction);
    return (slides_first ? -left : left) >= pk_min(least, behind.length) &&
           pk_distance(*near, *far) >= pk_min(least, 0.99 * moved.length);
}

/* The first remedy is Ruas's. Cutting across a corner would bring a new direction, so square walls
 * are spared that. */
static bool remedy(stretch *own, size_t which, double least) {
    if (!which)
        remove_middle(own, least);
    else if (which < 3)
        return lengthen_middle(own, which == 1, least);
    else
        own->corners[2] = own->corners[3] = own->corners[which == 3 ? 2 : 3];
    return !which || !is_right_angle(own->walls[1], own->walls[2]) ||
           !is_right_angle(own->walls[2], own->walls[3]);
}

static pk_line with_stretch(pk_arena *arena, pk_line ring, size_t wall, const stretch *own) {
    size_t count = ring.count - 1;
    ring = pk_line_copy(arena, ring);
    for (size_t i = 1; i < 5; i++)
        ring.points[(wall + count - 2 + i) % count] = own->corners[i];
    ring.points[count] = ring.points[0];
    return pk_without_straight_vertices(arena, ring);
}

/* Likeness to the source, less something for each corner that a building would not have. */
static double merit_of(pk_arena *arena, pk_line source, pk_line ring) {
    pk_feature before = {.paths = &(pk_path){source, PK_ROLE_SHELL}, .path_count = 1},
               after = {.paths = &(pk_path){ring, PK_ROLE_SHELL}, .path_count = 1};
    double merit = pk_likeness(arena, &before, &after) - (ring.count < 5);
    for (size_t i = 0; i + 1 < ring.count; i++) {
        double cosine = pk_dot(pk_wall_at(ring, i).direction, pk_wall_at(ring, i + 1).direction);
        merit -= cosine < -SHARP_COSINE ? SHARP_CORNER_COST
                                        : (fabs(cosine) >= RIGHT_COSINE) * OBLIQUE_CORNER_COST;
    }
    return merit;
}

static size_t shortest_wall(pk_line ring, const pk_limits *limits) {
    size_t shortest = SIZE_MAX;
    double least = MARGIN * limits->min_edge;
    for (size_t i = 0; i + 1 < ring.count; i++) {
        double length = pk_distance(ring.points[i], ring.points[i + 1]);
        if (length >= least)
            continue;
        stretch own = stretch_about(ring, i);
        if (!ends_wing(&own, limits)) {
            least = length;
            shortest = i;
        }
    }
    return shortest;
}

/* Changes the ring in place. */
static pk_line simplify_ring(pk_arena *arena, pk_line ring, const pk_limits *limits) {
    pk_line source = pk_line_copy(arena, ring);
    for (size_t left = 2 * ring.count, wall = 0;
         left && ring.count > 5 && (wall = shortest_wall(ring, limits)) != SIZE_MAX; left--) {
        PK_SCRATCH_SCOPE(arena);
        pk_line best = ring;
        double most = -INFINITY;
        for (size_t which = 0; which < (ring.count > MOST_WEIGHED_WALLS ? 1 : REMEDIES); which++) {
            stretch own = stretch_about(ring, wall);
            if (!remedy(&own, which, MARGIN * limits->min_edge))
                continue;
            pk_line tried = with_stretch(arena, ring, wall, &own);
            double merit = ring.count > MOST_WEIGHED_WALLS ? 0 : merit_of(arena, source, tried);
            best = merit > most ? tried : best;
            most = pk_max(merit, most);
        }
        memmove(ring.points, best.points, best.count * sizeof *best.points);
        ring.count = best.count;
    }
    return ring;
}

static pk_feature scaled(pk_arena *arena, const pk_feature *walls, double factor) {
    return pk_stretched(arena, walls, (pk_point){1, 0}, factor, factor, 0);
}

/* A round building gets as many equal walls as it has room for. */
static pk_line round_ring(pk_arena *arena, pk_line ring, const pk_limits *limits) {
    double length = pk_line_length(ring);
    double count = pk_max(floor(length / (MARGIN * limits->min_edge)), FEWEST_ROUND_WALLS);
    pk_path path = {pk_line_resample(arena, ring, length / count), PK_ROLE_SHELL};
    pk_feature polygon = {.paths = &path, .path_count = 1};
    return scaled(arena, &polygon,
                  pk_max(sqrt(pk_line_area(ring) / pk_line_area(path.line)),
                         (1 + PK_BUILDING_SLACK) * limits->min_edge /
                             pk_shortest_wall(&polygon).value))
        .paths->line;
}

static bool has_small_courtyard(const pk_feature *walls, const pk_limits *limits) {
    for (size_t p = 1; p < walls->path_count; p++)
        if (pk_is_speck(limits, &walls->paths[p]))
            return true;
    return false;
}

static pk_feature simplify_rings(pk_arena *arena, const pk_feature *walls, const pk_limits *limits,
                                 bool is_round) {
    pk_feature result = pk_walls_of(arena, walls);
    size_t count = 0;
    for (size_t p = 0; p < result.path_count; p++) {
        pk_path path = result.paths[p];
        path.line = is_round && !p ? round_ring(arena, path.line, limits)
                                   : simplify_ring(arena, path.line, limits);
        if (!p || !pk_is_speck(limits, &path))
            result.paths[count++] = path;
    }
    result.path_count = count;
    return result;
}

pk_feature pk_simplify_walls(pk_arena *arena, const pk_feature *walls, const pk_limits *limits) {
    const double least = (1 - PK_BUILDING_SLACK) * limits->min_edge;
    double area = pk_line_area(walls->paths->line);
    if (pk_shortest_wall(walls).value >= least && !has_small_courtyard(walls, limits))
        return (pk_feature){0};
    if (pk_is_round(walls))
        return simplify_rings(arena, walls, limits, limits->min_edge > 0);
    if (area < PLAIN_AREAS * limits->min_area && walls->path_count == 1)
        return (pk_feature){0};
    pk_feature result = *walls;
    for (size_t round = 0;
         round < MOST_ROUNDS && (!round || pk_shortest_wall(&result).value < least); round++) {
        result = simplify_rings(arena, &result, limits, false);
        double left = pk_line_area(result.paths->line);
        if (!(left > area / 2 && left < 2 * area))
            return (pk_feature){0};
        result = scaled(arena, &result, sqrt(area / left));
    }
    return result.path_count < walls->path_count || pk_shortest_wall(&result).value >= least ||
                   pk_count_vertices(result.paths, result.path_count) <
                       pk_count_vertices(walls->paths, walls->path_count)
               ? result
               : (pk_feature){0};
}

static const char *apply(pk_view *trial, pk_arguments *arguments) {
    (void)arguments;
    return pk_reshape_building(trial, pk_simplify_walls);
}

const pk_operator pk_simplify_walls_operator = {
    .name = "simplify_walls",
    .summary = "Takes out the short walls of a building, and keeps its right angles and its area",
    .action = "take out its short walls",
    .kinds = PK_FOR_BUILDING,
    .apply = apply,
};
