#pragma once

#include "operators/bends/inflation.h"

/* The ground that a disc sweeps on a straight way. */
typedef struct pk_disc_sweep {
    pk_point start, end; /* of its centre; they must differ */
    double radius;
    int side; /* of the line on which the disc travels: 1 left, -1 right */
} pk_disc_sweep;

/* The outline of the sweep, round its far end, to stand for the vertices of `line` that come back
 * in `range`: from the last before the line first enters the sweep to the first after it last
 * leaves. The line must have short steps. The result has no points if there is nothing to carve. */
pk_line pk_carve(pk_arena *arena, pk_line line, pk_disc_sweep sweep, pk_vertex_range *range);
