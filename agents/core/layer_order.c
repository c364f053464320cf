#include "agents/core/lineage.h"

#include "model/attributes/fields.h"

typedef struct sorting {
    const pk_attributes *attributes; /* of the map as it was given */
    uint32_t *was, *is;              /* a feature's index in that map, and in the sorted one */
} sorting;

static pk_dataset sort_map(pk_arena *arena, const pk_dataset *map, sorting *order) {
    pk_dataset sorted = *map;
    sorted.features = PK_NEW(arena, pk_feature, map->feature_count);
    order->was = PK_NEW(arena, uint32_t, map->feature_count);
    order->is = PK_NEW(arena, uint32_t, map->feature_count);
    uint32_t *starts = PK_ZEROED(arena, uint32_t, map->layer_count + 1);
    for (size_t f = 0; f < map->feature_count; f++)
        starts[map->features[f].layer + 1]++;
    for (size_t layer = 1; layer < map->layer_count; layer++)
        starts[layer] += starts[layer - 1];
    for (uint32_t f = 0; f < map->feature_count; f++) {
        order->is[f] = starts[map->features[f].layer]++;
        order->was[order->is[f]] = f;
        sorted.features[order->is[f]] = map->features[f];
    }
    return sorted;
}

static pk_lineage sort_lineage(pk_arena *arena, const pk_case *subject, const sorting *order) {
    size_t source_count = subject->source->dataset->feature_count;
    size_t map_count = subject->map->dataset->feature_count;
    pk_lineage lineage = subject->lineage;
    pk_relatives *heirs = PK_COPY(arena, pk_relatives, lineage.heirs, source_count);
    pk_relatives *ancestors = PK_NEW(arena, pk_relatives, map_count);
    for (pk_relatives *relatives = heirs; relatives < heirs + source_count; relatives++) {
        uint32_t *features = PK_NEW(arena, uint32_t, relatives->count);
        for (size_t k = 0; k < relatives->count; k++)
            features[k] = order->is[relatives->features[k]];
        relatives->features = features;
    }
    for (size_t f = 0; f < map_count; f++)
        ancestors[f] = lineage.ancestors[order->was[f]];
    lineage.heirs = heirs;
    lineage.ancestors = ancestors;
    return lineage;
}

static pk_datum fetch(pk_arena *arena, const pk_attributes *self, uint32_t feature, size_t field) {
    const sorting *order = self->context;
    return order->attributes->fetch(arena, order->attributes, order->was[feature], field);
}

static double *const *measures(pk_arena *arena, const pk_attributes *self, uint32_t feature,
                               const pk_feature *drawn) {
    const sorting *order = self->context;
    return pk_measures_of(arena, order->attributes, order->was[feature], drawn);
}

const uint32_t *pk_sort_case(pk_arena *arena, pk_case *subject) {
    sorting *order = PK_NEW(arena, sorting, 1);
    order->attributes = subject->map->attributes;
    pk_dataset sorted = sort_map(arena, subject->map->dataset, order);
    pk_attributes attributes = {.layers = order->attributes ? order->attributes->layers : NULL,
                                .fetch = fetch,
                                .measures = measures,
                                .context = order};
    pk_case_data map = {PK_COPY(arena, pk_dataset, &sorted, 1), NULL,
                        order->attributes ? PK_COPY(arena, pk_attributes, &attributes, 1) : NULL};
    subject->lineage = sort_lineage(arena, subject, order);
    subject->map = PK_COPY(arena, pk_case_data, &map, 1);
    return order->was;
}
