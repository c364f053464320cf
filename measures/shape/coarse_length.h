/* The length of a line at a given coarseness. */
#pragma once

#include "geometry/line.h"

/* Perkal's (1966) length of order epsilon: a line's length at a given coarseness. The area within
 * `radius` of the line, less its two caps, over that band's width. NAN for a ring that fits in a
 * disc of that radius. The line must be tidy. */
double pk_epsilon_length(pk_arena *arena, pk_line line, double radius);

/* Fractal dimension by walking dividers along a line (Richardson 1961, Mandelbrot 1982). */

/* How many strides of `step` the line takes; the last counts as a fraction. */
double pk_divider_count(pk_line line, double step);
/* The slope, by least squares, at which the logarithm of the count falls with that of the step. */
double pk_divider_dimension(const double *steps, const double *counts, size_t count);
/* With steps that double from the median edge to a quarter of the diagonal of the line's box,
 * walked both ways. NAN if that gives fewer than four. The line must be tidy. */
double pk_fractal_dimension(pk_arena *arena, pk_line line);
/* The result's dimension less the source's, both over the source's steps from `least_step` up. */
double pk_fractal_change(pk_arena *arena, pk_line source, pk_line result, double least_step);
