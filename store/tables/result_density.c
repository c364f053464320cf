#include "store/tables/result_values.h"

static const pk_table_definition DENSITY = {
    .name = "perkal_density",
    .description = "Objects, line and ink in squares of 10 mm, before and after",
    .columns =
        "x REAL NOT NULL, y REAL NOT NULL, objects_before INTEGER, objects_after INTEGER NOT NULL, "
        "line_mm_before REAL, line_mm_after REAL NOT NULL, ink_percent_before REAL, "
        "ink_percent_after REAL NOT NULL",
    .geometry_type = "POLYGON"};

static void add_square(pk_table *table, const pk_history *history, pk_point corner,
                       pk_density_cell before, pk_density_cell after) {
    double side = history->density_side, percent = 100 / pow(PK_DENSITY_CELL_MM, 2);
    pk_point far = {corner.x + side, corner.y + side};
    pk_point ring[] = {corner, {far.x, corner.y}, far, {corner.x, far.y}, corner};
    pk_stored_shape square = {.type = PK_SHAPE_POLYGON,
                              .paths = &(pk_path){{ring, PK_COUNT(ring), true}, PK_ROLE_SHELL},
                              .path_count = 1};
    if (!history->has_source)
        before = (pk_density_cell){.line_mm = NAN, .ink_mm2 = NAN};
    pk_table_add(table,
                 PK_VALUES(pk_real(corner.x + side / 2), pk_real(corner.y + side / 2),
                           history->has_source ? pk_integer((int64_t)before.objects) : pk_null(),
                           pk_integer((int64_t)after.objects), pk_figure(before.line_mm),
                           pk_figure(after.line_mm), pk_figure(percent * before.ink_mm2),
                           pk_figure(percent * after.ink_mm2), pk_table_geometry(table, square)));
}

void pk_result_write_density(const pk_result *result) {
    pk_density_cells before = result->history->density_before,
                     after = result->history->density_after;
    if (!before.count && !after.count)
        return;
    pk_table table = pk_result_table(result, DENSITY);
    for (size_t b = 0, a = 0; b < before.count || a < after.count;) {
        int order = b == before.count ? 1
                    : a == after.count
                        ? -1
                        : pk_point_order(before.items[b].corner, after.items[a].corner);
        pk_density_cell was = order <= 0 ? before.items[b++] : (pk_density_cell){0};
        pk_density_cell is = order >= 0 ? after.items[a++] : (pk_density_cell){0};
        add_square(&table, result->history, order < 0 ? was.corner : is.corner, was, is);
    }
    pk_table_finish(&table);
}
