#include "agents/core/trial_audit.h"

#include "agents/core/lineage.h"
#include "base/sort.h"
#include "base/union_find.h"
#include "geometry/window.h"
#include "measures/distance/proximity.h"

static void tie(const pk_dataset *map, uint32_t *sets, uint32_t layer, uint32_t other) {
    if (other < map->layer_count)
        pk_sets_join(sets, map->plates[layer], map->plates[other]);
}

/* Relations, `density.serves` and the lineage of what changes its form are judged across plates. */
static void tie_plates(const pk_spec *spec, const pk_dataset *map, uint32_t *sets) {
    for (size_t i = 0; i < spec->relation_count; i++)
        tie(map, sets, spec->relations[i].layer, spec->relations[i].other);
    for (uint32_t layer = 0; layer < map->layer_count; layer++) {
        const pk_layer_spec *rules = pk_layer_spec_of(spec, layer);
        for (size_t i = 0; i < rules->serves_count; i++)
            tie(map, sets, layer, rules->serves[i]);
        if (rules->aggregation.within > 0)
            tie(map, sets, layer, rules->aggregation.into);
    }
    for (const pk_limits *own = spec->limits; own < spec->limits + spec->limit_count; own++) {
        if (own->to_point)
            tie(map, sets, own->layer, pk_layer_named(map, own->to_point));
        if (own->to_line)
            tie(map, sets, own->layer, pk_layer_named(map, own->to_line));
    }
}

const bool *pk_plates_at_stake(const pk_view *trial) {
    const pk_working_map *working = trial->working;
    const pk_dataset *map = &working->map;
    size_t count = pk_count_plates(map);
    bool *at_stake = PK_ZEROED(working->scratch, bool, count);
    *at_stake = !map->plates;
    if (!map->plates)
        return at_stake;
    uint32_t *sets = pk_sets_create(working->scratch, count);
    tie_plates(working->spec, map, sets);
    for (size_t i = 0; i < trial->revisions.count; i++)
        at_stake[pk_sets_find(sets, map->plates[trial->revisions.items[i].after.layer])] = true;
    for (size_t plate = 0; plate < count; plate++)
        at_stake[plate] = at_stake[pk_sets_find(sets, plate)];
    return at_stake;
}

static void keep_plates(const pk_dataset *map, const bool *plates, pk_found_paths *found) {
    size_t count = 0;
    for (size_t i = 0; i < found->count; i++)
        if (plates[pk_plate_of(map, found->items[i]->feature)])
            found->items[count++] = found->items[i];
    found->count = count;
}

static int by_feature(const void *one, const void *other) {
    const pk_indexed_path *a = *(pk_indexed_path *const *)one,
                          *b = *(pk_indexed_path *const *)other;
    return a->feature != b->feature ? PK_COMPARE(a->feature, b->feature)
                                    : pk_point_order(*a->path.line.points, *b->path.line.points);
}

static uint32_t place_in(pk_index_list features, uint32_t feature) {
    return feature == PK_NO_INDEX ? feature : pk_place_in_list(features, feature);
}

static pk_found_paths paths_of_view(const pk_view *view, const pk_path_index *fresh,
                                    const bool *plates, pk_box window) {
    pk_found_paths found = pk_map_paths_in(view->working, window);
    keep_plates(&view->working->map, plates, &found);
    size_t count = 0;
    for (size_t i = 0; i < found.count; i++) {
        const pk_revision *revision = pk_view_revision(view, found.items[i]->feature);
        bool stays = true;
        for (size_t p = 0; revision && stays && p < revision->gone.count; p++)
            stays = !pk_same_path(&revision->gone.items[p], &found.items[i]->path);
        if (stays)
            found.items[count++] = found.items[i];
    }
    found.count = count;
    if (view->revisions.count)
        pk_path_index_find(view->working->scratch, fresh, window, &found);
    return found;
}

static void add_with_heirs(const pk_view *view, uint32_t feature, pk_index_list *features) {
    for (; feature != PK_NO_INDEX; feature = pk_view_lineage(view, feature).heir) {
        uint32_t origin = pk_view_lineage(view, feature).origin;
        PK_PUSH(view->working->scratch, *features, feature);
        if (origin != PK_NO_INDEX)
            PK_PUSH(view->working->scratch, *features, origin);
    }
}

/* The features of some paths, and those that their lineage names. One member marks an amalgam. */
static void add_relatives(const pk_view *view, pk_found_paths paths, pk_index_list *features) {
    for (size_t i = 0; i < paths.count; i++) {
        uint32_t feature = paths.items[i]->feature;
        const pk_revision *revision = pk_view_revision(view, feature);
        add_with_heirs(view, feature, features);
        add_with_heirs(view,
                       (revision ? &revision->ledger : &view->working->ledgers[feature])->member,
                       features);
    }
}

static pk_dataset *cut_out(const pk_view *view, pk_found_paths paths, pk_index_list features,
                           pk_box window, pk_point_table *frame) {
    pk_arena *arena = view->working->scratch;
    pk_dataset *cut = PK_COPY(arena, pk_dataset, &view->working->map, 1);
    *cut = (pk_dataset){cut->layer_names,
                        cut->layer_count,
                        PK_NEW(arena, pk_feature, features.count),
                        features.count,
                        frame,
                        cut->plates,
                        cut->neatline};
    PK_SORT(paths, by_feature);
    for (size_t i = 0, first = 0, end = 0; i < features.count; i++, first = end) {
        while (end < paths.count && paths.items[end]->feature == features.items[i])
            end++;
        pk_feature part =
            end > first ? pk_cut_to_window(arena, paths.items + first, end - first, window, frame)
                        : (pk_feature){0};
        cut->features[i] = *pk_view_feature(view, features.items[i]);
        cut->features[i].paths = part.paths;
        cut->features[i].path_count = part.path_count;
    }
    return cut;
}

static const pk_case_data *with_graph(const pk_working_map *working, const pk_dataset *dataset) {
    /* The working map's arena only lends room to build the graph, and is rewound. */
    pk_graph graph = pk_graph_build(working->scratch, working->arena, dataset);
    pk_case_data data = {dataset, PK_COPY(working->scratch, pk_graph, &graph, 1), NULL};
    return PK_COPY(working->scratch, pk_case_data, &data, 1);
}

/* The stretches that a bundle gives up, whose junctions go with them. */
static const pk_proximity *given_up(const pk_view *view, pk_index_list originals) {
    pk_arena *arena = view->working->scratch;
    pk_dataset lost = {.features = PK_ZEROED(arena, pk_feature, originals.count),
                       .feature_count = originals.count};
    for (size_t i = 0; i < originals.count; i++) {
        const pk_revision *own = pk_view_revision(view, originals.items[i]);
        if (own)
            lost.features[i] = own->left_out;
    }
    pk_proximity index = pk_proximity_of_all(arena, &lost);
    return PK_COPY(arena, pk_proximity, &index, 1);
}

pk_case pk_window_case(const pk_view *view, const pk_path_index *fresh, const bool *plates,
                       const pk_box *change, double margin) {
    pk_box window = pk_box_grown(*change, margin);
    const pk_working_map *working = view->working;
    pk_arena *arena = working->scratch;
    pk_found_paths owed = {0}, drawn = paths_of_view(view, fresh, plates, window);
    pk_path_index_find(arena, &working->owed_paths, window, &owed);
    keep_plates(&working->map, plates, &owed);
    pk_index_list all = {0};
    add_relatives(view, owed, &all);
    add_relatives(view, drawn, &all);
    pk_index_list_settle(&all);
    pk_index_list originals = {all.items, place_in(all, (uint32_t)working->source->feature_count),
                               0};
    pk_point_table *frame = PK_ZEROED(arena, pk_point_table, 1);
    pk_dataset *map = cut_out(view, drawn, all, window, frame);
    pk_lineage_record *records = PK_NEW(arena, pk_lineage_record, all.count);
    for (size_t i = 0; i < all.count; i++) {
        records[i] = pk_view_lineage(view, all.items[i]);
        uint32_t heir = place_in(all, records[i].heir);
        records[i].heir =
            heir < all.count && all.items[heir] == records[i].heir ? heir : PK_NO_INDEX;
        records[i].origin = place_in(all, records[i].origin);
        /* One that has only left the window is not left out by a rule. */
        records[i].rule = records[i].fate == PK_KEPT ? NULL : records[i].rule;
    }
    pk_case subject = {working->spec, &(pk_case_data){.dataset = map},
                       with_graph(working, cut_out(view, owed, originals, window, frame)),
                       pk_lineage_of_records(arena, records, originals.count, map), change};
    subject.lineage.spared = view->kind == PK_FOR_BUNDLE ? given_up(view, originals) : NULL;
    pk_sort_case(arena, &subject);
    subject.map = with_graph(working, subject.map->dataset);
    return subject;
}
