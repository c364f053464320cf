#include "operators/view.h"

#include "geometry/geos/bridge.h"
#include "geometry/geos/removal.h"

const pk_feature *pk_view_feature(const pk_view *view, uint32_t feature) {
    for (size_t i = view->revisions.count; i--;)
        if (view->revisions.items[i].feature == feature)
            return &view->revisions.items[i].after;
    return &view->working->map.features[feature];
}

double pk_drawn_length(const pk_working_map *working, const pk_feature *feature) {
    double length = 0;
    for (size_t p = 0; p < feature->path_count; p++)
        length += feature->paths[p].role == PK_ROLE_POINT ? working->spec->ground_per_mm
                                                          : pk_line_length(feature->paths[p].line);
    return length;
}

double pk_first_length(pk_working_map *working, uint32_t feature) {
    pk_ledger *ledger = &working->ledgers[feature];
    if (ledger->length == 0)
        ledger->length = pk_drawn_length(working, &ledger->first);
    return ledger->length;
}

static pk_feature_key key_in(const pk_view *trial, uint32_t feature) {
    const pk_dataset *map = &trial->working->map;
    if (feature == PK_NO_INDEX || feature < map->feature_count)
        return pk_key_of(map, feature);
    const pk_feature *added = pk_view_feature(trial, feature);
    return (pk_feature_key){map->layer_names[added->layer], added->fid};
}

static pk_revision *push(pk_view *trial, pk_change change, pk_revision revision) {
    pk_working_map *working = trial->working;
    revision.after.paths = change.paths =
        PK_COPY(working->scratch, pk_path, change.paths, change.path_count);
    revision.after.path_count = change.path_count;
    PK_PUSH(working->scratch, trial->revisions, revision);
    change.feature = key_in(trial, revision.feature);
    change.other = key_in(trial, revision.other);
    change.after_edits = working->before_edits != NULL;
    PK_PUSH(working->scratch, trial->changes, change);
    return &trial->revisions.items[trial->revisions.count - 1];
}

static pk_revision revision_of(const pk_view *trial, uint32_t feature, uint32_t other,
                               pk_fate fate) {
    return (pk_revision){feature, other, fate, trial->working->map.features[feature],
                         .shift = trial->working->ledgers[feature].shift};
}

pk_revision *pk_change_redraw(pk_view *trial, uint32_t feature, const pk_path *paths,
                              size_t count) {
    return push(trial, (pk_change){PK_REDRAW, .paths = (pk_path *)paths, .path_count = count},
                revision_of(trial, feature, PK_NO_INDEX, PK_KEPT));
}

pk_revision *pk_change_add(pk_view *trial, uint32_t layer, uint32_t origin, const pk_path *paths,
                           size_t count) {
    const pk_working_map *working = trial->working;
    pk_revision added = {(uint32_t)working->map.feature_count, pk_original_of(working, origin),
                         .after = {working->last_fids[layer] + 1, layer,
                                   pk_rule_in_layer(working, layer, origin), NULL, 0}};
    for (size_t i = 0; i < trial->revisions.count; i++) {
        const pk_revision *earlier = &trial->revisions.items[i];
        added.feature += earlier->feature >= working->map.feature_count;
        added.after.fid +=
            earlier->feature >= working->map.feature_count && earlier->after.layer == layer;
    }
    return push(trial, (pk_change){PK_ADD, .paths = (pk_path *)paths, .path_count = count}, added);
}

pk_revision *pk_change_move(pk_view *trial, uint32_t feature, size_t first, size_t end,
                            pk_point offset) {
    const pk_feature *before = pk_view_feature(trial, feature);
    pk_revision *moved = pk_change_redraw(trial, feature, before->paths, before->path_count);
    for (pk_path *path = moved->after.paths + first; path < moved->after.paths + end; path++) {
        path->line = pk_line_copy(trial->working->arena, path->line);
        for (size_t i = 0; i < path->line.count; i++)
            path->line.points[i] = pk_add(path->line.points[i], offset);
    }
    return moved;
}

void pk_change_retire(pk_view *trial, uint32_t feature, pk_fate fate, uint32_t heir) {
    pk_revision gone = revision_of(trial, feature, heir, fate);
    gone.lost_length = fate == PK_ELIMINATED
                           ? pk_drawn_length(trial->working, pk_view_feature(trial, feature))
                           : 0;
    push(trial, (pk_change){PK_RETIRE, .fate = fate}, gone);
}

bool pk_change_remove(pk_view *trial, uint32_t feature, uint32_t part, uint32_t heir) {
    pk_arena *scratch = trial->working->scratch;
    pk_feature before = *pk_view_feature(trial, feature);
    pk_feature dropped = {.paths = before.paths + part,
                          .path_count = pk_part_end(&before, part) - part};
    pk_dataset pair = {.features = (pk_feature[]){before, before}, .feature_count = 2};
    if (heir != PK_NO_INDEX) {
        pair.features[1] = *pk_view_feature(trial, heir);
        pair = pk_dataset_fork(scratch, &pair);
        if (!pk_dataset_remove(scratch, &pair, 0, part, 1))
            return false;
        pk_revision grown = revision_of(trial, heir, PK_NO_INDEX, PK_KEPT);
        grown.after = pair.features[1];
        PK_PUSH(scratch, trial->revisions, grown);
    }
    pk_revision *own =
        push(trial, (pk_change){PK_REMOVE_PART, .part = part, .track.line = dropped.paths->line},
             revision_of(trial, feature, heir, PK_KEPT));
    own->lost_length = pk_drawn_length(trial->working, &dropped);
    if (dropped.path_count == before.path_count)
        own->fate = heir == PK_NO_INDEX ? PK_ELIMINATED : PK_MERGED;
    else
        own->after = pair.features[0];
    own->dropped = heir == PK_NO_INDEX ? dropped : (pk_feature){0};
    return true;
}
