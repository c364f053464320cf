/* The geometry of enlarging a bend (Mitropoulos 2023, after Lecordix et al. 1997). A bend is an
 * open line of at least three vertices. Its ends stay, and its vertices keep their order. */
#pragma once

#include "geometry/line.h"

/* The affine map that fixes the ends and sends `from` to `to`, applied in place. Does nothing and
 * returns false if `from` is within 0.01 epsilon of the base, or the area would change fivefold. */
bool pk_three_point_affine(pk_line bend, pk_point from, pk_point to, double epsilon);

/* Balloon: the apex moves outward by `amplitude`, and the other vertices along their own normals
 * by a share that falls evenly to the ends. `sign` is 1 for a bend that turns left, else -1. */
pk_line pk_balloon(pk_arena *arena, pk_line bend, size_t apex, int sign, double amplitude);

/* Depress: the same in place, but all vertices move in the direction of `shift`. */
void pk_depress_side(pk_arena *arena, pk_line side, size_t apex, pk_point shift);

typedef struct pk_inflation {
    pk_line bend; /* smoothed */
    size_t apex;
    int sign;
    double epsilon;
    double constrained_amplitude;
    pk_point target; /* where the apex ends: its true place, or else on the rim of the disc */
} pk_inflation;

/* `tip` is where the apex lay before smoothing. */
pk_inflation pk_plan_inflation(pk_line bend, size_t apex, int sign, pk_point tip, double epsilon);
/* Balloon, then the affine map that takes the apex to its target. At the constrained amplitude
 * this is constrained inflation, above it free inflation, and at 0 the affine map alone. */
pk_line pk_inflate(pk_arena *arena, const pk_inflation *plan, double amplitude);

/* Vertices of a line, both included. */
typedef struct pk_vertex_range {
    size_t first, last;
} pk_vertex_range;

static inline pk_line pk_line_part(pk_line line, pk_vertex_range range) {
    return (pk_line){line.points + range.first, range.last - range.first + 1, false};
}

/* Moves the ends of a bend outward along `line` until they are `width` apart, measured along its
 * base. What one end cannot gain, because the line ends, falls to the other. */
pk_vertex_range pk_widen_bend(pk_line line, pk_vertex_range bend, double width);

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
