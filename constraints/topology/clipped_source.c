#include "constraints/topology/clipped_source.h"

typedef struct ruling {
    pk_arena *arena;
    const pk_spec *spec;
    const pk_relatives *heirs;
    pk_dataset source;
    bool *excused;
    bool changed;
} ruling;

/* A feature that stays though it was to go is still compared with all that it was. */
static void apply(ruling *r, const pk_relation *relation) {
    pk_land land = pk_land_of(r->arena, &r->source, relation->other);
    pk_territory territory = pk_territory_to_repair(r->spec, relation, &land);
    for (uint32_t f = 0; f < r->source.feature_count && !land.lacks_polygons; f++) {
        pk_feature *feature = &r->source.features[f];
        pk_path_list kept = {0};
        if (feature->layer != relation->layer || !feature->path_count ||
            !pk_measure_containment(r->arena, &territory, &r->source, f).found ||
            (relation->repair == PK_REMEDY_CLIP &&
             !pk_clip(r->arena, feature, &land, relation->inside, &kept)))
            continue;
        r->excused[f] |= !kept.count && r->heirs && !r->heirs[f].count;
        if (!kept.count)
            continue;
        feature->paths = kept.items;
        feature->path_count = kept.count;
        r->changed = true;
    }
}

const pk_dataset *pk_clipped_source(pk_arena *arena, const pk_spec *spec, const pk_dataset *source,
                                    pk_lineage *lineage) {
    ruling r = {.arena = arena, .spec = spec, .heirs = lineage->heirs, .source = *source};
    for (size_t i = 0; i < spec->relation_count; i++) {
        const pk_relation *relation = &spec->relations[i];
        if (relation->repair != PK_REMEDY_CLIP && relation->repair != PK_REMEDY_DELETE)
            continue;
        if (!r.excused) {
            r.source = pk_dataset_copy(arena, source);
            r.excused = lineage->excused
                            ? PK_COPY(arena, bool, lineage->excused, source->feature_count)
                            : PK_ZEROED(arena, bool, source->feature_count);
            lineage->excused = r.excused;
        }
        apply(&r, relation);
    }
    return r.changed ? PK_COPY(arena, pk_dataset, &r.source, 1) : NULL;
}

bool pk_must_move(const pk_case *subject, uint32_t feature, uint32_t other, bool inwards) {
    const pk_spec *spec = subject->spec;
    const pk_feature *features = subject->source->dataset->features;
    for (size_t i = 0; i < spec->relation_count; i++) {
        const pk_relation *relation = &spec->relations[i];
        if (relation->repair == PK_REMEDY_MOVE && relation->inside == inwards &&
            relation->layer == features[feature].layer && relation->other == features[other].layer)
            return true;
    }
    return false;
}

bool pk_is_aggregated(const pk_case *subject, uint32_t point, uint32_t feature) {
    const pk_aggregation *rule =
        &pk_layer_spec_of(subject->spec, subject->source->dataset->features[point].layer)
             ->aggregation;
    return rule->within > 0 && rule->into == subject->map->dataset->features[feature].layer;
}

bool pk_is_aggregate(const pk_case *subject, uint32_t feature) {
    pk_relatives ancestors = subject->lineage.ancestors[feature];
    for (size_t k = 0; k < ancestors.count; k++)
        if (pk_is_aggregated(subject, ancestors.features[k], feature))
            return true;
    return false;
}
