/* Places whose planar graph would be out of all proportion to their vertices. */
#pragma once

#include "geometry/dataset.h"

#define PK_MOST_LINES_CROSSING_IN_A_POINT ((size_t)1500)

typedef struct pk_pile_limits {
    size_t crossings; /* in all */
    size_t paths;     /* lines and rings through one vertex */
    size_t depth;     /* different polygons over a crossing, of a sample of them */
} pk_pile_limits;

typedef struct pk_pile {
    enum { PK_NO_PILE, PK_PILE_OF_CROSSINGS, PK_PILE_OF_PATHS, PK_PILE_OF_POLYGONS } kind;
    uint32_t feature;
    pk_point place;
} pk_pile;

/* Stops as soon as a limit is passed, so that it never costs more than the limits allow. */
pk_pile pk_find_pile(pk_arena *scratch, pk_arena *more_scratch, const pk_dataset *dataset,
                     pk_pile_limits most);
