/* A uniform grid over points or boxes, built once.
 *
 * Cells wrap round like a torus, so memory follows the number of items and not their extent.
 * A query returns every item that meets its box, perhaps with others, and a box perhaps twice. */
#pragma once

#include <stdint.h>

#include "base/arena.h"
#include "geometry/point.h"

typedef struct pk_grid {
    pk_box extent;
    double cells_per_unit;
    uint64_t column_mask, row_mask; /* the table's sides are powers of two */
    uint32_t *starts;               /* of each cell in `items`, row by row */
    uint32_t *items;                /* indices into what the grid was built from */
} pk_grid;

pk_grid pk_grid_of_points(pk_arena *arena, const pk_point *points, size_t count, double cell_size);
/* A box is entered in each cell that it covers, so boxes should be about a cell in size. */
pk_grid pk_grid_of_boxes(pk_arena *arena, const pk_box *boxes, size_t count, double cell_size);

/* After each pk_grid_next, items[from] up to items[to] are candidates. */
typedef struct pk_grid_query {
    uint32_t from, to;
    const pk_grid *grid;
    uint64_t row, end_row, column, first_column, end_column;
} pk_grid_query;

static inline uint64_t pk_grid_cell(const pk_grid *grid, double offset) {
    return (uint64_t)(int64_t)(offset * grid->cells_per_unit);
}

static inline pk_grid_query pk_grid_search(const pk_grid *grid, pk_box box) {
    pk_grid_query query = {.grid = grid};
    pk_box extent = grid->extent;
    if (!pk_boxes_meet(box, extent))
        return query;
    query.column = query.first_column = pk_grid_cell(grid, pk_max(box.west - extent.west, 0));
    query.row = pk_grid_cell(grid, pk_max(box.south - extent.south, 0));
    query.end_column = pk_grid_cell(grid, pk_min(box.east, extent.east) - extent.west) + 1;
    query.end_row = pk_grid_cell(grid, pk_min(box.north, extent.north) - extent.south) + 1;
    if (query.end_column - query.column > grid->column_mask)
        query.end_column = query.column + grid->column_mask + 1;
    if (query.end_row - query.row > grid->row_mask)
        query.end_row = query.row + grid->row_mask + 1;
    return query;
}

static inline bool pk_grid_next(pk_grid_query *query) {
    if (query->row >= query->end_row)
        return false;
    const pk_grid *grid = query->grid;
    uint64_t column = query->column & grid->column_mask;
    uint64_t cells = query->end_column - query->column;
    const uint32_t *start =
        grid->starts + (query->row & grid->row_mask) * (grid->column_mask + 1) + column;
    if (column + cells > grid->column_mask + 1) {
        cells = grid->column_mask + 1 - column;
        query->column += cells;
    } else {
        query->column = query->first_column;
        query->row++;
    }
    query->from = start[0];
    query->to = start[cells];
    return true;
}

/* Loops over positions in `items`. A `break` leaves only the inner of its two loops. */
#define PK_GRID_EACH(slot, grid, box)                                                              \
    for (pk_grid_query slot##_query = pk_grid_search(grid, box); pk_grid_next(&slot##_query);)     \
        for (uint32_t slot = slot##_query.from; (slot) < slot##_query.to; (slot)++)
