/* The bends of one line at a falling series of discs, each within one of a larger disc
 * (Nakos 2006). A bend is a pocket closed by its chord. */
#pragma once

#include "measures/legibility/pockets.h"

typedef struct pk_tree_bend {
    size_t level;       /* its disc's place in the series */
    size_t parent;      /* its place in the list, from 1; 0 for a root */
    pk_contact contact; /* the longest, if it has several */
    pk_line outline;
    size_t mouths;
    double base; /* the chords together */
    double area;
    double mean_depth; /* area over base */
    double shape;      /* perimeter over the root of the area: 3.545 for a circle, 4 for a square */
} pk_tree_bend;

typedef PK_LIST(pk_tree_bend) pk_bend_tree;

typedef struct pk_tree_options {
    const double *epsilons; /* falling */
    size_t level_count;     /* at least one */
    double least_area;      /* of the ground that the disc leaves unswept */
    double least_depth;     /* a bend of less mean depth is noise */
} pk_tree_options;

/* The forests of both sides, level by level. A ring in which the disc does not fit is no bend.
 * `scratch` is rewound before the return. */
pk_bend_tree pk_grow_bend_tree(pk_arena *arena, pk_arena *scratch, pk_track track,
                               pk_tree_options options);
