/* The houses of a block while an operator moves them. */
#pragma once

#include "geometry/index/cell_index.h"
#include "operators/buildings/block.h"

/* A house's `why`, from a sentence without quotes. */
#define PK_WHY(text) "{\"why\":\"" text "\"}"

/* Of the shift that the rules allow, so that rounding never takes a house beyond it. */
#define PK_SHIFT_SHARE 0.995

typedef struct pk_house_layout {
    pk_arena *arena;
    const pk_block *block;
    double reach;        /* how far a house may go from its goal */
    pk_cell_index cells; /* zeroed if only the lines count */
} pk_house_layout;

/* An empty index with cells of the size of the block's houses. */
pk_cell_index pk_cells_for(pk_arena *arena, const pk_block *block);
void pk_add_dot(pk_cell_index *dots, const pk_block *block, uint32_t house);
/* One of the added houses that is one dot with this one, or PK_NO_INDEX. */
uint32_t pk_dot_over(pk_cell_index *dots, const pk_block *block, uint32_t house);

/* It starts with the houses of other blocks. */
pk_house_layout pk_layout_of(pk_arena *arena, const pk_block *block, double reach);
/* With all that stand, to be looked at. */
pk_house_layout pk_layout_of_all(pk_arena *arena, const pk_block *block);
/* Enters a house where it is now. */
void pk_enter_house(pk_house_layout *layout, uint32_t house);

static inline void pk_put_house(pk_house_layout *layout, uint32_t house, pk_placed placed) {
    layout->block->houses[house].now = placed;
    pk_enter_house(layout, house);
}

static inline bool pk_is_in_layout(const pk_house_layout *layout, uint32_t house) {
    return pk_stands(&layout->block->houses[house]) &&
           layout->cells.boxes[house].west <= layout->cells.boxes[house].east;
}

/* Its `feature` is the other house. */
pk_intrusion pk_intrusion_on_house(const pk_block *block, uint32_t house, pk_placed placed,
                                   uint32_t other);
pk_intrusion pk_intrusion_on_houses(pk_house_layout *layout, uint32_t house, pk_placed placed);
/* The step that just ends an intrusion. */
pk_point pk_step_out_of(pk_intrusion intrusion);

/* Within its shift, on its own side of every line, and out of the water. */
bool pk_may_stand(const pk_block *block, const pk_plot *plot, pk_placed placed);

/* Seeks the free place that is nearest to that of `placed`, and no further than `reach` from it. */
bool pk_find_room(pk_house_layout *layout, uint32_t house, pk_placed *placed, double reach);
/* The same with ever smaller outlines, if it is large. */
bool pk_find_room_for_less(pk_house_layout *layout, uint32_t house, pk_placed *placed,
                           double reach);
/* A legible outline with less area, or NULL if it is about the least. */
const pk_solid *pk_smaller_solid(pk_arena *arena, const pk_solid *solid, const pk_limits *limits);

/* False if too little would be left. */
bool pk_cut_back(pk_arena *arena, const pk_barriers *barriers, const pk_limits *limits,
                 pk_placed *building);

/* Whether the lines leave room for a building in any form. */
bool pk_has_room(pk_arena *arena, const pk_street_plan *plan, const pk_plot *plot);
/* Gives a house its goal, and puts it there. False if the lines leave it no room. */
bool pk_go_to_site(pk_arena *arena, const pk_block *block, uint32_t house);
/* The protected go first, and stand still from then on. Returns how many houses they are. */
uint32_t pk_place_protected(pk_house_layout *layout);

/* The houses in the layout push each other apart, and stay clear of the lines. Returns those that
 * are still too near to another, the least important first. */
pk_index_list pk_push_apart(pk_house_layout *layout, size_t rounds);
/* A house goes as far towards a place as is free. */
void pk_draw_towards(pk_house_layout *layout, uint32_t house, pk_point place);

/* Makes the goals of each row even. With `thins`, a row that is too long loses houses. */
void pk_line_up_rows(pk_house_layout *layout, bool thins);
/* Makes the rows even between their ends again, where there is room. */
void pk_straighten_rows(pk_house_layout *layout);
