#include "operators/buildings/block.h"

#include "operators/buildings/layout.h"

/* So many make an area even where most of the block is open. */
enum { ENOUGH_FOR_AN_AREA = 8 };

size_t pk_count_too_dense(const pk_block *block) {
    size_t dense = 0, all = 0;
    for (const pk_house *own = block->houses; own < block->houses + block->count; own++) {
        bool counts = pk_stands(own) && !own->plot->is_protected;
        all += counts;
        dense += counts && own->plot->density > block->rules->max_density;
    }
    return 2 * dense > all || dense >= ENOUGH_FOR_AN_AREA ? dense : 0;
}

size_t pk_count_in_dots(pk_arena *arena, const pk_block *block) {
    PK_SCRATCH_SCOPE(arena);
    pk_cell_index dots = pk_cells_for(arena, block);
    size_t count = 0;
    for (uint32_t i = 0; i < block->count; i++) {
        if (!pk_stands(&block->houses[i]))
            continue;
        if (pk_dot_over(&dots, block, i) == PK_NO_INDEX)
            pk_add_dot(&dots, block, i);
        else
            count++;
    }
    return count;
}

pk_index_list pk_standing_in(pk_arena *arena, const pk_block *block, pk_index_list row) {
    pk_index_list standing = {0};
    for (size_t i = 0; i < row.count; i++)
        if (pk_stands(&block->houses[row.items[i]]))
            PK_PUSH(arena, standing, row.items[i]);
    return standing;
}

pk_placed *pk_places_of(pk_arena *arena, const pk_block *block, pk_index_list houses) {
    pk_placed *all = PK_NEW(arena, pk_placed, houses.count);
    for (size_t i = 0; i < houses.count; i++)
        all[i] = block->houses[houses.items[i]].now;
    return all;
}

pk_block *pk_block_of_trial(pk_view *trial) {
    pk_arena *scratch = trial->working->scratch;
    pk_block *block = trial->subject = PK_COPY(scratch, pk_block, trial->subject, 1);
    block->houses = PK_COPY(scratch, pk_house, block->houses, block->total);
    return block;
}

static void redraw(pk_view *trial, const pk_house *house) {
    uint32_t feature = house->plot->feature;
    pk_feature drawn = pk_solid_drawn(trial->working->arena, house->now.solid, house->now.place);
    bool is_reversed = pk_line_area(trial->working->map.features[feature].paths->line) < 0;
    for (size_t p = 0; is_reversed && p < drawn.path_count; p++)
        pk_points_reverse(drawn.paths[p].line.points, drawn.paths[p].line.count);
    pk_change_redraw(trial, feature, drawn.paths, drawn.path_count);
}

void pk_change_block(pk_view *trial) {
    const pk_block *block = trial->subject, *before = trial->before->subject;
    for (size_t i = 0; i < block->count; i++) {
        const pk_house *own = &block->houses[i], *was = &before->houses[i];
        if (own->fate != was->fate) {
            pk_change_retire(trial, own->plot->feature, own->fate, own->heir);
            trial->changes.items[trial->changes.count - 1].parameters = own->why;
        } else if (pk_stands(own) &&
                   (own->now.solid != was->now.solid || !pk_same(own->now.place, was->now.place))) {
            redraw(trial, own);
        }
    }
}

double pk_usual_house_reach(const pk_block *block) {
    const double usual_mm = 0.3, default_ratio = 5.0 / 8;
    const double *weights = block->houses->plot->limits->importance;
    double ratio = pk_max(weights[PK_FAMILY_SHAPE], 0.1) / pk_max(weights[PK_FAMILY_ACCURACY], 0.1);
    return pk_block_mm(block, usual_mm * pk_clamp(sqrt(ratio / default_ratio), 0.2, 2.5));
}
