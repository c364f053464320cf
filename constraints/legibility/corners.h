/* The places where a source turns by design, so that a natural line may keep its kink there. */
#pragma once

#include "constraints/effective_limits.h"
#include "geometry/index/grid.h"

typedef struct pk_places {
    const pk_point *points;
    pk_grid grid;
} pk_places;

/* Corners between long legs, pinned vertices, and junctions, which become corners where a border
 * between merged polygons goes. */
pk_places pk_corners_of(pk_arena *arena, const pk_effective_limits *effective);
bool pk_has_place_near(const pk_places *all, pk_point p, double reach);

static inline bool pk_is_at_corner(const pk_places *corners, pk_point p, double epsilon) {
    return pk_has_place_near(corners, p, epsilon / 20);
}
