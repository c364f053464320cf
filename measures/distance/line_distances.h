/* Distances between two lines. */
#pragma once

#include "geometry/index/line_tree.h"
#include "geometry/line.h"

/* Hausdorff distances. Neither line may be empty. */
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

/* The discrete Fréchet distance (Eiter and Mannila 1994). This many pairs take seconds. */
#define PK_FRECHET_MOST_PAIRS ((size_t)1000000000)

/* Exact, in linear memory. Only pairs of vertices that lie about as close as the answer are
 * compared, which on similar lines is few. NAN if that takes more than `most_pairs` comparisons.
 * Neither line may be empty. */
double pk_frechet(pk_arena *arena, pk_line a, pk_line b, size_t most_pairs);

/* McMaster's (1986) displacements. Neither line may be empty; NAN if the source has no length. */

/* The area between the lines, over the source's length. Ends are joined by straight lines, and
 * rings must run the same way. */
double pk_areal_displacement(pk_arena *arena, pk_line source, pk_line result);
/* The sum of the distances from the source's vertices to the result, over the source's length. */
double pk_vector_displacement(pk_arena *arena, pk_line source, pk_line result);

/* How much of one line lies near another (Goodchild and Hunter 1997). The share of the length of
 * `line` within `width` of `other`, which must not be empty. The buffer is never drawn, so its
 * round caps are exact. NAN if `line` has no length. */
double pk_share_in_buffer(pk_arena *arena, pk_line line, pk_line other, double width);
