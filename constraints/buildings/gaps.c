/* Buildings keep clear of each other, of the symbols of lines, and of water. */
#include "constraints/buildings/buildings.h"
#include "model/clearance.h"
#include "operators/buildings/layout.h"

static pk_finding evaluate_gaps(pk_arena *arena, const pk_view *view) {
    if (view->kind == PK_FOR_TERRACE) {
        size_t standing = 0;
        for (size_t i = 0; i < view->features.count; i++)
            standing += pk_view_feature(view, view->features.items[i])->path_count > 0;
        return pk_houses_at_fault(standing > 1 ? standing : 0);
    }
    const pk_block *block = view->subject;
    pk_house_layout layout = pk_layout_of_all(arena, block);
    size_t count = 0;
    for (uint32_t i = 0; i < block->count; i++)
        count += pk_stands(&block->houses[i]) &&
                 pk_intrudes(pk_intrusion_on_houses(&layout, i, block->houses[i].now));
    return pk_houses_at_fault(count);
}

static pk_finding evaluate_clearance(pk_arena *arena, const pk_view *view) {
    (void)arena;
    const pk_block *block = view->subject;
    size_t count = 0;
    for (const pk_house *own = block->houses; own < block->houses + block->count; own++)
        count +=
            pk_stands(own) &&
            pk_intrudes(pk_intrusion_on_barriers(&block->plan->map, own->plot->limits, own->now));
    return pk_houses_at_fault(count);
}

static void propose(const pk_view *view, pk_proposals *proposals) {
    if (view->kind == PK_FOR_TERRACE)
        pk_propose_operator(proposals, &pk_amalgamate_operator, NULL);
    else
        pk_propose_placing(view, proposals);
}

static void note(const pk_case *subject, pk_findings *findings, const pk_constraint *check,
                 pk_placed placed, uint32_t feature, pk_intrusion found) {
    double mm = subject->spec->ground_per_mm;
    pk_note_items(findings, check, subject->map->dataset->features[feature].layer, 1);
    pk_fault fault = pk_fault_of_building(placed, feature, pk_max(found.parting.gap, 0) / mm,
                                          found.need / mm, "mm");
    fault.other = found.feature;
    if (pk_intrudes(found))
        pk_note_fault(findings, check, fault);
}

/* A building counts once, with the first neighbour that is found too near. */
static pk_intrusion first_neighbour(const pk_case *subject, const pk_map_buildings *all, size_t i,
                                    double widest) {
    const pk_limits *own = pk_limits_of(subject, subject->map, all->features.items[i]);
    pk_intrusion found = {.feature = UINT32_MAX};
    pk_box_search search =
        pk_box_tree_search(&all->tree, pk_placed_box(all->placed.items[i], widest));
    while (!pk_intrudes(found) && pk_box_tree_next(&search))
        if (search.item != i)
            found = pk_intrusion_between(
                subject->spec, own, all->placed.items[i],
                pk_limits_of(subject, subject->map, all->features.items[search.item]),
                all->placed.items[search.item], all->features.items[search.item]);
    return found;
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_spec *spec = subject->spec;
    const pk_dataset *map = subject->map->dataset;
    pk_map_buildings all = pk_buildings_of_map(arena, spec, map);
    double widest = 0;
    for (size_t i = 0; i < spec->limit_count; i++)
        widest = pk_max(widest, spec->limits[i].is_building * pk_widest_gap(&spec->limits[i]));
    pk_barriers barriers = {0};
    for (size_t i = 0; i < all.placed.count; i++) {
        uint32_t f = all.features.items[i], layer = map->features[f].layer;
        if (!i || layer != map->features[all.features.items[i - 1]].layer)
            barriers = pk_barriers_of(
                arena, spec, map, subject->source ? subject->source->dataset : map, layer, NULL);
        pk_placed own = all.placed.items[i];
        note(subject, findings, &PK_BUILDING_GAP, own, f,
             first_neighbour(subject, &all, i, widest));
        note(subject, findings, &PK_BUILDING_CLEARANCE, own, f,
             pk_intrusion_on_barriers(&barriers, pk_limits_of(subject, subject->map, f), own));
    }
}

const pk_constraint PK_BUILDING_GAP = {
    .name = "building_gap",
    .element = "conceptual consistency",
    .unit = "count",
    .items = "buildings",
    .fault = "buildings stand too close together",
    .family = PK_FAMILY_LEGIBILITY,
    .weight = PK_BINDS,
    .audit = inspect,
    .concerns = pk_concerns_buildings,
    .kinds = PK_FOR_TERRACE | PK_FOR_BLOCK,
    .rule = "legibility.clear_of",
    .says = {"%s buildings too close to another", .one = "a building too close to another"},
    .evaluate = evaluate_gaps,
    .propose = propose,
};

const pk_constraint PK_BUILDING_CLEARANCE = {
    .name = "building_clearance",
    .element = "conceptual consistency",
    .unit = "count",
    .items = "buildings",
    .fault = "a building lies under the symbol of a line, too close to one, or in the water",
    .family = PK_FAMILY_LEGIBILITY,
    .weight = PK_BINDS,
    .audit = inspect,
    .concerns = pk_concerns_buildings,
    .kinds = PK_FOR_BLOCK,
    .rule = "legibility.clear_of",
    .says = {"%s buildings on a line or in the water",
             .one = "a building on a line or in the water"},
    .evaluate = evaluate_clearance,
    .propose = propose,
};
