/* Points that are exactly the same, found by hashing. */
#pragma once

#include <stdint.h>

#include "base/arena.h"
#include "geometry/point.h"

/* For each point, the next in a cycle through all that lie there: itself, if it is alone. */
uint32_t *pk_link_coincident(pk_arena *arena, const pk_point *points, size_t count);
