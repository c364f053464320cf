#include "operators/buildings/layout.h"

#include "measures/buildings/density.h"
#include "model/clearance.h"

/* A house is entered with this margin, so that small steps need no new entry. */
static const double ENTRY_MARGIN_MM = 0.08;
/* Among more than these a house is sure to meet one, unless it is huge. */
enum { MOST_NEIGHBOURS = 48 };

pk_cell_index pk_cells_for(pk_arena *arena, const pk_block *block) {
    return pk_cell_index_create(
        arena, block->total,
        pk_max(1.5 * pk_building_spacing(block->houses->plot->limits), pk_block_mm(block, 0.5)));
}

void pk_add_dot(pk_cell_index *dots, const pk_block *block, uint32_t house) {
    pk_cell_index_add(dots, house, pk_box_around(block->houses[house].plot->home, 0));
}

uint32_t pk_dot_over(pk_cell_index *dots, const pk_block *block, uint32_t house) {
    const pk_plot *own = block->houses[house].plot;
    if (own->is_protected || !(own->dot_radius > 0))
        return PK_NO_INDEX;
    pk_index_list near =
        pk_cell_index_find(dots, pk_box_around(own->home, own->dot_radius), SIZE_MAX);
    for (size_t i = 0; i < near.count; i++) {
        const pk_plot *other = block->houses[near.items[i]].plot;
        /* A row finds its own spacing. */
        if (!(own->is_in_row && other->is_in_row) &&
            pk_distance(own->home, other->home) < pk_min(own->dot_radius, other->dot_radius))
            return near.items[i];
    }
    return PK_NO_INDEX;
}

pk_house_layout pk_layout_of(pk_arena *arena, const pk_block *block, double reach) {
    pk_house_layout layout = {arena, block, reach, pk_cells_for(arena, block)};
    for (uint32_t i = block->count; i < block->total; i++)
        pk_enter_house(&layout, i);
    return layout;
}

pk_house_layout pk_layout_of_all(pk_arena *arena, const pk_block *block) {
    pk_house_layout layout = pk_layout_of(arena, block, 0);
    for (uint32_t i = 0; i < block->count; i++)
        if (pk_stands(&block->houses[i]))
            pk_enter_house(&layout, i);
    return layout;
}

static pk_box claim_of(const pk_block *block, uint32_t house, pk_placed placed) {
    return pk_placed_box(placed, pk_widest_gap(block->houses[house].plot->limits) / 2);
}

void pk_enter_house(pk_house_layout *layout, uint32_t house) {
    pk_box box = claim_of(layout->block, house, layout->block->houses[house].now),
           *entered = &layout->cells.boxes[house];
    if (pk_box_holds(*entered, (pk_point){box.west, box.south}) &&
        pk_box_holds(*entered, (pk_point){box.east, box.north}))
        return;
    pk_cell_index_add(&layout->cells, house,
                      pk_box_grown(box, pk_block_mm(layout->block, ENTRY_MARGIN_MM)));
}

pk_intrusion pk_intrusion_on_house(const pk_block *block, uint32_t house, pk_placed placed,
                                   uint32_t other) {
    if (house == other)
        return (pk_intrusion){.feature = UINT32_MAX};
    return pk_intrusion_between(block->plan->map.spec, block->houses[house].plot->limits, placed,
                                block->houses[other].plot->limits, block->houses[other].now, other);
}

pk_intrusion pk_intrusion_on_houses(pk_house_layout *layout, uint32_t house, pk_placed placed) {
    pk_intrusion worst = {.feature = UINT32_MAX};
    for (size_t most = MOST_NEIGHBOURS;; most = SIZE_MAX) {
        pk_index_list near =
            pk_cell_index_find(&layout->cells, claim_of(layout->block, house, placed), most);
        for (size_t i = 0; i < near.count; i++) {
            if (!pk_is_in_layout(layout, near.items[i]))
                continue;
            pk_intrusion found = pk_intrusion_on_house(layout->block, house, placed, near.items[i]);
            if (pk_intrudes(found))
                pk_note_intrusion(&worst, found);
        }
        if (pk_intrudes(worst) || near.count < most)
            return worst;
    }
}

pk_point pk_step_out_of(pk_intrusion intrusion) {
    double lack = intrusion.need - intrusion.parting.gap;
    return pk_scale(intrusion.parting.away,
                    lack + 2 * PK_BUILDING_SLACK * pk_max(intrusion.need, 10 * lack));
}

/* A way round has two legs, which meet near the middle of the straight one. */
static bool can_reach(const pk_barriers *lines, const pk_plot *plot, pk_point place) {
    if (plot->leeway == PK_CROSSES_LINES || !pk_is_behind_barrier(lines, plot->start, place))
        return true;
    enum { DIRECTIONS = 12, RINGS = 4 };
    for (int ring = 1; plot->leeway == PK_GOES_ROUND_LINES && ring <= RINGS; ring++)
        for (int i = 0; i < DIRECTIONS; i++) {
            double radians = 2 * PK_PI * i / DIRECTIONS;
            pk_point turn = pk_add_scaled(pk_lerp(plot->start, place, 0.5),
                                          (pk_point){cos(radians), sin(radians)},
                                          pk_farthest_shift(plot->limits) * ring / RINGS);
            if (!pk_is_behind_barrier(lines, plot->start, turn) &&
                !pk_is_behind_barrier(lines, turn, place))
                return true;
        }
    return false;
}

bool pk_may_stand(const pk_block *block, const pk_plot *plot, pk_placed placed) {
    return pk_distance(placed.place, plot->home) <=
               PK_SHIFT_SHARE * pk_farthest_shift(plot->limits) &&
           !pk_intrudes(pk_intrusion_on_barriers(&block->plan->map, plot->limits, placed)) &&
           (plot->leeway == PK_CROSSES_LINES ||
            pk_line_crossed(block->plan, &plot->frontages, placed.place) == UINT32_MAX) &&
           can_reach(&block->plan->map, plot, placed.place);
}
