/* Features that the source gives no ground for. */
#include "constraints/accuracy/directed_distance.h"
#include "geometry/index/box_tree.h"
#include "model/attributes/fields.h"

static pk_inspection inspect;

const pk_constraint PK_EXCESS = {.name = "excess",
                                 .element = "commission",
                                 .unit = "count",
                                 .items = "features",
                                 .fault = "the feature stands for nothing in the source",
                                 .family = PK_FAMILY_TOPOLOGY,
                                 .weight = PK_BINDS,
                                 .is_semantic = true,
                                 .audit = inspect,
                                 .compares = true};

static bool is_named(const char *name, const pk_dataset *map, uint32_t layer) {
    return name && strcmp(name, map->layer_names[layer]) == 0;
}

/* Whether the rules let a source feature turn into something of that layer, which matching by
 * geometry cannot trace to it. */
static bool may_feed(const pk_case *subject, uint32_t feature, uint32_t layer) {
    const pk_dataset *source = subject->source->dataset;
    const pk_limits *limits = pk_limits_of(subject, subject->source, feature);
    uint32_t own = source->features[feature].layer;
    const pk_layer_spec *rules = pk_layer_spec_of(subject->spec, own);
    return is_named(limits->to_point, source, layer) || is_named(limits->to_line, source, layer) ||
           (rules->aggregation.within > 0 && rules->aggregation.into == layer) ||
           (rules->blocks.has_built_up && rules->blocks.built_up == layer) ||
           (own == layer && (limits->too_small == PK_TOO_SMALL_TYPIFY || limits->is_face ||
                             rules->colliding == PK_COLLIDING_TYPIFY));
}

static pk_box_tree index_feeders(pk_arena *arena, const pk_case *subject, uint32_t layer) {
    const pk_dataset *source = subject->source->dataset;
    pk_box_list boxes = {0};
    for (uint32_t f = 0; f < source->feature_count; f++) {
        const pk_limits *limits = pk_limits_of(subject, subject->source, f);
        if (source->features[f].path_count && may_feed(subject, f, layer))
            PK_PUSH(
                arena, boxes,
                pk_box_grown(pk_feature_box(&source->features[f]),
                             pk_farthest_shift(limits) + pk_epsilon(limits) + limits->symbol_size));
    }
    return pk_box_tree_build(arena, boxes.items, boxes.count);
}

/* A spoke or a tie stands for no one line, but keeps within the shift that the rules allow. */
static bool keeps_to_source(const pk_edge_index *source, const pk_feature *own,
                            const pk_limits *limits) {
    bool keeps = true;
    for (size_t p = 0; p < own->path_count; p++)
        keeps = keeps && own->paths[p].role == PK_ROLE_LINE && source->edge_count &&
                pk_measure_deviation(own->paths[p].line, source, pk_farthest_shift(limits),
                                     pk_epsilon(limits))
                        .greatest <= pk_farthest_shift(limits);
    return keeps;
}

static void inspect_layer(pk_arena *arena, const pk_case *subject, pk_findings *findings,
                          uint32_t layer) {
    const pk_dataset *map = subject->map->dataset;
    pk_feature_range range = pk_features_of_layer(map, layer);
    pk_box_tree feeders = {0};
    pk_edge_index lines = {0};
    bool is_indexed = false;
    for (uint32_t f = range.from; f < range.to; f++) {
        if (!map->features[f].path_count)
            continue;
        pk_note_items(findings, &PK_EXCESS, layer, 1);
        if (subject->lineage.ancestors[f].count)
            continue;
        if (!is_indexed) {
            feeders = index_feeders(arena, subject, layer);
            lines = pk_index_layer(arena, subject, subject->source, layer);
        }
        is_indexed = true;
        pk_box_search search = pk_box_tree_search(&feeders, pk_feature_box(&map->features[f]));
        if (!pk_box_tree_next(&search) &&
            !keeps_to_source(&lines, &map->features[f], pk_limits_of(subject, subject->map, f)))
            pk_note_fault(findings, &PK_EXCESS, pk_fault_of_feature(map, f, NULL));
    }
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_attributes *source = subject->source->attributes;
    for (uint32_t layer = 0; layer < subject->map->dataset->layer_count; layer++)
        if (source && source->layers[layer].absent)
            pk_note_skipped(findings, &PK_EXCESS, layer, "the source has nothing in this layer");
        else
            inspect_layer(arena, subject, findings, layer);
}
