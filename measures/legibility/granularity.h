/* Finds detail that is too fine to see, and tells it from real corners. */
#pragma once

#include "geometry/line.h"

/* Thinning to this offset leaves a curve that looks smooth: 0.012 mm at the usual epsilon. */
#define PK_INVISIBLE_EPSILONS (1.0 / 28)

typedef enum pk_grain {
    PK_GRAIN_FINE,
    PK_GRAIN_SURPLUS, /* one of a run of close vertices that add nothing to the shape */
    PK_GRAIN_KINK,    /* a turn too abrupt for the length of its legs */
    PK_GRAIN_STEP,    /* the corner of a raster's cell; unlike a kink it counts beside a junction */
} pk_grain;

/* One for each vertex. The ends of an open line are always fine. */
pk_grain *pk_measure_grain(pk_arena *arena, pk_line line, double epsilon, double pixel_size);

/* Keeps as kinks only those of `grains` that can be seen: those that are left when the line is
 * thinned invisibly. A surplus vertex becomes one if it is the tip of a ripple that is left. */
void pk_keep_visible_kinks(pk_arena *arena, pk_line line, double epsilon, pk_grain *grains);

/* Whether a turn between straight legs is a corner that somebody drew or surveyed. On a natural
 * line that takes longer legs than on a built one. */
bool pk_is_corner(pk_point before, pk_point at, pk_point after, double epsilon, bool built);
