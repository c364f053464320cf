/* The ground that lines would cover, summed in square cells, to find where they blacken it. */
#pragma once

#include "geometry/index/point_table.h"

/* Set `size`, and zero the rest. */
typedef struct pk_ink_cells {
    double size;
    pk_point_table cells;
    pk_double_list areas; /* for each of them */
} pk_ink_cells;

static inline pk_point pk_ink_cell_at(pk_point place, double size) {
    return (pk_point){floor(place.x / size), floor(place.y / size)};
}

void pk_add_ink(pk_arena *arena, pk_ink_cells *ink, pk_point place, double area);
/* The cells that are covered more than `most_coats` times over, and those around them. */
pk_point_table pk_solid_cells(pk_arena *arena, const pk_ink_cells *ink, double most_coats);
