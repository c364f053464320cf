/* Random but valid geography, with detail at every size from the whole down to `step`. */
#pragma once

#include "support/random.h"
#include "support/shapes.h"

/* A simple counter-clockwise ring with inlets and capes, within 2 * radius of `centre`. */
pk_line random_coast(rng *random, pk_point centre, double radius, double step);
/* A simple open line between two exact ends. */
pk_line random_path(rng *random, pk_point from, pk_point to, double step);

/* Disjoint polygons from specks up to `radius`, many of them parted by narrow straits. */
shape_list random_archipelago(rng *random, size_t count, double radius, double step);
/* Points on either side of the outlines of `polygons`, off them by `reach` at most. */
shape_list random_points_near(rng *random, shape_list polygons, size_t count, double reach);
/* The lines of a crooked grid of side * side cells, less a few. They meet at their ends only. */
shape_list random_network(rng *random, size_t side, double cell, double step);
/* The cells of such a grid: neighbours share their boundary vertex for vertex. */
shape_list random_coverage(rng *random, size_t side, double cell, double step);
