/* Finds where on its source each vertex of a redrawn path belongs.
 *
 * The nearest place will not do: in a hairpin it may be on the other leg. So all places nearby are
 * candidates, and the series of them is taken that advances along the source as the path does. It
 * needs the two drawings alone, and so holds whatever the operators were. */
#pragma once

#include "geometry/dataset.h"
#include "geometry/index/edge_index.h"

typedef struct pk_linear_reference {
    const pk_path *paths;
    size_t path_count;
    pk_line *lines;    /* of the paths; a point has an edge of no length */
    double **stations; /* [path][vertex] */
    pk_edge_index edges;
    double rounding; /* places closer than this are one */
} pk_linear_reference;

/* A place on the source: `share` of the way from a vertex to the next. It is 0 at the last. */
typedef struct pk_line_place {
    uint32_t path, vertex;
    double share;
} pk_line_place;

/* The source must have a path. Its paths are borrowed. */
pk_linear_reference pk_linear_reference_of(pk_arena *arena, const pk_path *paths, size_t count);

typedef struct pk_locating {
    size_t likely_path; /* of the source, or SIZE_MAX */
    double end_reach;   /* an end this near to one of the source's is that end, moved */
} pk_locating;

/* Fills `places`, one for each vertex. Along each stretch of a source path they never turn back. */
void pk_locate_line(pk_arena *scratch, const pk_linear_reference *source, pk_line line,
                    pk_locating how, pk_line_place *places);
