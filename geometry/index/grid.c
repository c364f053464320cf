#include "geometry/index/grid.h"

#include <string.h>

enum { LEAST_SKEWED_TURNS = 4, LEAST_SKEWED_MASK = 63, CELLS_PER_FILLED = 32 };
enum { CELLS_PER_ITEM = 4, LEAST_CELLS = 256 };

static size_t cell_count(const pk_grid *grid) {
    return (grid->column_mask + 1) * (grid->row_mask + 1);
}

static pk_grid empty_grid(pk_arena *arena, pk_box extent, size_t count, double cell_size) {
    if (count > UINT32_MAX / CELLS_PER_ITEM)
        pk_arena_fail(arena);
    pk_grid grid = {.extent = extent, .cells_per_unit = 1 / cell_size};
    double columns = (extent.east - extent.west) / cell_size + 1;
    double rows = (extent.north - extent.south) / cell_size + 1;
    while (cell_count(&grid) < CELLS_PER_ITEM * count / 2 + LEAST_CELLS) {
        bool narrow = (double)(grid.column_mask + 1) < columns;
        bool low = (double)(grid.row_mask + 1) < rows;
        if (narrow && (!low || grid.column_mask <= grid.row_mask))
            grid.column_mask = 2 * grid.column_mask + 1;
        else if (low)
            grid.row_mask = 2 * grid.row_mask + 1;
        else
            break;
    }
    grid.starts = PK_ZEROED(arena, uint32_t, cell_count(&grid) + 1);
    return grid;
}

static uint32_t wrapped(const pk_grid *grid, uint64_t column, uint64_t row) {
    pk_grid_wrap(grid, &column, &row);
    return (uint32_t)(row * (grid->column_mask + 1) + column);
}

/* Once the items are counted: skews the grid and clears the counts, if it wraps many times and a
 * few of its cells hold all. */
static bool takes_skew(pk_grid *grid) {
    pk_box extent = grid->extent;
    double turns = pk_max((extent.east - extent.west) / (double)(grid->column_mask + 1),
                          (extent.north - extent.south) / (double)(grid->row_mask + 1)) *
                   grid->cells_per_unit;
    if (grid->is_skewed || turns < LEAST_SKEWED_TURNS || grid->column_mask < LEAST_SKEWED_MASK ||
        grid->row_mask < LEAST_SKEWED_MASK)
        return false;
    size_t cells = cell_count(grid), filled = 0;
    for (size_t i = 0; i < cells; i++)
        filled += grid->starts[i] > 0;
    grid->is_skewed = filled < cells / CELLS_PER_FILLED;
    if (grid->is_skewed)
        memset(grid->starts, 0, cells * sizeof *grid->starts);
    return grid->is_skewed;
}

/* Turns counts into cell ends; filling each cell backwards then leaves its start. */
static void make_room(pk_arena *arena, pk_grid *grid) {
    size_t cells = cell_count(grid);
    size_t total = 0;
    for (size_t i = 0; i <= cells; i++) {
        total += grid->starts[i];
        grid->starts[i] = (uint32_t)total;
    }
    if (total > UINT32_MAX)
        pk_arena_fail(arena);
    grid->items = PK_NEW(arena, uint32_t, total);
}

pk_grid pk_grid_of_points(pk_arena *arena, const pk_point *points, size_t count, double cell_size) {
    pk_box extent = pk_box_empty();
    for (size_t i = 0; i < count; i++)
        extent = pk_box_with(extent, points[i]);
    pk_grid grid = empty_grid(arena, extent, count, cell_size);
    uint32_t *cells = PK_NEW(arena, uint32_t, count);
    do
        for (size_t i = 0; i < count; i++) {
            cells[i] = wrapped(&grid, pk_grid_cell(&grid, points[i].x - extent.west),
                               pk_grid_cell(&grid, points[i].y - extent.south));
            grid.starts[cells[i]]++;
        }
    while (takes_skew(&grid));
    make_room(arena, &grid);
    for (size_t i = count; i--;)
        grid.items[--grid.starts[cells[i]]] = (uint32_t)i;
    return grid;
}

/* Counts the box in its cells or, once there is room for items, enters it. */
static void enter_box(pk_grid *grid, pk_box box, size_t index) {
    pk_grid_query cells = pk_grid_search(grid, box);
    for (uint64_t row = cells.row; row < cells.end_row; row++)
        for (uint64_t column = cells.column; column < cells.end_column; column++) {
            uint32_t *start = &grid->starts[wrapped(grid, column, row)];
            if (grid->items)
                grid->items[--*start] = (uint32_t)index;
            else
                ++*start;
        }
}

pk_grid pk_grid_of_boxes(pk_arena *arena, const pk_box *boxes, size_t count, double cell_size) {
    pk_box extent = pk_box_empty();
    for (size_t i = 0; i < count; i++)
        extent = pk_box_union(extent, boxes[i]);
    pk_grid grid = empty_grid(arena, extent, count, cell_size);
    do
        for (size_t i = 0; i < count; i++)
            enter_box(&grid, boxes[i], i);
    while (takes_skew(&grid));
    make_room(arena, &grid);
    for (size_t i = count; i--;)
        enter_box(&grid, boxes[i], i);
    return grid;
}

double pk_grid_company(const pk_grid *grid) {
    size_t cells = cell_count(grid);
    uint64_t pairs = 0;
    for (size_t i = 0; i < cells; i++) {
        uint64_t count = grid->starts[i + 1] - grid->starts[i];
        pairs += count * count;
    }
    return pairs ? (double)pairs / grid->starts[cells] : 0;
}
