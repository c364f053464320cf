#include "workflows/series/handover.h"

#include "agents/core/lineage.h"
#include "base/sort.h"
#include "rules/resolve.h"

typedef struct takeover {
    pk_handover *handover;
    const pk_run *run;
    const pk_outcome *outcome;
} takeover;

static int compare_identities(const void *one, const void *other) {
    const pk_input_key *a = one, *b = other;
    if (a->layer != b->layer)
        return PK_COMPARE(a->layer, b->layer);
    if (a->origin.fid != b->origin.fid)
        return PK_COMPARE(a->origin.fid, b->origin.fid);
    return strcmp(a->origin.layer, b->origin.layer);
}

static const char *copy_text(pk_arena *arena, const char *text) {
    return text ? pk_arena_printf(arena, "%s", text) : NULL;
}

static const pk_path *copy_paths(pk_arena *arena, const pk_feature *feature) {
    pk_path *paths = PK_COPY(arena, pk_path, feature->paths, feature->path_count);
    for (size_t p = 0; p < feature->path_count; p++)
        paths[p].line = pk_line_copy(arena, paths[p].line);
    return paths;
}

static pk_previous_feature previous_feature_of(const takeover *b, uint32_t f) {
    pk_arena *arena = &b->handover->arena;
    const pk_feature *feature = &b->outcome->unmasked.features[f];
    const pk_lineage_record *lineage = b->outcome->history.lineage;
    bool is_line = feature->path_count && feature->paths->role == PK_ROLE_LINE;
    const pk_dataset *unplaced = &b->outcome->unplaced;
    pk_feature unshaped =
        is_line && f < unplaced->feature_count ? unplaced->features[f] : (pk_feature){0};
    return (pk_previous_feature){.paths = copy_paths(arena, feature),
                                 .path_count = feature->path_count,
                                 .unshaped = copy_paths(arena, &unshaped),
                                 .unshaped_count = unshaped.path_count,
                                 .fate = lineage[f].fate,
                                 .gives_ground = lineage[f].gives_ground,
                                 .rule = copy_text(arena, lineage[f].rule),
                                 .heir = pk_last_heir(lineage, &b->outcome->unmasked, f),
                                 .origin = f < b->run->dataset.feature_count ? PK_NO_INDEX
                                                                             : lineage[f].origin,
                                 .layer = feature->layer};
}

static pk_status record(void *context) {
    const takeover *b = context;
    pk_handover *handover = b->handover;
    pk_arena *arena = &handover->arena;
    for (uint32_t f = 0; f < b->outcome->unmasked.feature_count; f++)
        PK_PUSH(arena, handover->features, previous_feature_of(b, f));
    for (uint32_t i = 0; i < b->run->source.layers.count; i++) {
        const pk_source_layer *layer = &b->run->source.layers.items[i];
        PK_PUSH(arena, handover->layer_names, copy_text(arena, layer->name));
        for (size_t k = 0; k < layer->records.count; k++) {
            uint32_t at = layer->records.items[k].feature;
            if (at == PK_NO_INDEX) {
                at = (uint32_t)handover->features.count;
                PK_PUSH(arena, handover->features,
                        (pk_previous_feature){
                            .fate = PK_ELIMINATED, .heir = at, .origin = PK_NO_INDEX, .layer = i});
            }
            pk_provenance origin = pk_provenance_of(layer, k);
            origin.layer = copy_text(arena, origin.layer);
            PK_PUSH(arena, handover->identities, (pk_input_key){i, origin, at});
        }
    }
    PK_SORT(handover->identities, compare_identities);
    return PK_OK;
}

pk_status pk_handover_record(pk_handover *handover, const pk_run *run, const pk_outcome *outcome) {
    handover->scale_denominator = run->spec.scale_denominator;
    return pk_arena_try(&handover->arena, NULL, record, &(takeover){handover, run, outcome},
                        run->error);
}

static uint32_t index_of(const char *name, const char *const *names, size_t count) {
    size_t at = pk_find_name(names, count, name);
    return at < count ? (uint32_t)at : PK_NO_INDEX;
}

static void recognize(const pk_handover *handover, const pk_source_layer *layer,
                      uint32_t former_layer, pk_previous_feature *bound) {
    for (size_t k = 0; k < layer->records.count; k++) {
        pk_input_key sought = {former_layer, pk_provenance_of(layer, k), 0};
        const pk_input_key *found =
            bsearch(&sought, handover->identities.items, handover->identities.count, sizeof sought,
                    compare_identities);
        if (found)
            bound[found->previous].feature = layer->records.items[k].feature;
    }
}

/* Whether a line was collapsed, or thinned only in part. */
static bool has_changed_network(const pk_previous_feature *before) {
    return before->rule && strncmp(before->rule, "density.", strlen("density.")) == 0 &&
           before->fate != PK_ELIMINATED;
}

const pk_previous_sheet *pk_handover_bind(const pk_handover *handover, pk_run *run,
                                          const pk_rules *rules) {
    if (!handover->identities.count)
        return NULL;
    const pk_dataset *dataset = &run->dataset;
    pk_names names = handover->layer_names;
    pk_takeover *takeovers = PK_NEW(&run->arena, pk_takeover, dataset->layer_count);
    for (size_t i = 0; i < dataset->layer_count; i++)
        takeovers[i] = pk_rules_derive_from_previous(rules, dataset->layer_names[i])
                           ? PK_TAKES_DRAWING
                           : PK_TAKES_ABSENCES;

    size_t count = handover->features.count;
    pk_previous_feature *bound =
        PK_COPY(&run->arena, pk_previous_feature, handover->features.items, count);
    for (size_t i = 0; i < count; i++) {
        bound[i].layer =
            index_of(names.items[bound[i].layer], dataset->layer_names, dataset->layer_count);
        bound[i].feature = PK_NO_INDEX;
        if (bound[i].layer != PK_NO_INDEX && takeovers[bound[i].layer] == PK_TAKES_ABSENCES &&
            has_changed_network(&bound[i]))
            takeovers[bound[i].layer] = PK_TAKES_NETWORK;
    }
    for (size_t i = 0; i < dataset->layer_count; i++)
        recognize(handover, &run->source.layers.items[i],
                  index_of(dataset->layer_names[i], names.items, names.count), bound);
    pk_previous_sheet previous_sheet = {handover->scale_denominator, bound, count, takeovers};
    return PK_COPY(&run->arena, pk_previous_sheet, &previous_sheet, 1);
}
