#pragma once

#include "geometry/line.h"

/* Gaussian smoothing as Mitropoulos (2023) has it: sigma counts vertices, an open line is mirrored
 * through its ends, which stay, and a ring wraps. The kernel is cut to what the line can hold. */
pk_line pk_gaussian_smooth(pk_arena *arena, pk_line line, double sigma_vertices);
/* The widest kernel that a line of so many vertices holds whole, in quarters of a vertex. */
static inline double pk_greatest_sigma(size_t vertex_count) {
    return floor((double)(vertex_count - 1) / 2) / 4;
}
