/* A uniform grid over points or boxes, built once.
 *
 * Cells wrap round like a torus, so memory follows the number of items and not their extent.
 * Where that would wind one long line onto itself, each turn is skewed against the last.
 * A query returns every item that meets its box, perhaps with others, and a box perhaps twice. */
#pragma once

#include <stdint.h>

#include "base/arena.h"
#include "geometry/point.h"

typedef struct pk_grid {
    pk_box extent;
    double cells_per_unit;
    uint64_t column_mask, row_mask; /* the table's sides are powers of two */
    bool is_skewed;
    uint32_t *starts; /* of each cell in `items`, row by row */
    uint32_t *items;  /* indices into what the grid was built from */
} pk_grid;

pk_grid pk_grid_of_points(pk_arena *arena, const pk_point *points, size_t count, double cell_size);
/* A box is entered in each cell that it covers, so boxes should be about a cell in size. */
pk_grid pk_grid_of_boxes(pk_arena *arena, const pk_box *boxes, size_t count, double cell_size);

/* How many items an item shares its cell with, itself included, on average. */
double pk_grid_company(const pk_grid *grid);

/* After each pk_grid_next, items[from] up to items[to] are candidates. */
typedef struct pk_grid_query {
    uint32_t from, to;
    const pk_grid *grid;
    uint64_t row, end_row, column, first_column, end_column;
} pk_grid_query;

static inline uint64_t pk_grid_cell(const pk_grid *grid, double offset) {
    return (uint64_t)(int64_t)(offset * grid->cells_per_unit);
}

/* How far the turns that a column has made shift its row, or the reverse: by the golden section of
 * the table each. */
static inline uint64_t pk_grid_skew(uint64_t index, uint64_t own_mask, uint64_t other_mask) {
    return (index >> __builtin_ctzll(~own_mask)) * (other_mask * 618 / 1000 | 1U);
}

/* The table's cell for a cell of the plane, as a column and a row. The two skews have opposite
 * signs, or they would only slide a diagonal along itself. */
static inline void pk_grid_wrap(const pk_grid *grid, uint64_t *column, uint64_t *row) {
    if (grid->is_skewed) {
        uint64_t rise = pk_grid_skew(*column, grid->column_mask, grid->row_mask);
        *column -= pk_grid_skew(*row, grid->row_mask, grid->column_mask);
        *row += rise;
    }
    *column &= grid->column_mask;
    *row &= grid->row_mask;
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
    /* The skewed turns of a larger box could overlap. */
    if (grid->is_skewed && (query.end_column - query.column > grid->column_mask / 4 ||
                            query.end_row - query.row > grid->row_mask / 4))
        return (pk_grid_query){
            .grid = grid, .end_row = grid->row_mask + 1, .end_column = grid->column_mask + 1};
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
    uint64_t column = query->column, row = query->row;
    pk_grid_wrap(grid, &column, &row);
    uint64_t cells = query->end_column - query->column;
    const uint32_t *start = grid->starts + row * (grid->column_mask + 1) + column;
    /* A run of cells ends with the table's row, and with the turn. */
    uint64_t in_turn = query->column & grid->column_mask;
    uint64_t room = grid->column_mask + 1 - (column > in_turn ? column : in_turn);
    if (cells > room) {
        cells = room;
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
