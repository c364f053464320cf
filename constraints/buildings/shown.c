/* Near each building of the source the map has a building, a built-up area or a symbol. */
#include "base/union_find.h"
#include "constraints/buildings/buildings.h"
#include "model/attributes/fields.h"
#include "operators/buildings/survivors.h"

enum { FEWEST_IN_SETTLEMENT = 3 };

/* A house that nothing stands for is a loss, and twice that if nothing is near. */
static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    const pk_block *block = view->subject;
    double lost = 0, unshown = (double)pk_find_forgotten(arena, block).count;
    for (uint32_t i = 0; i < block->count; i++)
        lost += block->houses[i].fate == PK_ELIMINATED;
    return (pk_finding){true, unshown >= PK_FEWEST_FORGOTTEN, pk_max(lost, unshown), 0,
                        .satisfaction = 1 - 0.2 * (lost + unshown) / block->count};
}

/* Where there is no room for a house, there is for an area. */
static void propose(const pk_view *view, pk_proposals *proposals) {
    const pk_block *block = view->subject;
    if (block->rules->has_built_up)
        pk_propose_operator(proposals, &pk_build_up_operator, NULL);
}

/* Everything in the layers that the buildings of `layer` can come to be in. */
static pk_proximity index_successors(pk_arena *arena, const pk_case *subject, uint32_t layer) {
    const pk_block_rules *rules = &pk_layer_spec_of(subject->spec, layer)->blocks;
    pk_dataset shown = pk_dataset_copy(arena, subject->map->dataset);
    bool *counts = PK_ZEROED(arena, bool, shown.layer_count);
    counts[rules->has_built_up ? rules->built_up : layer] = counts[layer] = true;
    for (const pk_limits *own = subject->spec->limits;
         own < subject->spec->limits + subject->spec->limit_count; own++)
        if (own->layer == layer && pk_layer_named(&shown, own->to_point) != PK_NO_INDEX)
            counts[pk_layer_named(&shown, own->to_point)] = true;
    for (size_t f = 0; f < shown.feature_count; f++)
        shown.features[f].path_count *= counts[shown.features[f].layer];
    return pk_proximity_of_all(arena, &shown);
}

/* The rules may ask for it to go: by `keep`, by `select`, or because it is too small. */
static bool is_owed(const pk_case *subject, uint32_t feature) {
    const pk_feature *own = &subject->source->dataset->features[feature];
    const pk_limits *limits = pk_limits_of(subject, subject->source, feature);
    const char *const *thinned_by = subject->lineage.thinned_by;
    const pk_attributes *attributes = subject->source->attributes;
    return pk_is_building(subject->spec, own) && !(thinned_by && thinned_by[feature]) &&
           !(attributes && attributes->unwanted && attributes->unwanted[feature]) &&
           !(limits->too_small == PK_TOO_SMALL_ELIMINATE &&
             pk_polygon_area(own) < limits->min_area);
}

static void judge_settlements(pk_arena *arena, const pk_case *subject, pk_findings *findings,
                              pk_index_list lost) {
    const pk_feature *source = subject->source->dataset->features;
    pk_box *boxes = PK_NEW(arena, pk_box, lost.count);
    for (size_t i = 0; i < lost.count; i++)
        boxes[i] = pk_box_grown(
            pk_feature_box(&source[lost.items[i]]),
            pk_shown_within(pk_limits_of(subject, subject->source, lost.items[i])) / 2);
    uint32_t *sets = pk_sets_of_meeting_boxes(arena, boxes, lost.count),
             *counts = PK_ZEROED(arena, uint32_t, lost.count);
    for (size_t i = lost.count; i--;) {
        uint32_t set = pk_sets_find(sets, i);
        boxes[set] = pk_box_union(boxes[set], boxes[i]);
        if (++counts[set] < FEWEST_IN_SETTLEMENT || set != i)
            continue;
        pk_fault fault = pk_fault_over(boxes[i], lost.items[i]);
        fault.items = fault.value = counts[i];
        fault.of_source = true;
        pk_note_fault(findings, &PK_SETTLEMENTS, fault);
    }
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_dataset *source = subject->source->dataset;
    for (uint32_t layer = 0; layer < source->layer_count; layer++) {
        if (!pk_layer_has_buildings(subject->spec, source, layer))
            continue;
        PK_SCRATCH_SCOPE(arena);
        pk_proximity shown = index_successors(arena, subject, layer);
        pk_index_list lost = {0};
        for (pk_feature_range own = pk_features_of_layer(source, layer); own.from < own.to;
             own.from++) {
            if (!is_owed(subject, own.from))
                continue;
            pk_note_items(findings, &PK_BUILDINGS_SHOWN, layer, 1);
            pk_note_items(findings, &PK_SETTLEMENTS, layer, 1);
            if (pk_reaches(&shown, source->features[own.from].paths->line,
                           pk_shown_within(pk_limits_of(subject, subject->source, own.from))))
                continue;
            pk_fault fault = pk_fault_of_feature(source, own.from, NULL);
            fault.of_source = true;
            pk_note_fault(findings, &PK_BUILDINGS_SHOWN, fault);
            PK_PUSH(arena, lost, own.from);
        }
        judge_settlements(arena, subject, findings, lost);
    }
}

#define SHOWN_AUDIT                                                                                \
    .element = "omission", .unit = "count", .items = "buildings", .family = PK_FAMILY_ACCURACY,    \
    .audit = inspect, .concerns = pk_concerns_buildings, .compares = true

const pk_constraint PK_BUILDINGS_SHOWN = {
    .name = "buildings_shown",
    .is_semantic = true,
    .fault = "a building is gone, and nothing near its place tells of it",
    .weight = PK_WARNS,
    SHOWN_AUDIT,
    .kinds = PK_FOR_BLOCK,
    .rule = "blocks.built_up",
    .says = {"%s buildings that nothing stands for", .one = "a building that nothing stands for"},
    .evaluate = evaluate,
    .propose = propose,
};

const pk_constraint PK_SETTLEMENTS = {
    .name = "settlements",
    .is_semantic = true,
    .fault = "three or more buildings are gone together, and nothing tells of them",
    .weight = PK_BINDS,
    SHOWN_AUDIT,
};
