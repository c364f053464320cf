/* A row stays a row: in line, and evenly spaced. */
#include "constraints/buildings/buildings.h"

/* Beyond what it had in the source. */
static const double MOST_RAGGEDNESS_MM = 0.1;

static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    const pk_block *block = view->subject;
    size_t ragged = 0;
    for (const pk_index_list *row = block->rows.items; row < block->rows.items + block->rows.count;
         row++) {
        pk_index_list standing = pk_standing_in(arena, block, *row);
        pk_placed *found = PK_NEW(arena, pk_placed, row->count);
        for (size_t i = 0; i < row->count; i++)
            found[i] = block->houses[row->items[i]].plot->found;
        ragged += pk_raggedness(arena, pk_places_of(arena, block, standing), standing.count) >
                  pk_raggedness(arena, found, row->count) + pk_block_mm(block, MOST_RAGGEDNESS_MM);
    }
    if (!block->rows.count)
        return (pk_finding){0};
    return (pk_finding){true, ragged > 0, (double)ragged, 0,
                        .satisfaction = 1 - 0.15 * (double)ragged / (double)block->rows.count};
}

static void judge_row(pk_arena *arena, const pk_case *subject, pk_findings *findings,
                      const pk_map_buildings *source, size_t first, pk_index_list row) {
    PK_SCRATCH_SCOPE(arena);
    pk_placed *was = PK_NEW(arena, pk_placed, row.count), *is = PK_NEW(arena, pk_placed, row.count);
    size_t count = 0;
    uint32_t shown = PK_NO_FEATURE;
    for (size_t i = 0; i < row.count; i++) {
        uint32_t f = source->features.items[first + row.items[i]];
        pk_relatives heirs = subject->lineage.heirs[f];
        was[i] = source->placed.items[first + row.items[i]];
        const pk_feature *heir =
            heirs.count == 1 ? &subject->map->dataset->features[*heirs.features] : NULL;
        if (!heir || !pk_is_building(subject->spec, heir) ||
            pk_model_of_building(subject, *heirs.features) != f)
            continue;
        is[count] = pk_placed_of(arena, heir);
        count++;
        shown = *heirs.features;
    }
    if (count < PK_FEWEST_IN_ROW)
        return;
    double mm = subject->spec->ground_per_mm, value = pk_raggedness(arena, is, count) / mm,
           limit = pk_raggedness(arena, was, row.count) / mm + MOST_RAGGEDNESS_MM;
    pk_note_items(findings, &PK_ALIGNMENT, subject->map->dataset->features[shown].layer, 1);
    pk_fault fault = pk_fault_of_building(is[count / 2], shown, value, limit, "mm");
    fault.reach = pk_distance(is->place, is[count - 1].place) / 2;
    if (value > limit)
        pk_note_fault(findings, &PK_ALIGNMENT, fault);
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_dataset *source = subject->source->dataset;
    pk_map_buildings all = pk_buildings_of_map(arena, subject->spec, source);
    for (size_t first = 0, end = 0; first < all.features.count; first = end) {
        uint32_t layer = source->features[all.features.items[first]].layer;
        while (end < all.features.count && source->features[all.features.items[end]].layer == layer)
            end++;
        PK_SCRATCH_SCOPE(arena);
        pk_barriers lines = pk_barriers_of(arena, subject->spec, source, source, layer, NULL);
        pk_rows rows = pk_find_rows(arena, &lines, all.placed.items + first, end - first);
        for (size_t r = 0; r < rows.count; r++)
            judge_row(arena, subject, findings, &all, first, rows.items[r]);
    }
}

const pk_constraint PK_ALIGNMENT = {
    .name = "alignment",
    .element = "relative positional accuracy",
    .unit = "count",
    .items = "rows",
    .fault = "a row of houses has become ragged",
    .family = PK_FAMILY_SHAPE,
    .weight = PK_WARNS,
    .audit = inspect,
    .concerns = pk_concerns_buildings,
    .compares = true,
    .kinds = PK_FOR_BLOCK,
    .says = {"%s ragged rows", .one = "a ragged row"},
    .evaluate = evaluate,
};
