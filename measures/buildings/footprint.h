/* The shape of one building: a feature that is a shell with its holes. */
#pragma once

#include "model/spec.h"

/* A value within this share of its limit meets it. Operators aim as far beyond the limit. */
#define PK_BUILDING_SLACK 0.001

/* A corner is crooked between these: a right angle is meant, and the eye sees that it is none. */
#define PK_SQUARE_DEGREES 1.5
#define PK_SKEW_DEGREES 10.0

static inline double pk_degrees(double radians) {
    return radians * 180 / PK_PI;
}

/* `vector` turned by the angle of `turn`, which is a unit vector. */
static inline pk_point pk_turned(pk_point vector, pk_point turn) {
    return pk_add_scaled(pk_scale(vector, turn.x), pk_left_of(vector), turn.y);
}

/* The centroid of its area; of its first vertex if it has none. */
pk_point pk_centre_of(const pk_feature *polygon);

/* A ring without the vertices that its walls run straight through. */
pk_line pk_without_straight_vertices(pk_arena *arena, pk_line ring);
/* The same for all its rings, which then have the building on their left. */
pk_feature pk_walls_of(pk_arena *arena, const pk_feature *building);

typedef struct pk_wall_direction {
    double radians;   /* from the x axis, within 45° of it */
    double coherence; /* 1 if all walls run along or across it, 0 for a circle */
} pk_wall_direction;

/* The mean of the walls' directions taken four times, so that those at right angles agree. */
pk_wall_direction pk_wall_direction_of(pk_line shell);
/* The least turn that brings one building's walls in line with a direction, in radians. */
double pk_turn_between(double from_radians, double to_radians);

/* The same for two vectors. */
static inline double pk_turn_between_axes(pk_point from, pk_point to) {
    return pk_turn_between(atan2(from.y, from.x), atan2(to.y, to.x));
}

/* Whether it is one built polygon with a few walls that are square to each other. */
bool pk_is_square_built(const pk_limits *limits, const pk_feature *feature);

/* The box that lies along the walls. */
typedef struct pk_wall_box {
    pk_point middle, axis; /* a unit vector along its longer side */
    double length, width;
} pk_wall_box;

pk_wall_box pk_wall_box_of(pk_line shell);

/* What follows takes the result of pk_walls_of. */

/* The worst place of some kind, and its figure. */
typedef struct pk_flaw {
    double value;
    pk_point place;
} pk_flaw;

bool pk_is_round(const pk_feature *walls);
pk_flaw pk_shortest_wall(const pk_feature *walls);
/* Degrees off a right angle; 0 if no corner is crooked. */
pk_flaw pk_most_crooked_corner(const pk_feature *walls);

/* Two walls that face each other. */
typedef struct pk_narrows {
    pk_flaw width; /* infinite if there are none */
    size_t paths[2], walls[2];
} pk_narrows;

/* Across the building, or else across a slot or a courtyard. */
pk_narrows pk_narrowest(const pk_feature *walls, bool is_inside);
/* The narrowest wing; or, if no disc of `goal` fits in, the largest that was found to. */
pk_flaw pk_least_width(const pk_feature *walls, double goal);

/* No wall meets another, and every courtyard lies inside. */
bool pk_is_sound(const pk_feature *walls);

/* The least area that the rules ask for. */
static inline double pk_least_building_area(const pk_limits *limits) {
    return limits->too_small == PK_TOO_SMALL_KEEP ? 0 : limits->min_area;
}

/* The side of the smallest square that they allow. */
static inline double pk_least_building_side(const pk_limits *limits) {
    return pk_max(sqrt(limits->min_area), pk_max(limits->min_width, limits->min_edge));
}

/* Buildings that are nearer than this touch. */
static inline double pk_touching_gap(const pk_spec *spec, const pk_limits *limits) {
    return pk_clamp(limits->snap, 0.001 * spec->ground_per_mm, 0.02 * spec->ground_per_mm);
}

/* Under `too_small: keep` a small building stays as it is, whatever its width and its walls. */
static inline bool pk_stays_small(const pk_limits *limits, const pk_feature *building) {
    return limits->too_small == PK_TOO_SMALL_KEEP && pk_polygon_area(building) < limits->min_area;
}
