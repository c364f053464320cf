/* Houses that are too near share the step that parts them, the lighter taking more, one pair after
 * another (after Ruas 1998). A house never steps onto a line, so only pairs can be left at fault.
 */
#include "operators/buildings/layout.h"

/* Longer steps would carry a house past its neighbours. */
static const double LONGEST_STEP_MM = 0.12, LEAST_STEP_MM = 0.0005;
/* Overshooting a little brings a chain of houses to rest much sooner. */
static const double OVERSHOOT_MM = 0.006;
static const double ROW_WEIGHT = 2;
/* They are jammed if so much of what they lack is left after a few rounds more. */
static const double JAMMED_SHARE = 0.8;
enum { PATIENCE_ROUNDS = 3 };
enum { MOST_SLIDES = 3, MOST_NEIGHBOURS = 24, DISPLACING_ROUNDS = 40 };
/* Where over half of so many houses are one dot with another, no displacement is tried. */
enum { FEWEST_IN_A_HEAP = 8 };

static pk_point within(pk_point place, pk_point centre, double reach) {
    double distance = pk_distance(place, centre);
    return distance > reach ? pk_lerp(centre, place, reach / distance) : place;
}

static double mobility_of(const pk_block *block, uint32_t house) {
    const pk_house *own = &block->houses[house];
    if (house >= block->count || own->plot->is_protected || !own->goal.solid)
        return 0;
    return 1 / (own->now.solid->area * (own->plot->is_in_row ? ROW_WEIGHT : 1));
}

/* Returns the step that it could take. */
static pk_point nudge(pk_house_layout *layout, uint32_t house, pk_point step) {
    const pk_block *block = layout->block;
    const pk_house *own = &block->houses[house];
    double farthest = PK_SHIFT_SHARE * pk_farthest_shift(own->plot->limits);
    if (!(mobility_of(block, house) > 0))
        return (pk_point){0, 0};
    pk_placed tried = own->now;
    tried.place = within(pk_add(tried.place, step), own->goal.place, layout->reach);
    tried.place = within(tried.place, own->plot->home, 0.999 * farthest);
    for (size_t i = 0; i < MOST_SLIDES; i++) {
        step = pk_sub(tried.place, own->now.place);
        if (pk_norm(step) < pk_block_mm(block, LEAST_STEP_MM) ||
            pk_norm(step) > pk_block_mm(block, 2 * LONGEST_STEP_MM) ||
            pk_distance(tried.place, own->plot->home) > farthest)
            break;
        pk_intrusion found = pk_intrusion_on_lines(&block->plan->map, own->plot->limits, tried);
        if (!pk_intrudes(found)) {
            pk_put_house(layout, house, tried);
            return step;
        }
        tried.place = pk_add(tried.place, pk_step_out_of(found));
    }
    return (pk_point){0, 0};
}

/* What one of the two cannot do falls to the other. Returns whether either moved. */
static bool part(pk_house_layout *layout, uint32_t house, pk_intrusion found) {
    const pk_block *block = layout->block;
    double own = mobility_of(block, house), theirs = mobility_of(block, found.feature),
           lack = pk_min(found.need - found.parting.gap + pk_block_mm(block, OVERSHOOT_MM),
                         pk_block_mm(block, LONGEST_STEP_MM));
    if (!(own + theirs > 0))
        return false;
    pk_point away = found.parting.away,
             back = nudge(layout, found.feature, pk_scale(away, -lack * theirs / (own + theirs))),
             step = nudge(layout, house, pk_scale(away, lack + pk_dot(back, away)));
    return pk_norm(back) + pk_norm(step) > 0;
}

/* `waiting` gets the houses that have moved. Returns the white that their gaps lacked. */
static double push_neighbours(pk_house_layout *layout, uint32_t house, bool *waiting) {
    const pk_house *own = &layout->block->houses[house];
    pk_index_list near = pk_cell_index_find(&layout->cells, layout->cells.boxes[house], SIZE_MAX);
    double lack = 0;
    for (size_t i = 0, pushed = 0; i < near.count && pushed < MOST_NEIGHBOURS; i++) {
        if (!pk_is_in_layout(layout, near.items[i]))
            continue;
        pk_intrusion found = pk_intrusion_on_house(layout->block, house, own->now, near.items[i]);
        pushed += pk_intrudes(found);
        if (pk_intrudes(found) && part(layout, house, found)) {
            waiting[house] = waiting[found.feature] = true;
            lack += found.need - found.parting.gap;
        }
    }
    return lack;
}

pk_index_list pk_push_apart(pk_house_layout *layout, size_t rounds) {
    const pk_block *block = layout->block;
    bool *waiting = PK_NEW(layout->arena, bool, block->total);
    for (uint32_t i = 0; i < block->total; i++)
        waiting[i] = pk_is_in_layout(layout, i);
    double earlier = INFINITY;
    for (size_t round = 0; round < rounds; round++) {
        double lack = 0;
        for (uint32_t i = 0; i < block->count; i++)
            if (waiting[i]) {
                waiting[i] = false;
                lack += push_neighbours(layout, i, waiting);
            }
        if (lack == 0 || (round % PATIENCE_ROUNDS == 0 && lack > JAMMED_SHARE * earlier))
            break;
        earlier = round % PATIENCE_ROUNDS ? earlier : lack;
    }
    pk_index_list crowded = {0};
    for (uint32_t i = block->count; i--;)
        if (pk_is_in_layout(layout, i) &&
            pk_intrudes(pk_intrusion_on_houses(layout, i, block->houses[i].now)))
            PK_PUSH(layout->arena, crowded, i);
    return crowded;
}

static bool is_a_heap(pk_arena *arena, const pk_block *block) {
    size_t standing = 0;
    for (uint32_t i = 0; i < block->count; i++)
        standing += pk_stands(&block->houses[i]);
    return standing >= FEWEST_IN_A_HEAP && 2 * pk_count_in_dots(arena, block) > standing;
}

const char *pk_displace_houses(pk_view *trial, double reach, double *distance) {
    pk_arena *scratch = trial->working->scratch;
    pk_block *block = pk_block_of_trial(trial);
    if (is_a_heap(scratch, block))
        return "they are far too many for their ground";
    pk_house_layout layout = pk_layout_of(scratch, block, reach);
    uint32_t first = pk_place_protected(&layout);
    pk_line_up_rows(&layout, false);
    for (uint32_t i = first; i < block->count; i++)
        if (pk_stands(&block->houses[i])) {
            pk_go_to_site(scratch, block, i);
            pk_enter_house(&layout, i);
        }
    pk_push_apart(&layout, DISPLACING_ROUNDS);
    for (uint32_t i = first; i < block->count; i++) {
        const pk_house *own = &block->houses[i];
        if (pk_stands(own) && own->goal.solid && !pk_may_stand(block, own->plot, own->now))
            pk_put_house(&layout, i, own->goal);
    }
    pk_straighten_rows(&layout);
    *distance = 0;
    for (const pk_house *own = block->houses; own < block->houses + block->count; own++)
        *distance =
            pk_max(*distance, pk_stands(own) * pk_distance(own->now.place, own->plot->home));
    block->is_placed = true;
    pk_change_block(trial);
    return NULL;
}
