#include "agents/line/solid_ink.h"

#include "measures/legibility/ink_cells.h"

/* The length of line in a cell, as so many lines to the ε across it. An arc counts for at least ε,
 * since its ends cost as much. */
static const double MOST_LINES_PER_EPSILON = 4;
static const double CELL_PIECES = 1.5;
/* Some 5 m on paper without a break: a mistyped coordinate, more likely than a bend. */
static const double LONGEST_FAULT_EPSILONS = 15000;

static pk_point cell_at(const pk_world *world, pk_point place) {
    return pk_ink_cell_at(place, CELL_PIECES * world->map.piece_length);
}

static pk_point_table full_cells(const pk_world *world, pk_arena *scratch) {
    pk_ink_cells ink = {.size = CELL_PIECES * world->map.piece_length};
    for (size_t p = 0; p < world->map.piece_count; p++) {
        pk_stretch stretch = pk_map_piece_stretch(&world->map, p);
        double epsilon = world->arcs[stretch.arc].epsilon;
        pk_add_ink(scratch, &ink, pk_box_middle(world->pieces.boxes[p]),
                   pk_max(stretch.to - stretch.from, epsilon) * epsilon);
    }
    return pk_solid_cells(world->arena, &ink, MOST_LINES_PER_EPSILON);
}

static bool is_endless(const pk_world *world, const pk_segment_agent *segment) {
    pk_stretch own = segment->stretch;
    return own.to - own.from > LONGEST_FAULT_EPSILONS * world->arcs[own.arc].epsilon;
}

void pk_find_solid_ink(pk_world *world, pk_arena *scratch) {
    PK_SCRATCH_SCOPE(scratch);
    /* Contours are surveyed one at a time. */
    if (!world->effective.has_loners)
        world->solid_cells = full_cells(world, scratch);
    pk_index_list pieces = {0};
    for (uint32_t p = 0; world->solid_cells.points.count && p < world->map.piece_count; p++)
        if (pk_lies_in_solid_ink(world, pk_box_middle(world->pieces.boxes[p])))
            PK_PUSH(scratch, pieces, p);
    for (size_t s = 0; s < world->segments.count; s++)
        if (is_endless(world, &world->segments.items[s]))
            pk_map_pieces_of(scratch, &world->map, world->segments.items[s].stretch, &pieces);
    if (!pieces.count)
        return;
    bool *is_in = PK_ZEROED(world->arena, bool, world->map.piece_count);
    for (size_t i = 0; i < pieces.count; i++)
        is_in[pieces.items[i]] = true;
    world->in_solid_ink = is_in;
}

bool pk_lies_in_solid_ink(const pk_world *world, pk_point place) {
    return pk_point_table_holds(&world->solid_cells, cell_at(world, place));
}

bool pk_reaches_solid_ink(pk_arena *scratch, const pk_world *world, const pk_reach *reaches,
                          size_t count) {
    if (!world->in_solid_ink)
        return false;
    PK_SCRATCH_SCOPE(scratch);
    pk_index_list pieces = {0};
    for (size_t r = 0; r < count; r++)
        pk_map_pieces_of(scratch, &world->map, reaches[r].stretch, &pieces);
    for (size_t i = 0; i < pieces.count; i++)
        if (world->in_solid_ink[pieces.items[i]])
            return true;
    return false;
}
