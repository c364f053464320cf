/* The straight lines along which a layer's polygons were clipped. */
#pragma once

#include "geometry/dataset.h"

typedef struct pk_frame {
    pk_line_list sides; /* of two points each, with the polygons on their left */
    double tolerance;   /* a frame that was projected anew is a little curved */
} pk_frame;

/* A side of the layer's convex hull is a frame if several stretches of outline run along it. Once
 * there is one, so is any other side that outlines fill. NULL if there is none. */
const pk_frame *pk_find_frame(pk_arena *arena, pk_arena *scratch, const pk_dataset *dataset,
                              uint32_t layer, double epsilon);

/* The side along which an edge runs, or NULL. `frame` may be NULL. */
const pk_line *pk_side_along(const pk_frame *frame, pk_point from, pk_point to);
