/* Extra vertices for edges that would bend in another coordinate system. They depend on an edge's
 * two ends and not on its direction or owner, so shared boundaries stay shared. */
#pragma once

#include "geometry/dataset.h"

typedef struct pk_bending {
    /* How far the edge strays from its counterpart, in tolerances; negative to leave it alone. */
    double (*strain)(const void *context, pk_point from, pk_point to);
    const void *context;
    double tolerance;       /* in the features' units */
    double metres_per_unit; /* at most */
} pk_bending;

/* The most that an edge of this length bends, short of the poles. Both are in metres. */
static inline double pk_most_bend(double length) {
    const double tightest_radius = 2e5;
    return length * length / (8 * tightest_radius);
}

/* Halves edges until they are within the tolerance, and gives an edge a vertex opposite any vertex
 * that it could swing across. The features get new lists of paths. */
void pk_prepare_to_bend(pk_arena *arena, pk_feature *features, size_t count,
                        const pk_bending *bending);
