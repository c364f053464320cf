/* Pockets as polygons, for drawing. */
#pragma once

#include "geometry/dataset.h"
#include "measures/legibility/pockets.h"

/* Valid polygons: shells, each followed by its holes. */
typedef struct pk_pocket_shape {
    uint32_t pocket; /* its outline's place in the list */
    pk_path *paths;
    size_t path_count;
    double area;
} pk_pocket_shape;

typedef PK_LIST(pk_pocket_shape) pk_pocket_shapes;

/* One polygon for each patch, bounded by the lines, the disc's arcs and the exempt ground. */
pk_pocket_shapes pk_draw_pockets(pk_arena *arena, const pk_samples *samples,
                                 const pk_pockets *pockets, double least_area);
/* The ground within each outline, chords and all; no paths if it has none. */
pk_pocket_shape *pk_draw_outlines(pk_arena *arena, const pk_line *outlines, size_t count);

/* NULL if the pocket has no contact. */
const pk_contact *pk_longest_contact(const pk_pocket *pocket);
/* The chords of all its mouths together. */
double pk_mouth_width(const pk_pocket *pocket);
