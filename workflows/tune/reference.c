/* Judges any trial against the base rules. The trial's own may have selected other features, or
 * made other layers. */
#include <inttypes.h>
#include <string.h>

#include "agents/core/lineage.h"
#include "store/input/checksum.h"
#include "workflows/run/variants.h"
#include "workflows/tune/study.h"

/* The geometry counts too, since not every input is a file. */
static uint64_t digest_source(uint64_t digest, const pk_source *source) {
    for (size_t i = 0; i < source->files.count; i++) {
        pk_checksum checksum;
        if (pk_checksum_file(source->files.items[i], &checksum))
            digest = pk_digest(digest, checksum.sha256, strlen(checksum.sha256));
    }
    for (size_t i = 0; i < source->layers.count; i++)
        for (size_t k = 0; k < source->layers.items[i].records.count; k++) {
            const pk_stored_shape *shape = &source->layers.items[i].records.items[k].shape;
            for (size_t p = 0; p < shape->path_count; p++)
                digest = pk_digest(digest, shape->paths[p].line.points,
                                   shape->paths[p].line.count * sizeof(pk_point));
        }
    return digest;
}

static pk_status load(void *context) {
    pk_study *study = context;
    pk_run *base = &study->yardstick;
    pk_status status = pk_variant_adopt(base, study->reader, study->rules);
    /* All other warnings were given when the rules were tried. */
    base->job.warning = study->reader->job.warning;
    if (!status && study->record.reference)
        status = pk_counterpart_read(&study->reference, base, study->options.reference,
                                     study->rules, &(pk_audit_options){0});
    base->job.warning = NULL;
    return status ? status : pk_run_select(base, study->rules);
}

pk_status pk_study_load_yardstick(pk_study *study) {
    pk_run *base = &study->yardstick, *reader = study->reader;
    pk_run_start(base, reader->job, reader->error);
    base->selects_all = true;
    base->job.warning = NULL;
    PK_OR_RETURN(pk_arena_try(&base->arena, NULL, load, study, base->error));
    study->record.input_digest = pk_arena_printf(
        &reader->arena, "%016" PRIx64,
        digest_source(digest_source(PK_EMPTY_DIGEST, &reader->source), &base->compared));
    return PK_OK;
}

typedef struct alignment {
    const pk_run *base, *trial;
    const pk_outcome *outcome;
    uint32_t *base_features; /* for each feature of the trial's source, or PK_NO_INDEX */
    uint32_t *places;        /* for each feature of its map: in the aligned one, or PK_NO_INDEX */
    PK_LIST(pk_feature) features;
    PK_LIST(uint32_t) origins;       /* the other way */
    const pk_attributes *attributes; /* of the trial's map */
} alignment;

static uint32_t *no_indices(pk_arena *arena, size_t count) {
    return memset(PK_NEW(arena, uint32_t, count), 0xff, count * sizeof(uint32_t));
}

/* What finds no partner here is left for the audit to match by geometry. */
static void pair_records(alignment *a, const pk_source_layer *base, const pk_source_layer *own) {
    for (size_t k = 0; k < own->records.count && k < base->records.count; k++) {
        pk_provenance one = pk_provenance_of(base, k), other = pk_provenance_of(own, k);
        uint32_t feature = own->records.items[k].feature;
        if (feature != PK_NO_INDEX && one.fid == other.fid && strcmp(one.layer, other.layer) == 0)
            a->base_features[feature] = base->records.items[k].feature;
    }
}

static pk_layer_fields align_layer(pk_arena *arena, alignment *a, uint32_t layer) {
    const pk_dataset *map = &a->outcome->map;
    size_t own =
        pk_find_name(map->layer_names, map->layer_count, a->base->dataset.layer_names[layer]);
    if (own == map->layer_count) {
        pk_layer_fields fields = a->base->attributes.layers[layer];
        fields.absent = a->base->source.layers.items[layer].records.count > 0;
        return fields;
    }
    pair_records(a, &a->base->source.layers.items[layer], &a->trial->source.layers.items[own]);
    for (uint32_t f = 0; f < map->feature_count; f++) {
        pk_feature feature = map->features[f];
        if (feature.layer != own || (!feature.path_count && a->outcome->history.lineage[f].rule))
            continue;
        feature.layer = layer;
        a->places[f] = (uint32_t)a->features.count;
        PK_PUSH(arena, a->features, feature);
        PK_PUSH(arena, a->origins, f);
    }
    pk_layer_fields fields = a->attributes->layers[own];
    fields.has_keep = a->base->attributes.layers[layer].has_keep;
    return fields;
}

static pk_links link_by_lineage(pk_arena *arena, const alignment *a) {
    size_t count = a->trial->dataset.feature_count;
    pk_lineage lineage =
        pk_lineage_of_records(arena, a->outcome->history.lineage, count, &a->outcome->map);
    pk_links links = {0};
    for (size_t f = 0; f < count; f++)
        for (size_t h = 0; a->base_features[f] != PK_NO_INDEX && h < lineage.heirs[f].count; h++) {
            uint32_t heir = a->places[lineage.heirs[f].features[h]];
            if (heir != PK_NO_INDEX)
                PK_PUSH(arena, links, (pk_link){a->base_features[f], heir, "lineage"});
        }
    return links;
}

/* For each feature of the aligned map, whether the base rules' `keep` refuses its source. */
static const bool *find_unwanted(pk_arena *arena, const alignment *a) {
    bool *unwanted = PK_ZEROED(arena, bool, a->features.count);
    for (size_t f = 0; f < a->trial->dataset.feature_count; f++)
        if (a->places[f] != PK_NO_INDEX && a->base_features[f] != PK_NO_INDEX)
            unwanted[a->places[f]] = a->base->unwanted.items[a->base_features[f]];
    return unwanted;
}

static pk_datum fetch(pk_arena *arena, const pk_attributes *self, uint32_t feature, size_t field) {
    const alignment *a = self->context;
    return a->attributes->fetch(arena, a->attributes, a->origins.items[feature], field);
}

pk_status pk_study_judge(const pk_study *study, pk_run *trial, const pk_outcome *outcome,
                         pk_judgement *judged) {
    pk_arena *arena = &trial->arena;
    const pk_run *base = &study->yardstick;
    alignment a = {.base = base,
                   .trial = trial,
                   .outcome = outcome,
                   .base_features = no_indices(arena, trial->dataset.feature_count),
                   .places = no_indices(arena, outcome->map.feature_count),
                   .attributes =
                       pk_descended_attributes(arena, &trial->attributes, outcome->history.lineage,
                                               trial->dataset.feature_count, &outcome->map)};
    pk_layer_fields *fields = PK_NEW(arena, pk_layer_fields, base->dataset.layer_count);
    for (uint32_t layer = 0; layer < base->dataset.layer_count; layer++)
        fields[layer] = align_layer(arena, &a, layer);
    *judged = (pk_judgement){.map = {base->dataset.layer_names, base->dataset.layer_count,
                                     a.features.items, a.features.count, NULL, base->dataset.plates,
                                     base->dataset.neatline}};
    pk_attributes attributes = {.layers = fields,
                                .unwanted = find_unwanted(arena, &a),
                                .fetch = fetch,
                                .context = &a,
                                .dataset = &judged->map};
    pk_comparison comparison = {.spec = &base->spec,
                                .layer_rules = base->layer_rules,
                                .source = &base->dataset,
                                .result = &judged->map,
                                .excused = base->unwanted.items,
                                .links = link_by_lineage(arena, &a),
                                .source_attributes = &base->attributes,
                                .result_attributes = &attributes};
    return pk_audit_comparison(arena, &comparison, 1, &judged->lineage, &judged->history,
                               trial->error);
}
