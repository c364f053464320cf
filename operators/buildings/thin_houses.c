/* Fewer houses, so that the rest can stand apart (after Ruas 1999, and Burghardt and Cecconi 2007).
 * They push each other, the least important of each jam goes, and they push again. */
#include "operators/buildings/layout.h"
#include "operators/buildings/survivors.h"

enum { JAMS = 5, ROUNDS_PER_JAM = 10 };

static void leave_out(pk_house *house, const char *why) {
    house->fate = PK_ELIMINATED;
    house->why = why;
}

static void leave_crowded(pk_house *house) {
    leave_out(house, PK_WHY("it could not be parted from a more important building"));
}

static void enter_houses(pk_house_layout *layout, uint32_t first) {
    const pk_block *block = layout->block;
    pk_cell_index dots = pk_cells_for(layout->arena, block);
    for (uint32_t i = 0; i < block->count; i++) {
        pk_house *own = &block->houses[i];
        if (!pk_stands(own))
            continue;
        own->is_in_dot = pk_dot_over(&dots, block, i) != PK_NO_INDEX;
        if (own->is_in_dot) {
            leave_out(own, PK_WHY("at this scale it is one dot with a more important building"));
        } else if (i >= first && !pk_go_to_site(layout->arena, block, i)) {
            leave_out(own, PK_WHY("the lines and the water leave it no room on its own side"));
        } else {
            pk_add_dot(&dots, block, i);
            pk_enter_house(layout, i);
        }
    }
}

/* A large building gives up some of its area before it gives up its place. */
static bool shrink(pk_house_layout *layout, uint32_t house) {
    pk_house *own = &layout->block->houses[house];
    pk_placed less = {pk_smaller_solid(layout->arena, own->now.solid, own->plot->limits),
                      own->now.place};
    if (!less.solid || own->now.solid->area < 2 * own->plot->limits->min_area ||
        !pk_find_room(&(pk_house_layout){.arena = layout->arena, .block = layout->block}, house,
                      &less, layout->reach / 2))
        return false;
    pk_put_house(layout, house, less);
    return true;
}

/* One house gives way in each neighbourhood, since its room may be enough for all. */
static void ease_jams(pk_house_layout *layout, pk_index_list crowded) {
    const pk_block *block = layout->block;
    bool *is_eased = PK_ZEROED(layout->arena, bool, block->total);
    for (const uint32_t *i = crowded.items; i < crowded.items + crowded.count; i++) {
        pk_house *own = &block->houses[*i];
        if (is_eased[*i] || own->plot->is_protected ||
            !pk_intrudes(pk_intrusion_on_houses(layout, *i, own->now)))
            continue;
        pk_box box = pk_box_grown(layout->cells.boxes[*i], own->now.solid->box.width / 2);
        pk_index_list near = pk_cell_index_find(&layout->cells, box, SIZE_MAX);
        for (size_t k = 0; k < near.count; k++)
            is_eased[near.items[k]] = true;
        if (!shrink(layout, *i))
            leave_crowded(own);
    }
}

/* Each house is taken in again, the most important first, so that none is left at fault. */
static pk_house_layout settle(const pk_house_layout *pushed, uint32_t first) {
    const pk_block *block = pushed->block;
    pk_house_layout layout = pk_layout_of(pushed->arena, block, pushed->reach);
    for (uint32_t i = 0; i < block->count; i++) {
        pk_house *own = &block->houses[i];
        if (pk_stands(own) && i >= first &&
            !pk_find_room_for_less(&layout, i, &own->now, layout.reach / 2))
            leave_crowded(own);
        if (pk_stands(own))
            pk_enter_house(&layout, i);
    }
    return layout;
}

static bool may_return(const pk_block *before, uint32_t house) {
    return pk_stands(&before->houses[house]) && !before->houses[house].plot->was_left_out;
}

/* A house that went early may find that those after it have left room. Rows stay as they are. */
static void readmit(pk_house_layout *layout, const pk_block *before) {
    const pk_block *block = layout->block;
    for (uint32_t i = 0; i < block->count; i++) {
        pk_house *own = &block->houses[i];
        pk_placed placed = own->goal;
        if (pk_stands(own) || !may_return(before, i) || own->is_in_dot || own->plot->is_in_row ||
            !placed.solid || !pk_find_room(layout, i, &placed, layout->reach / 2))
            continue;
        own->fate = PK_KEPT;
        pk_put_house(layout, i, placed);
    }
}

/* Where nothing would tell of a house that went, it may go as far as the rules allow. */
static void show_forgotten(pk_house_layout *layout, const pk_block *before) {
    const pk_block *block = layout->block;
    for (uint32_t i = 0; i < block->count; i++) {
        pk_house *own = &block->houses[i];
        if (pk_stands(own) || !may_return(before, i) ||
            pk_nearest_survivor(layout, i, false) != PK_NO_INDEX ||
            !pk_go_to_site(layout->arena, block, i) ||
            !pk_find_room_for_less(layout, i, &own->now, pk_farthest_shift(own->plot->limits)))
            continue;
        own->fate = PK_KEPT;
        pk_enter_house(layout, i);
    }
}

/* A house that stands for others goes to their middle, unless it holds a corner or a row. */
static void draw_back(pk_house_layout *layout, const pk_block *before, uint32_t first,
                      bool merges) {
    const pk_block *block = layout->block;
    pk_point *moments = PK_ZEROED(layout->arena, pk_point, block->count);
    double *areas = PK_ZEROED(layout->arena, double, block->count);
    for (uint32_t i = 0; merges && i < block->count; i++) {
        const pk_house *own = &block->houses[i];
        uint32_t heir = pk_stands(own) || !pk_stands(&before->houses[i])
                            ? PK_NO_INDEX
                            : pk_nearest_survivor(layout, i, true);
        if (heir == PK_NO_INDEX || block->houses[heir].plot->is_at_corner)
            continue;
        areas[heir] += own->plot->found.solid->area;
        moments[heir] =
            pk_add_scaled(moments[heir], pk_sub(own->plot->start, block->houses[heir].plot->start),
                          own->plot->found.solid->area);
    }
    for (uint32_t i = first; i < block->count; i++) {
        const pk_house *own = &block->houses[i];
        double area = areas[i] + own->plot->found.solid->area;
        if (pk_stands(own))
            pk_draw_towards(
                layout, i,
                pk_add_scaled(own->goal.place, moments[i], !own->plot->is_in_row / area));
    }
}

const char *pk_thin_houses(pk_view *trial, double *reach, bool merges) {
    const pk_block *before = trial->subject;
    pk_block *block = pk_block_of_trial(trial);
    block->is_placed = true;
    *reach = isnan(*reach) ? pk_usual_house_reach(block) : *reach;
    pk_house_layout layout = pk_layout_of(trial->working->scratch, block, *reach);
    uint32_t first = pk_place_protected(&layout);
    for (pk_house *own = block->houses; own < block->houses + block->count; own++)
        if (pk_stands(own) && own->plot->was_left_out)
            leave_out(own, PK_WHY("the sheet at the larger scale does not show it either"));
    pk_line_up_rows(&layout, merges);
    enter_houses(&layout, first);
    pk_index_list crowded = pk_push_apart(&layout, ROUNDS_PER_JAM);
    for (size_t k = 0; k < JAMS && crowded.count; k++) {
        ease_jams(&layout, crowded);
        crowded = pk_push_apart(&layout, ROUNDS_PER_JAM);
    }
    layout = settle(&layout, first);
    readmit(&layout, before);
    draw_back(&layout, before, first, merges);
    pk_straighten_rows(&layout);
    show_forgotten(&layout, before);
    for (uint32_t i = 0; i < block->count; i++) {
        pk_house *own = &block->houses[i];
        uint32_t heir = merges && own->fate != before->houses[i].fate
                            ? pk_nearest_survivor(&layout, i, true)
                            : PK_NO_INDEX;
        if (heir != PK_NO_INDEX) {
            own->fate = PK_MERGED;
            own->heir = block->houses[heir].plot->feature;
        }
    }
    pk_change_block(trial);
    return NULL;
}
