/* The vertices of an output with their Z and M, which GEOS does not hold. */
#pragma once

#include "support/sandbox.h"

typedef struct vertex {
    double x, y, z, m;
    size_t part; /* the line or ring, counted through the feature */
} vertex;

typedef struct vertex_list {
    vertex *items;
    size_t count;
} vertex_list;

/* Fails the test if the feature is absent. */
vertex_list read_vertices(const char *path, const char *layer, size_t id);

/* The layer's coordinate system by name, with " @ " and its epoch if it has one. */
const char *system_name_of(const char *path, const char *layer);
