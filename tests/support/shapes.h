/* GEOS geometries for tests. Every shape lasts until the test ends; none is freed by hand. */
#pragma once

#include <geos_c.h>

#include "perkal/geometry.h"
#include "support/sandbox.h"

typedef const GEOSGeometry *shape;

typedef struct shape_list {
    shape *items;
    size_t count, capacity;
} shape_list;

GEOSContextHandle_t geos(void);
/* Takes over the result of a GEOS call; fails the test if the call failed. */
shape owned(GEOSGeometry *geometry);
/* The answer of a GEOS predicate; fails the test if the call failed. */
bool holds(char answer);

shape shape_from_wkt(const char *wkt);
const char *wkt_of(shape geometry);
const char *wkt_of_box(int west, int south, int east, int north);
shape shape_of_point(pk_point point);
shape shape_of_line(pk_line line);
shape shape_of_ring(pk_line ring); /* a polygon */
/* The points of a point, a line, a ring, or a polygon's shell; the geometry may be a collection of
 * one. */
pk_line line_of(shape geometry);

void add_shape(shape_list *list, shape geometry);
/* The points, lines and polygons in a geometry, however deeply collected; none is empty. */
shape_list parts_of(shape geometry);
shape collection_of(shape_list list);

double area_of(shape geometry);
double length_of(shape geometry);
double distance_between(shape a, shape b);
size_t vertex_count(shape geometry);
bool shapes_meet(shape a, shape b);
