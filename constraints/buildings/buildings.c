#include "constraints/buildings/buildings.h"

#include "model/clearance.h"

/* The variants of `typify` and `eliminate`: the houses either move or go. */
static const double SHORT_REACH_SHARE = 1.0 / 3;

bool pk_concerns_buildings(const pk_limits *limits) {
    return limits->is_building;
}

pk_feature pk_walls_in_view(pk_arena *arena, const pk_view *view) {
    const pk_feature *own = pk_view_feature(view, *view->features.items);
    return own->path_count ? pk_walls_of(arena, own) : *own;
}

void pk_propose_placing(const pk_view *view, pk_proposals *proposals) {
    const pk_block *block = view->subject;
    if (block->is_placed)
        return;
    const pk_operator *const all[] = {&pk_displace_operator, &pk_amalgamate_operator,
                                      &pk_typify_operator, &pk_eliminate_operator};
    for (size_t i = 0; i < PK_COUNT(all); i++) {
        pk_propose_operator(proposals, all[i], NULL);
        pk_propose_operator(
            proposals, all[i],
            (pk_hint[]){{"reach", SHORT_REACH_SHARE * pk_usual_house_reach(block)}, {NULL, 0}});
    }
}

pk_map_buildings pk_buildings_of_map(pk_arena *arena, const pk_spec *spec, const pk_dataset *map) {
    pk_map_buildings all = {0};
    pk_box_list boxes = {0};
    for (uint32_t f = 0; f < map->feature_count; f++) {
        const pk_feature *own = &map->features[f];
        for (size_t p = 0; pk_is_building(spec, own) && p < own->path_count;
             p = pk_part_end(own, p)) {
            pk_feature part = pk_part_at(own, p);
            pk_placed placed = pk_placed_of(arena, &part);
            PK_PUSH(arena, all.placed, placed);
            PK_PUSH(arena, all.features, f);
            PK_PUSH(arena, boxes, pk_placed_box(placed, 0));
        }
    }
    all.tree = pk_box_tree_build(arena, boxes.items, boxes.count);
    return all;
}

bool pk_layer_has_buildings(const pk_spec *spec, const pk_dataset *map, uint32_t layer) {
    pk_feature_range range = pk_features_of_layer(map, layer);
    while (range.from < range.to && !pk_is_building(spec, &map->features[range.from]))
        range.from++;
    return range.from < range.to;
}

/* A line has a successor if one feature is all that it has become. */
pk_street_plan pk_street_plan_of_case(pk_arena *arena, const pk_case *subject, uint32_t layer) {
    const pk_dataset *source = subject->source->dataset, *map = subject->map->dataset;
    uint32_t *successors = PK_NEW(arena, uint32_t, source->feature_count);
    for (size_t f = 0; f < source->feature_count; f++) {
        pk_relatives heirs = subject->lineage.heirs[f];
        const pk_feature *own = &source->features[f],
                         *heir = heirs.count == 1 ? &map->features[*heirs.features] : NULL;
        bool is_same =
            heir && heir->path_count && heir->layer == own->layer &&
            (heir->fid == own->fid || subject->lineage.ancestors[*heirs.features].count == 1);
        successors[f] = is_same ? *heirs.features : UINT32_MAX;
    }
    return pk_street_plan_of(arena, subject->spec, source, map, successors, layer);
}

uint32_t pk_model_of_building(const pk_case *subject, uint32_t feature) {
    const pk_feature *own = &subject->map->dataset->features[feature],
                     *source = subject->source->dataset->features;
    pk_relatives ancestors = subject->lineage.ancestors[feature];
    uint32_t model = PK_NO_FEATURE;
    for (const uint32_t *f = ancestors.features; f < ancestors.features + ancestors.count; f++)
        if (pk_is_building(subject->spec, &source[*f]) &&
            (model == PK_NO_FEATURE ||
             (source[*f].layer == own->layer && source[*f].fid == own->fid)))
            model = *f;
    return model;
}

/* Others that it merely stands for lay apart from it. */
bool pk_keeps_outline(pk_arena *arena, const pk_case *subject, uint32_t feature, uint32_t model) {
    const pk_feature *own = &subject->map->dataset->features[feature],
                     *source = subject->source->dataset->features;
    if (pk_is_multipart(own) || pk_is_multipart(&source[model]))
        return false;
    PK_SCRATCH_SCOPE(arena);
    const pk_limits *limits = &subject->spec->limits[own->rule];
    double gap = 2 * pk_gap_between(limits, limits) + pk_touching_gap(subject->spec, limits);
    pk_relatives ancestors = subject->lineage.ancestors[feature];
    pk_placed was = pk_placed_of(arena, &source[model]);
    for (const uint32_t *f = ancestors.features; f < ancestors.features + ancestors.count; f++) {
        if (*f == model || !pk_is_building(subject->spec, &source[*f]))
            continue;
        pk_placed other = pk_placed_of(arena, &source[*f]);
        if (pk_parting_of(was, other, gap).gap < gap)
            return false;
    }
    return true;
}
