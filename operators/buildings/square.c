/* Each wall near a main direction turns into it about its middle. The walls that are left find a
 * direction of their own, so a wing at an angle stays at that angle. */
#include "operators/buildings/outline.h"

static const double MOST_TURN = 15 * PK_PI / 180;
enum { MOST_DIRECTIONS = 4 };

typedef struct turning_wall {
    pk_wall wall;
    pk_point start;
    double radians;
    bool is_turned;
} turning_wall;

typedef PK_LIST(turning_wall) wall_list;

static bool is_near(const turning_wall *own, double radians) {
    return !own->is_turned && fabs(pk_turn_between(own->radians, radians)) <= MOST_TURN;
}

/* The mean direction of the greatest length of walls that agree. NAN if no two do. */
static double main_direction(wall_list all) {
    double most = 0, best = NAN;
    for (const turning_wall *own = all.items; own < all.items + all.count; own++) {
        pk_point sum = {0, 0};
        double length = 0;
        for (const turning_wall *other = all.items;
             !own->is_turned && other < all.items + all.count; other++)
            if (is_near(other, own->radians)) {
                length += other->wall.length;
                sum =
                    pk_add_scaled(sum, (pk_point){cos(4 * other->radians), sin(4 * other->radians)},
                                  other->wall.length);
            }
        if (length > pk_max(most, own->wall.length)) {
            most = length;
            best = atan2(sum.y, sum.x) / 4;
        }
    }
    return best;
}

static bool run_on(const turning_wall *one, const turning_wall *other) {
    return pk_dot(one->wall.direction, other->wall.direction) > cos(MOST_TURN / 4);
}

/* Walls that have come to run on from each other are joined. */
static pk_line ring_of(pk_arena *arena, turning_wall *walls, size_t count) {
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (kept && run_on(&walls[kept - 1], &walls[i]))
            walls[kept - 1].wall = pk_walls_joined(walls[kept - 1].wall, walls[i].wall);
        else
            walls[kept++] = walls[i];
    if (kept > 1 && run_on(&walls[kept - 1], walls)) {
        walls->start = walls[--kept].start;
        walls->wall = pk_walls_joined(walls[kept].wall, walls->wall);
    }
    pk_line ring = {PK_NEW(arena, pk_point, kept + 1), kept + 1, true};
    for (size_t i = 0; kept && i <= kept; i++)
        ring.points[i] = pk_walls_meet(walls[(i + kept - 1) % kept].wall, walls[i % kept].wall,
                                       walls[i % kept].start);
    return ring;
}

pk_feature pk_square_walls(pk_arena *arena, const pk_feature *walls, const pk_limits *limits) {
    (void)limits;
    if (pk_most_crooked_corner(walls).value == 0)
        return (pk_feature){0};
    wall_list all = {0};
    for (const pk_path *path = walls->paths; path < walls->paths + walls->path_count; path++)
        for (size_t i = 0; i + 1 < path->line.count; i++) {
            pk_wall wall = pk_wall_at(path->line, i);
            PK_PUSH(arena, all,
                    (turning_wall){wall, path->line.points[i],
                                   atan2(wall.direction.y, wall.direction.x), false});
        }
    for (size_t k = 0; k < MOST_DIRECTIONS; k++) {
        double main = main_direction(all);
        for (turning_wall *own = all.items; own < all.items + all.count; own++)
            if (is_near(own, main)) {
                own->radians += pk_turn_between(own->radians, main);
                own->wall.direction = (pk_point){cos(own->radians), sin(own->radians)};
                own->is_turned = true;
            }
    }
    pk_feature result = *walls;
    result.paths = PK_COPY(arena, pk_path, walls->paths, walls->path_count);
    for (size_t p = 0, first = 0; p < walls->path_count; first += walls->paths[p++].line.count - 1)
        result.paths[p].line = ring_of(arena, all.items + first, walls->paths[p].line.count - 1);
    return result;
}

static const char *apply(pk_view *trial, pk_arguments *arguments) {
    (void)arguments;
    return pk_reshape_building(trial, pk_square_walls);
}

const pk_operator pk_square_operator = {
    .name = "square",
    .summary = "Makes right angles of the corners of a building that nearly are",
    .action = "square its corners",
    .kinds = PK_FOR_BUILDING,
    .apply = apply,
};
