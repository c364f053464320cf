#include "operators/buildings/survivors.h"

uint32_t pk_nearest_survivor(pk_house_layout *layout, uint32_t house, bool as_heir) {
    const pk_block *block = layout->block;
    const pk_plot *own = block->houses[house].plot;
    double reach = pk_shown_within(own->limits), least = INFINITY;
    pk_index_list near =
        pk_cell_index_find(&layout->cells, pk_placed_box(own->found, reach), SIZE_MAX);
    uint32_t nearest = PK_NO_INDEX;
    for (const uint32_t *i = near.items; i < near.items + near.count; i++) {
        const pk_house *other = &block->houses[*i];
        if (!pk_is_in_layout(layout, *i) ||
            (as_heir && (*i >= block->count || other->plot->limits != own->limits)))
            continue;
        double distance = pk_distance(own->start, other->now.place);
        if (distance < least && pk_parting_of(own->found, other->now, reach).gap < reach) {
            least = distance;
            nearest = *i;
        }
    }
    return nearest;
}

pk_index_list pk_find_forgotten(pk_arena *arena, const pk_block *block) {
    pk_house_layout layout = {0};
    pk_index_list forgotten = {0};
    for (uint32_t i = 0; i < block->count; i++) {
        if (block->houses[i].fate != PK_ELIMINATED)
            continue;
        layout = layout.block ? layout : pk_layout_of_all(arena, block);
        if (pk_nearest_survivor(&layout, i, false) == PK_NO_INDEX)
            PK_PUSH(arena, forgotten, i);
    }
    return forgotten;
}
