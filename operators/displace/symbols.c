#include "operators/displace/symbols.h"

#include "base/sort.h"
#include "geometry/graph/noding.h"
#include "model/attributes/fields.h"

bool pk_rules_draw_symbols(const pk_spec *spec) {
    for (size_t i = 0; i < spec->limit_count; i++)
        if (spec->limits[i].symbol_size > 0)
            return true;
    return false;
}

static int most_important_first(const void *one, const void *other) {
    const pk_symbol *a = one, *b = other;
    return PK_IN_TURN(PK_COMPARE(b->limits->priority, a->limits->priority),
                      PK_COMPARE(a->layer, b->layer), PK_COMPARE(b->is_protected, a->is_protected),
                      PK_COMPARE(b->rank, a->rank), PK_COMPARE(b->ground, a->ground),
                      pk_point_order(a->home, b->home), PK_COMPARE(a->fid, b->fid),
                      PK_COMPARE(a->path, b->path));
}

static double ground_of(const pk_feature *feature) {
    double area = 0;
    for (size_t p = 0; p < feature->path_count; p++)
        if (feature->paths[p].role == PK_ROLE_SHELL)
            area += fabs(pk_line_area(feature->paths[p].line));
    return feature->path_count && feature->paths[0].role == PK_ROLE_POINT ? INFINITY : area;
}

static pk_symbol symbol_of(const pk_working_map *working, const pk_feature *first, uint32_t f,
                           uint32_t p) {
    const pk_feature *feature = &working->map.features[f];
    uint32_t origin = pk_original_of(working, f);
    const pk_feature *source = &working->source->features[origin];
    bool is_known = first->path_count == feature->path_count;
    return (pk_symbol){.feature = f,
                       .path = p,
                       .layer = feature->layer,
                       .limits = pk_feature_limits(working, f),
                       .place = feature->paths[p].line.points[0],
                       .home = (is_known ? first : feature)->paths[p].line.points[0],
                       .rank = pk_rank_of(working->scratch, working->attributes,
                                          pk_layer_spec_of(working->spec, feature->layer),
                                          source->layer, origin),
                       .ground = ground_of(source),
                       .fid = feature->fid,
                       .is_whole = feature->path_count == 1,
                       .is_protected = pk_is_protected(working, f)};
}

pk_symbols pk_list_symbols(pk_working_map *working) {
    PK_LIST(pk_symbol) list = {0};
    for (uint32_t f = 0; f < working->map.feature_count; f++)
        for (uint32_t p = 0; p < working->map.features[f].path_count; p++)
            if (working->map.features[f].paths[p].role == PK_ROLE_POINT)
                PK_PUSH(working->scratch, list,
                        symbol_of(working, &working->ledgers[f].first, f, p));
    PK_SORT(list, most_important_first);
    pk_box *boxes = PK_NEW(working->scratch, pk_box, list.count);
    for (size_t i = 0; i < list.count; i++) {
        const pk_limits *limits = list.items[i].limits;
        boxes[i] = pk_box_grown(
            pk_box_with(pk_box_around(list.items[i].home, limits->max_shift), list.items[i].place),
            limits->symbol_size / 2 + pk_max(limits->min_gap, limits->widest_stated_gap));
    }
    return (pk_symbols){list.items, list.count,
                        pk_box_tree_build(working->scratch, boxes, list.count)};
}

pk_proximity pk_index_lines(pk_arena *arena, const pk_dataset *map) {
    pk_dataset lines = pk_dataset_copy(arena, map);
    for (uint32_t f = 0; f < map->feature_count; f++) {
        pk_feature *feature = &lines.features[f];
        const pk_path *paths = feature->paths;
        size_t count = feature->path_count;
        if (!pk_range_has(map, (pk_feature_range){f, f + 1}, PK_ROLE_POINT))
            continue;
        feature->paths = PK_NEW(arena, pk_path, count);
        feature->path_count = 0;
        for (size_t p = 0; p < count; p++)
            if (paths[p].role != PK_ROLE_POINT)
                feature->paths[feature->path_count++] = paths[p];
    }
    return pk_proximity_of_all(arena, &lines);
}

pk_revision *pk_change_symbol(pk_view *trial, const pk_symbol *symbol, pk_point place) {
    const pk_feature *feature = &trial->working->map.features[symbol->feature];
    pk_revision *moved =
        pk_change_redraw(trial, symbol->feature, feature->paths, feature->path_count);
    moved->after.paths[symbol->path].line.points =
        PK_COPY(trial->working->arena, pk_point, &place, 1);
    return moved;
}
