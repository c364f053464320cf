/* How far the lines of one drawing lie from those of the same layer in another, by length. */
#pragma once

#include "reports/pages/drawing.h"

enum { PK_DISPLACEMENT_BINS = 20 };

typedef struct pk_displacements {
    double length_mm[PK_DISPLACEMENT_BINS + 1]; /* the last holds all that lies farther */
} pk_displacements;

/* Samples `from` at equal steps; bin i holds what lies from i to i + 1 times `bin_mm` away. */
pk_displacements pk_count_displacements(pk_arena *arena, pk_plates from, pk_plates to,
                                        size_t layer_count, double bin_mm);
