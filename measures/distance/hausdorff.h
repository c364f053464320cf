/* Hausdorff distances. Neither line may be empty. */
#pragma once

#include "geometry/index/line_tree.h"

typedef struct pk_offsets {
    double greatest, sum, mean;
} pk_offsets;

/* From each distinct vertex of `line` to the nearest item of `other`. */
pk_offsets pk_vertex_offsets(pk_line line, const pk_line_tree *other);

/* From vertex to vertex, as Blana (2022) measures it. */
double pk_hausdorff(pk_arena *arena, pk_line a, pk_line b);
/* The greater of the two mean distances from vertex to vertex (Dubuisson and Jain 1994). */
double pk_modified_hausdorff(pk_arena *arena, pk_line a, pk_line b);
/* The same from at most `samples` evenly chosen vertices of each line, which need two points. */
double pk_sampled_modified_hausdorff(pk_arena *arena, pk_line a, pk_line b, size_t samples);
/* From vertex to edge, as GEOS measures it. */
double pk_edge_hausdorff(pk_arena *arena, pk_line a, pk_line b);
