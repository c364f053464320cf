/* Finds the ring that encloses a place. */
#pragma once

#include "geometry/index/box_tree.h"
#include "geometry/line.h"

#define PK_NO_RING SIZE_MAX

typedef struct pk_nesting {
    pk_arena *arena;
    const pk_line *rings;
    double *areas; /* signed */
    pk_box_tree boxes;
    pk_box_tree *runs; /* of each long ring's edges, built when first needed */
} pk_nesting;

/* The rings are borrowed. */
pk_nesting pk_nesting_of(pk_arena *arena, const pk_line *rings, size_t count);

/* The smallest ring round `place` with a signed area over `least_area`, or PK_NO_RING. */
size_t pk_ring_round(pk_nesting *nesting, pk_point place, double least_area);
