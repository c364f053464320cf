/* Draws lines through their knots, such as a receiver leaves at rest: see docs/repairs.md. */
#pragma once

#include "geometry/dataset.h"
#include "model/spec.h"

typedef struct pk_knots {
    size_t count;
    /* Of the one with most vertices. */
    size_t vertex_count;
    pk_point centre;
    double radius;
} pk_knots;

/* Gives the features that have knots new paths in `arena`, and returns what each had, in
 * `scratch`. */
pk_knots *pk_untangle(pk_arena *arena, pk_arena *scratch, pk_dataset *dataset, const pk_spec *spec);
/* The same, for a caller that only asks whether there was a knot. */
bool pk_untangle_any(pk_arena *arena, pk_dataset *dataset, const pk_spec *spec);
