#include "measures/legibility/ink_cells.h"

void pk_add_ink(pk_arena *arena, pk_ink_cells *ink, pk_point place, double area) {
    pk_point cell = pk_ink_cell_at(place, ink->size);
    if (pk_point_table_add(arena, &ink->cells, cell))
        PK_PUSH(arena, ink->areas, 0);
    ink->areas.items[pk_point_table_find(&ink->cells, cell)] += area;
}

pk_point_table pk_solid_cells(pk_arena *arena, const pk_ink_cells *ink, double most_coats) {
    pk_point_table solid = {0};
    double most = most_coats * ink->size * ink->size;
    for (size_t c = 0; c < ink->areas.count; c++)
        for (int row = -1; row <= 1 && ink->areas.items[c] > most; row++)
            for (int column = -1; column <= 1; column++)
                pk_point_table_add(arena, &solid,
                                   pk_add(ink->cells.points.items[c], (pk_point){column, row}));
    return solid;
}
