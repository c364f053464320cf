/* Square cells over a box, numbered row by row from the south-west. */
#pragma once

#include "geometry/dataset.h"
#include "geometry/graph/piece_index.h"

typedef struct pk_raster {
    pk_point origin; /* the first cell's south-west corner */
    double cell_size;
    uint32_t columns, rows;
    uint32_t steps[4]; /* added to a cell, they lead east, north, west and south */
} pk_raster;

/* With `margin` cells more on each side. */
pk_raster pk_raster_over(pk_box box, double cell_size, uint32_t margin);

static inline uint32_t pk_cell_count(const pk_raster *raster) {
    return raster->columns * raster->rows;
}

/* The place must be on the raster. */
static inline uint32_t pk_cell_at(const pk_raster *raster, pk_point place) {
    return (uint32_t)((place.y - raster->origin.y) / raster->cell_size) * raster->columns +
           (uint32_t)((place.x - raster->origin.x) / raster->cell_size);
}

/* The south-west one. */
static inline pk_point pk_cell_corner(const pk_raster *raster, uint32_t cell) {
    uint32_t row = cell / raster->columns;
    return pk_add_scaled(raster->origin, (pk_point){cell % raster->columns, row},
                         raster->cell_size);
}

/* Writes `value` to the cells whose centres a polygon covers. Neighbours share no cell, and leave
 * none out. */
void pk_raster_fill(pk_arena *scratch, const pk_raster *raster, const pk_feature *polygon,
                    uint32_t value, uint32_t *cells);

/* For each cell, in fifths of one, about how far the nearest line of a layer is. */
enum { PK_CELL_PARTS = 5 };
uint16_t *pk_raster_distances(pk_arena *arena, const pk_raster *raster, const pk_dataset *dataset,
                              uint32_t layer);

/* What to add to a cell for each cell of a disc round it, the nearest first. */
typedef struct pk_cell_disc {
    pk_index_list offsets;
    float *weights; /* falling from the centre to the rim */
} pk_cell_disc;

pk_cell_disc pk_cell_disc_of(pk_arena *arena, const pk_raster *raster, double radius_cells);
