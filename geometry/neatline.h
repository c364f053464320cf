/* The straight lines along which a data set's polygons were clipped. */
#pragma once

#include <stdint.h>

#include "geometry/line.h"

/* The polygons of its layer lie on its left. */
typedef struct pk_neatline_side {
    pk_point from, to;
    double tolerance; /* a frame that was projected anew is a little curved */
    uint32_t layer;
} pk_neatline_side;

typedef struct pk_neatline {
    PK_LIST(pk_neatline_side) sides;
} pk_neatline;

static inline bool pk_is_on_side(const pk_neatline_side *side, pk_point place) {
    return pk_edge_distance_squared(place, side->from, side->to) <=
           side->tolerance * side->tolerance;
}

/* The side along which an edge runs, or NULL. `neatline` may be NULL. */
static inline const pk_neatline_side *pk_side_along(const pk_neatline *neatline, pk_point from,
                                                    pk_point to) {
    for (size_t i = 0; neatline && i < neatline->sides.count; i++)
        if (pk_is_on_side(&neatline->sides.items[i], from) &&
            pk_is_on_side(&neatline->sides.items[i], to))
            return &neatline->sides.items[i];
    return NULL;
}
