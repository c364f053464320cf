/* A corner has the number of the cell to its north-east. */
#include "operators/cover/borders.h"

enum { CELLS_BEYOND_OUTLINE = 3 };

static void spread_outwards(pk_numbered_faces *faces) {
    const pk_raster *raster = &faces->mosaic->raster;
    pk_arena *scratch = faces->mosaic->working->scratch;
    PK_SCRATCH_SCOPE(scratch);
    pk_index_list rim = {0};
    for (uint32_t cell = 0; cell < pk_cell_count(raster); cell++)
        for (int way = 0; way < 4 && faces->of_cell[cell] != PK_NO_INDEX; way++)
            if (faces->of_cell[cell + raster->steps[way]] == PK_NO_INDEX)
                PK_PUSH(scratch, rim, cell);
    for (size_t depth = 0, i = 0; depth < CELLS_BEYOND_OUTLINE; depth++)
        for (size_t end = rim.count; i < end; i++)
            for (int way = 0; way < 4; way++) {
                uint32_t next = rim.items[i] + raster->steps[way];
                if (faces->of_cell[next] != PK_NO_INDEX)
                    continue;
                faces->of_cell[next] = faces->of_cell[rim.items[i]];
                PK_PUSH(scratch, rim, next);
            }
}

pk_numbered_faces pk_number_faces(const pk_mosaic *m) {
    pk_arena *scratch = m->working->scratch;
    uint32_t count = pk_cell_count(&m->raster);
    pk_numbered_faces faces = {m, .of_cell = PK_NEW(scratch, uint32_t, count)};
    memset(faces.of_cell, 0xFF, count * sizeof *faces.of_cell);
    for (uint32_t cell = 0; cell < count; cell++) {
        if (m->now[cell] == PK_NO_CLASS || faces.of_cell[cell] != PK_NO_INDEX)
            continue;
        pk_arena_mark mark = pk_arena_here(scratch);
        pk_index_list cells = pk_face_cells(m, cell, SIZE_MAX);
        for (size_t i = 0; i < cells.count; i++)
            faces.of_cell[cells.items[i]] = (uint32_t)faces.owners.count;
        uint32_t owner = pk_main_owner(m, cells);
        pk_arena_rewind(scratch, mark);
        PK_PUSH(scratch, faces.owners, owner);
    }
    spread_outwards(&faces);
    return faces;
}

/* The face on the left of the way out of a corner. That on its right is left of the way before. */
static uint32_t left_of(const pk_numbered_faces *faces, uint32_t corner, unsigned way) {
    uint32_t columns = faces->mosaic->raster.columns;
    return faces->of_cell[corner - (uint32_t[]){0, 1, columns + 1, columns}[way % 4]];
}

/* A bit for each way along which two faces meet. */
static unsigned borders_at(const pk_numbered_faces *faces, uint32_t corner) {
    unsigned ways = 0;
    for (unsigned way = 0; way < 4; way++) {
        uint32_t left = left_of(faces, corner, way), right = left_of(faces, corner, way + 3);
        ways |= (unsigned)(left != right && left != PK_NO_INDEX && right != PK_NO_INDEX) << way;
    }
    return ways;
}

static bool is_node(const pk_numbered_faces *faces, uint32_t corner) {
    bool is_at_rim = false;
    for (unsigned way = 0; way < 4; way++)
        is_at_rim |= left_of(faces, corner, way) == PK_NO_INDEX;
    return is_at_rim || __builtin_popcount(borders_at(faces, corner)) != 2;
}

/* Clears the ways that it takes from `open`. */
static pk_face_border follow(const pk_numbered_faces *faces, uint8_t *open, uint32_t start) {
    const pk_raster *raster = &faces->mosaic->raster;
    pk_arena *scratch = faces->mosaic->working->scratch;
    unsigned way = (unsigned)__builtin_ctz(open[start]);
    pk_face_border border = {.line.closed = !is_node(faces, start),
                             .left = left_of(faces, start, way),
                             .right = left_of(faces, start, way + 3)};
    pk_point_list points = {0};
    if (!border.line.closed)
        PK_PUSH(scratch, points, pk_cell_corner(raster, start));
    uint32_t corner = start;
    do {
        way = (unsigned)__builtin_ctz(open[corner]);
        uint32_t next = corner + raster->steps[way];
        open[corner] ^= (uint8_t)(1U << way);
        open[next] ^= (uint8_t)(1U << (way + 2) % 4);
        PK_PUSH(scratch, points,
                pk_lerp(pk_cell_corner(raster, corner), pk_cell_corner(raster, next), 0.5));
        corner = next;
    } while (corner != start && !is_node(faces, corner));
    pk_point end = border.line.closed ? *points.items : pk_cell_corner(raster, corner);
    PK_PUSH(scratch, points, end);
    border.line.points = points.items;
    border.line.count = points.count;
    return border;
}

pk_face_borders pk_trace_borders(const pk_numbered_faces *faces) {
    const pk_raster *raster = &faces->mosaic->raster;
    pk_arena *scratch = faces->mosaic->working->scratch;
    uint8_t *open = PK_ZEROED(scratch, uint8_t, pk_cell_count(raster));
    for (uint32_t corner = raster->columns + 1; corner < pk_cell_count(raster); corner++)
        open[corner] = (uint8_t)borders_at(faces, corner);
    pk_face_borders borders = {0};
    for (int takes_loops = 0; takes_loops < 2; takes_loops++)
        for (uint32_t corner = 0; corner < pk_cell_count(raster); corner++)
            while (open[corner] && (takes_loops || is_node(faces, corner))) {
                pk_face_border border = follow(faces, open, corner);
                PK_PUSH(scratch, borders, border);
            }
    return borders;
}
