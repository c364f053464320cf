/* Legibility and distance by GEOS alone: slow, and sharing no code with the measures. */
#pragma once

#include "support/shapes.h"

/* All that a map draws, cut where lines meet, with a shared boundary once. */
typedef struct linework {
    shape_list arcs;
    shape_list junctions; /* where three or more arcs end */
} linework;

/* Points and absent features draw nothing. */
linework linework_of(shape_list features);

typedef struct rolling_disc {
    double epsilon;
    double passing_radius;  /* of the disc that must fit between the lines */
    double sweeping_radius; /* of the ground that it then clears; larger, or GEOS gets lost */
    double exempt_radius;   /* round a junction */
    double least_area;
} rolling_disc;

/* 2% of slack, two epsilons round a junction, and (0.1 mm)² when epsilon is 0.35 mm. */
rolling_disc usual_disc(double epsilon);
/* The polygons that the disc cannot sweep. */
shape_list pockets_by_buffers(linework lines, rolling_disc disc);
double length_beside_pockets(linework lines, rolling_disc disc);

/* A polygon's boundary; any other geometry itself. */
shape outline_of(shape geometry);
/* How far the outline of `from` strays from that of `to` at most, looking every `step`. */
double farthest_from(shape from, shape to, double step);
