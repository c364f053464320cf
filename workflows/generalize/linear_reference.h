/* A place on an arc of the graph, told from a feature that runs there. */
#pragma once

#include "agents/line/world.h"
#include "store/tables/segmentation.h"

typedef struct pk_linear_reference {
    pk_origin origin;
    bool reversed;    /* the feature runs against the arc */
    const char *side; /* inner or outer of a polygon, left or right of a line */
} pk_linear_reference;

/* `side` is of the arc: 1 left, -1 right, 0 neither. Of several features, the polygon that lies on
 * that side is taken, or else the first. */
pk_linear_reference pk_linear_reference_at(const pk_world *world, uint32_t arc, double station,
                                           int side);
