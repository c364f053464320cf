#include "constraints/plates.h"

static const pk_case_data *data_of_plate(pk_arena *arena, const pk_case_data *data, size_t plate) {
    pk_dataset dataset = pk_dataset_of_plate(arena, data->dataset, plate);
    pk_case_data own = {PK_COPY(arena, pk_dataset, &dataset, 1),
                        pk_graph_of_plate(data->graph, plate), data->attributes};
    return PK_COPY(arena, pk_case_data, &own, 1);
}

/* For each feature of `own`, those of its relatives in `others` that share its plate. */
static const pk_relatives *within_plates(pk_arena *arena, const pk_relatives *all,
                                         const pk_dataset *own, const pk_dataset *others) {
    pk_relatives *near = PK_NEW(arena, pk_relatives, own->feature_count);
    for (uint32_t f = 0; f < own->feature_count; f++) {
        uint32_t *features = PK_NEW(arena, uint32_t, all[f].count);
        near[f] = (pk_relatives){features, 0};
        for (size_t k = 0; k < all[f].count; k++)
            if (pk_plate_of(others, all[f].features[k]) == pk_plate_of(own, f))
                features[near[f].count++] = all[f].features[k];
    }
    return near;
}

void pk_inspect_plates(pk_arena *arena, const pk_case *subject, pk_findings *findings,
                       pk_inspection *inspect) {
    const pk_dataset *map = subject->map->dataset;
    pk_case own = *subject;
    if (!subject->map->graph->plates) {
        inspect(arena, subject, findings);
        return;
    }
    if (subject->source) {
        const pk_dataset *source = subject->source->dataset;
        own.lineage.heirs = within_plates(arena, subject->lineage.heirs, source, map);
        own.lineage.ancestors = within_plates(arena, subject->lineage.ancestors, map, source);
    }
    for (size_t plate = 0; plate < pk_count_plates(map); plate++) {
        PK_SCRATCH_SCOPE(arena);
        own.map = data_of_plate(arena, subject->map, plate);
        own.source = subject->source ? data_of_plate(arena, subject->source, plate) : NULL;
        inspect(arena, &own, findings);
    }
}
