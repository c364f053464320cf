/* What makes a line look built: long straights, few turns and no tight curve. */
#pragma once

#include "geometry/track.h"

/* The sum of a line's turns in radians, when it is walked in steps of about `step`. */
double pk_total_turning(pk_arena *arena, pk_line line, double step);

/* How far an open stretch leaves the chord between its ends. */
double pk_sag_of(pk_line line);

/* A curve is judged by its turn between chords of this share of the least radius. */
#define PK_CURVE_CHORD_RADII 0.5

typedef struct pk_curve {
    pk_point place; /* where it is tightest */
    double along;   /* the line, to there */
    double radius, length;
} pk_curve;

typedef PK_LIST(pk_curve) pk_curves;

/* The curves of a line that are tighter than `least_radius`. */
pk_curves pk_tight_curves(pk_arena *arena, pk_line line, double least_radius);
