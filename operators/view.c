#include "operators/view.h"

#include "geometry/geos/removal.h"
#include "measures/shape/direction.h"

pk_revision *pk_view_revision(const pk_view *view, uint32_t feature) {
    size_t count = view->working->map.feature_count;
    size_t at = feature < count ? view->working->ledgers[feature].revision
                                : view->added.items[feature - count];
    return at < view->revisions.count && view->revisions.items[at].feature == feature
               ? &view->revisions.items[at]
               : NULL;
}

void pk_view_branch(pk_view *trial) {
    pk_working_map *working = trial->working;
    size_t count = trial->revisions.capacity = trial->revisions.count;
    if (!count)
        return;
    trial->revisions.items = PK_COPY(working->scratch, pk_revision, trial->revisions.items, count);
    trial->added.capacity = trial->added.count;
    for (uint32_t i = 0; i < count; i++)
        if (trial->revisions.items[i].feature < working->map.feature_count)
            working->ledgers[trial->revisions.items[i].feature].revision = i;
}

const pk_feature *pk_view_feature(const pk_view *view, uint32_t feature) {
    const pk_revision *revision = pk_view_revision(view, feature);
    return revision ? &revision->after : &view->working->map.features[feature];
}

pk_lineage_record pk_view_lineage(const pk_view *view, uint32_t feature) {
    const pk_revision *revision = pk_view_revision(view, feature);
    if (feature >= view->working->map.feature_count)
        return (pk_lineage_record){.heir = PK_NO_INDEX, .origin = revision->other};
    pk_lineage_record record = view->working->history->lineage[feature];
    if (revision && revision->fate != PK_KEPT)
        record = (pk_lineage_record){revision->fate, revision->rule,     revision->other, 0,
                                     record.origin,  view->gives_ground, record.is_piece};
    return record;
}

static pk_feature_key key_in(const pk_view *trial, uint32_t feature) {
    const pk_feature *own = feature == PK_NO_INDEX ? NULL : pk_view_feature(trial, feature);
    return own ? (pk_feature_key){trial->working->map.layer_names[own->layer], own->fid}
               : (pk_feature_key){0};
}

static pk_revision *revise(pk_view *trial, uint32_t feature) {
    pk_working_map *working = trial->working;
    if (!pk_view_revision(trial, feature)) {
        working->ledgers[feature].revision = (uint32_t)trial->revisions.count;
        PK_PUSH(working->scratch, trial->revisions,
                (pk_revision){feature, PK_NO_INDEX, .after = working->map.features[feature]});
    }
    return pk_view_revision(trial, feature);
}

static void push(pk_view *trial, pk_change change, uint32_t feature, uint32_t other) {
    change.feature = key_in(trial, feature);
    change.other = key_in(trial, other);
    change.after_edits = trial->working->before_edits != NULL;
    PK_PUSH(trial->working->scratch, trial->changes, change);
}

static pk_revision *draw(pk_view *trial, pk_change change, pk_revision *revision,
                         const pk_path *paths) {
    revision->after.paths = change.paths =
        PK_COPY(trial->working->scratch, pk_path, paths, change.path_count);
    revision->after.path_count = change.path_count;
    push(trial, change, revision->feature,
         change.kind == PK_REDRAW ? PK_NO_INDEX : revision->other);
    return revision;
}

pk_revision *pk_change_redraw(pk_view *trial, uint32_t feature, const pk_path *paths,
                              size_t count) {
    return draw(trial, (pk_change){PK_REDRAW, .path_count = count}, revise(trial, feature), paths);
}

pk_revision *pk_change_add(pk_view *trial, uint32_t layer, uint32_t origin, const pk_path *paths,
                           size_t count) {
    const pk_working_map *working = trial->working;
    size_t last = trial->added.count;
    while (last && trial->revisions.items[trial->added.items[last - 1]].after.layer != layer)
        last--;
    int64_t fid = last ? trial->revisions.items[trial->added.items[last - 1]].after.fid
                       : working->last_fids[layer];
    pk_revision added = {
        (uint32_t)(working->map.feature_count + trial->added.count),
        pk_original_of(working, origin),
        .after = {fid + 1, layer, .rule = pk_rule_in_layer(working, layer, origin)}};
    PK_PUSH(working->scratch, trial->added, (uint32_t)trial->revisions.count);
    PK_PUSH(working->scratch, trial->revisions, added);
    pk_revision *own = draw(trial, (pk_change){PK_ADD, .path_count = count},
                            pk_view_revision(trial, added.feature), paths);
    own->after.is_solid = working->map.features[origin].is_solid && pk_has_only_rings(&own->after);
    return own;
}

void pk_follow_direction(const pk_working_map *working, uint32_t model, pk_line line) {
    const pk_limits *limits = pk_feature_limits(working, model);
    const pk_feature *was = &working->source->features[pk_original_of(working, model)];
    double advance = 0, head_to_tail = INFINITY, head_to_head = INFINITY;
    for (size_t p = 0; p < was->path_count; p++) {
        pk_line old = was->paths[p].line;
        pk_point start = *line.points, end = line.points[line.count - 1],
                 last = old.points[old.count - 1];
        advance += pk_common_advance(working->scratch, line, old, pk_matching_reach(limits));
        head_to_tail =
            pk_min(head_to_tail, pk_min(pk_distance(start, last), pk_distance(end, *old.points)));
        head_to_head =
            pk_min(head_to_head, pk_min(pk_distance(start, *old.points), pk_distance(end, last)));
    }
    if (advance < 0 || (advance == 0 && head_to_head < head_to_tail))
        pk_points_reverse(line.points, line.count);
}

pk_revision *pk_change_move(pk_view *trial, uint32_t feature, size_t first, size_t end,
                            pk_point step) {
    const pk_feature *before = pk_view_feature(trial, feature);
    pk_revision *moved = pk_change_redraw(trial, feature, before->paths, before->path_count);
    for (pk_path *path = moved->after.paths + first; path < moved->after.paths + end; path++) {
        path->line = pk_line_copy(trial->working->arena, path->line);
        for (size_t i = 0; i < path->line.count; i++)
            path->line.points[i] = pk_add(path->line.points[i], step);
    }
    moved->step = step;
    return moved;
}

pk_revision *pk_change_retire(pk_view *trial, uint32_t feature, pk_fate fate, uint32_t heir) {
    pk_revision *gone = revise(trial, feature);
    gone->lost_length += fate == PK_ELIMINATED ? pk_drawn_length(trial->working, &gone->after) : 0;
    gone->fate = fate;
    gone->other = heir;
    return draw(trial, (pk_change){PK_RETIRE, .fate = fate}, gone, NULL);
}

void pk_change_mark(pk_view *trial, uint32_t feature, pk_change_kind mark) {
    bool is_added = feature >= trial->working->map.feature_count;
    pk_revision *own = is_added ? pk_view_revision(trial, feature) : revise(trial, feature);
    pk_mark_feature(&own->after, mark);
    push(trial, (pk_change){.kind = mark}, feature, PK_NO_INDEX);
}

bool pk_change_remove(pk_view *trial, uint32_t feature, uint32_t part, uint32_t heir) {
    pk_feature before = *pk_view_feature(trial, feature);
    pk_feature dropped = pk_part_at(&before, part);
    pk_change change = {PK_REMOVE_PART, .part = part, .track.line = dropped.paths->line};
    pk_dataset pair = {.features = (pk_feature[]){before, before}, .feature_count = 2};
    if (heir != PK_NO_INDEX) {
        pair.features[1] = *pk_view_feature(trial, heir);
        pair = pk_dataset_fork(trial->working->scratch, &pair);
        if (!pk_dataset_remove(trial->working->arena, &pair, 0, part, 1))
            return false;
        revise(trial, heir)->after = pair.features[1];
        revise(trial, heir)->is_heir = true;
        change.paths = pair.features[1].paths;
        change.path_count = pair.features[1].path_count;
    }
    pk_revision *own = revise(trial, feature);
    own->after = pair.features[0];
    own->other = heir;
    own->lost_length += pk_drawn_length(trial->working, &dropped);
    if (dropped.path_count == before.path_count) {
        own->fate = heir == PK_NO_INDEX ? PK_ELIMINATED : PK_MERGED;
        own->after.path_count = 0;
    } else if (heir == PK_NO_INDEX) {
        own->dropped = dropped;
    }
    push(trial, change, feature, heir);
    return true;
}
