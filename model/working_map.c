#include "model/working_map.h"

#include <string.h>

#include "geometry/geos/removal.h"

const char *const pk_fate_names[PK_FATE_COUNT] = {"kept", "merged", "collapsed", "eliminated"};
const char *const pk_change_names[PK_RETIRE] = {"reshaped", "removed", "redrawn",
                                                "added",    "masked",  "indexed"};

uint32_t pk_layer_named(const pk_dataset *map, const char *name) {
    for (uint32_t layer = 0; name && layer < map->layer_count; layer++)
        if (strcmp(map->layer_names[layer], name) == 0)
            return layer;
    return PK_NO_INDEX;
}

/* The slot that holds the key, or the empty one where it belongs. */
static uint32_t *slot_of(const pk_working_map *working, uint32_t layer, int64_t fid) {
    const uint64_t golden = 0x9e3779b97f4a7c15;
    for (uint64_t at = ((uint64_t)fid + layer * golden) * golden >> 24;; at++) {
        uint32_t *slot = &working->slots[at % (2 * working->capacity)];
        if (!*slot || (working->map.features[*slot - 1].fid == fid &&
                       working->map.features[*slot - 1].layer == layer))
            return slot;
    }
}

uint32_t pk_feature_index(const pk_working_map *working, pk_feature_key key) {
    return *slot_of(working, pk_layer_named(&working->map, key.layer), key.fid) - 1;
}

const char *pk_feature_label(const pk_working_map *working, uint32_t feature) {
    const pk_feature *own = &working->map.features[feature];
    return pk_arena_printf(working->scratch, "%s:%lld", working->map.layer_names[own->layer],
                           (long long)own->fid);
}

static void *enlarged(const pk_working_map *working, const void *items, size_t size) {
    void *room = pk_arena_alloc(working->arena, working->capacity, size);
    return items ? memcpy(room, items, working->map.feature_count * size) : room;
}

static void make_room(pk_working_map *working, size_t capacity) {
    working->capacity = capacity;
    working->map.features = enlarged(working, working->map.features, sizeof(pk_feature));
    working->roomy_features = working->map.features;
    working->history->lineage =
        enlarged(working, working->history->lineage, sizeof(pk_lineage_record));
    working->ledgers = enlarged(working, working->ledgers, sizeof(pk_ledger));
    working->slots = PK_ZEROED(working->arena, uint32_t, 2 * capacity);
    for (uint32_t f = 0; f < working->map.feature_count; f++)
        *slot_of(working, working->map.features[f].layer, working->map.features[f].fid) = f + 1;
}

static void enter(pk_working_map *working, uint32_t f, const pk_feature *feature, uint32_t origin) {
    working->history->lineage[f] = (pk_lineage_record){.heir = PK_NO_INDEX, .origin = origin};
    working->ledgers[f] = (pk_ledger){.member = PK_NO_INDEX, .first = *feature};
    if (feature->fid > working->last_fids[feature->layer])
        working->last_fids[feature->layer] = feature->fid;
}

void pk_working_open(pk_working_map *working, const int64_t *last_fids) {
    const pk_dataset *source = working->source;
    working->map = pk_dataset_fork(working->arena, source);
    working->last_fids = last_fids
                             ? PK_COPY(working->arena, int64_t, last_fids, source->layer_count)
                             : PK_ZEROED(working->arena, int64_t, source->layer_count);
    make_room(working, source->feature_count + 1);
    for (uint32_t f = 0; f < source->feature_count; f++)
        enter(working, f, &source->features[f], PK_NO_INDEX);
}

static uint32_t add(pk_working_map *working, pk_feature_key key, uint32_t origin) {
    uint32_t layer = pk_layer_named(&working->map, key.layer);
    if (layer == PK_NO_INDEX || origin >= working->source->feature_count ||
        *slot_of(working, layer, key.fid))
        return PK_NO_INDEX;
    if (working->map.feature_count == working->capacity ||
        working->map.features != working->roomy_features)
        make_room(working, working->capacity + working->capacity / 2 + 16);
    uint32_t f = (uint32_t)working->map.feature_count++;
    working->map.features[f] = (pk_feature){
        .fid = key.fid, .layer = layer, .rule = pk_rule_in_layer(working, layer, origin)};
    *slot_of(working, layer, key.fid) = f + 1;
    enter(working, f, &working->map.features[f], origin);
    working->history->lineage[f].is_piece =
        working->before_edits && working->map.features[origin].layer == layer;
    return f;
}

static void redraw(pk_working_map *working, uint32_t f, const pk_change *change) {
    pk_feature *feature = &working->map.features[f], *first = &working->ledgers[f].first;
    /* A copy, since removals change the map's paths in place. */
    feature->paths = PK_COPY(working->arena, pk_path, change->paths, change->path_count);
    feature->path_count = change->path_count;
    if (change->kind == PK_ADD)
        feature->is_solid = working->map.features[pk_original_of(working, f)].is_solid &&
                            pk_has_only_rings(feature);
    if (first->path_count != change->path_count ||
        (first->path_count && first->paths->role != change->paths->role))
        *first = (pk_feature){.paths = change->paths, .path_count = change->path_count};
    working->is_redrawn |= !feature->is_solid;
}

bool pk_apply_change(pk_working_map *working, const pk_change *change) {
    uint32_t other = pk_feature_index(working, change->other);
    uint32_t f = change->kind == PK_ADD ? add(working, change->feature, other)
                                        : pk_feature_index(working, change->feature);
    if (f == PK_NO_INDEX)
        return false;
    pk_lineage_record *record = &working->history->lineage[f];
    pk_fate fate = change->fate;
    if (change->kind == PK_MASK || change->kind == PK_MARK_INDEX) {
        pk_mark_feature(&working->map.features[f], change->kind);
    } else if (change->kind != PK_REMOVE_PART) {
        redraw(working, f, change);
    } else if (pk_dataset_remove(working->arena, &working->map, f, change->part,
                                 change->paths ? PK_NO_INDEX : other)) {
        if (change->paths) {
            working->map.features[other].paths =
                PK_COPY(working->arena, pk_path, change->paths, change->path_count);
            working->map.features[other].path_count = change->path_count;
        }
        record->parts_removed++;
        fate = other == PK_NO_INDEX ? PK_ELIMINATED : PK_MERGED;
    } else {
        return false;
    }
    if (!working->map.features[f].path_count) {
        record->fate = fate;
        record->heir = other;
    }
    return true;
}

void pk_index_paths(pk_working_map *working) {
    if (!working->owed_paths.paths.count)
        working->owed_paths =
            pk_path_index_of(working->arena, working->owed ? working->owed : working->source);
    if (!working->map_paths.paths.count)
        working->map_paths = pk_path_index_of(working->arena, &working->map);
}

/* The paths of a feature that is gone stay in the index: seeking each out would cost too much. */
pk_found_paths pk_map_paths_in(const pk_working_map *working, pk_box box) {
    pk_found_paths found = {0};
    pk_path_index_find(working->scratch, &working->map_paths, box, &found);
    size_t count = 0;
    for (size_t i = 0; i < found.count; i++)
        if (working->map.features[found.items[i]->feature].path_count)
            found.items[count++] = found.items[i];
    found.count = count;
    return found;
}

double pk_drawn_length(const pk_working_map *working, const pk_feature *feature) {
    double length = 0;
    for (size_t p = 0; p < feature->path_count; p++)
        length += feature->paths[p].role == PK_ROLE_POINT ? working->spec->ground_per_mm
                                                          : pk_line_length(feature->paths[p].line);
    return length;
}

pk_ledger *pk_ledger_of(pk_working_map *working, uint32_t feature) {
    pk_ledger *ledger = &working->ledgers[feature];
    if (ledger->length == 0) {
        ledger->length = pk_drawn_length(working, &ledger->first);
        ledger->area = ledger->source_area = pk_polygon_area(&ledger->first);
    }
    return ledger;
}

double pk_area_change(const pk_working_map *working, const pk_feature *feature,
                      const pk_ledger *ledger) {
    if (!feature->path_count || feature->paths->role != PK_ROLE_SHELL || feature->is_solid ||
        pk_is_coverage(working->spec, feature->layer) || !(ledger->source_area > 0) ||
        ledger->source_area < working->spec->limits[feature->rule].min_area ||
        (ledger->is_amalgam && ledger->area > ledger->source_area))
        return 0;
    return fabs(ledger->area / ledger->source_area - 1);
}
