#include "constraints/topology/swept_areas.h"

#include "base/sort.h"
#include "base/union_find.h"

typedef struct pk_swept_area {
    pk_box box;
    pk_point_list links; /* in pairs: where the ends of its lines were, and are */
    bool is_unlike;
} swept_area;

typedef struct line_end {
    pk_point place;
    uint32_t layer, swept_area;
} line_end;

static size_t count_features(const pk_contact_case *with) {
    return with->source.faces.dataset->feature_count + with->map.faces.dataset->feature_count;
}

static void gather_ends(pk_swept_areas *areas, const pk_dataset *dataset, const uint32_t *labels) {
    for (size_t f = 0; f < dataset->feature_count; f++)
        for (size_t p = 0; p < dataset->features[f].path_count; p++) {
            swept_area *own = &areas->items[labels[f]];
            pk_path path = dataset->features[f].paths[p];
            own->is_unlike |= path.role != PK_ROLE_LINE;
            if (own->is_unlike)
                break;
            own->box = pk_box_union(own->box, pk_line_box(path.line));
            PK_PUSH(areas->with->arena, own->links, path.line.points[0]);
            PK_PUSH(areas->with->arena, own->links, path.line.points[path.line.count - 1]);
        }
}

/* Ends that stayed, or that merging joined, cancel. Each of the rest is paired with the nearest. */
static void link_ends(swept_area *own, double reach) {
    pk_point *ends = own->links.items;
    if (!ends)
        return;
    qsort(ends, own->links.count, sizeof *ends, pk_compare_by_point);
    size_t count = 0;
    for (size_t i = 0; i < own->links.count; i++)
        if (count && pk_same(ends[count - 1], ends[i]))
            count--;
        else
            ends[count++] = ends[i];
    own->links.count = count;
    for (size_t i = 0; i + 1 < count && !own->is_unlike; i += 2) {
        size_t nearest = i + 1;
        for (size_t k = i + 2; k < count && ends[k].x - ends[i].x <= reach; k++)
            if (pk_distance(ends[i], ends[k]) < pk_distance(ends[i], ends[nearest]))
                nearest = k;
        pk_point partner = ends[nearest];
        memmove(ends + i + 2, ends + i + 1, (nearest - i - 1) * sizeof *ends);
        ends[i + 1] = partner;
        own->is_unlike = pk_distance(ends[i], ends[i + 1]) > reach;
    }
}

static pk_swept_areas trace(const pk_contact_case *with, double reach, const uint32_t *of_source,
                            const uint32_t *of_map) {
    size_t count = count_features(with);
    pk_swept_areas areas = {with, reach, of_source, of_map, PK_NEW(with->arena, swept_area, count)};
    for (size_t i = 0; i < count; i++)
        areas.items[i] = (swept_area){.box = pk_box_empty()};
    gather_ends(&areas, with->source.faces.dataset, of_source);
    gather_ends(&areas, with->map.faces.dataset, of_map);
    for (size_t i = 0; i < count; i++)
        link_ends(&areas.items[i], reach);
    return areas;
}

pk_swept_areas pk_swept_by_lineages(const pk_contact_case *with, double reach) {
    return trace(with, reach, with->source.lineages, with->map.lineages);
}

static int compare_ends(const void *one, const void *other) {
    const line_end *a = one, *b = other;
    return PK_IN_TURN(PK_COMPARE(a->layer, b->layer), pk_point_order(a->place, b->place));
}

static void join_at_joints(const pk_swept_areas *lineages, uint32_t *sets) {
    const pk_dataset *map = lineages->with->map.faces.dataset;
    PK_LIST(line_end) ends = {0};
    for (size_t f = 0; f < map->feature_count; f++)
        for (size_t k = 0; k < 2 * map->features[f].path_count; k++) {
            pk_line line = map->features[f].paths[k / 2].line;
            if (map->features[f].paths[k / 2].role == PK_ROLE_LINE)
                PK_PUSH(lineages->with->arena, ends,
                        (line_end){line.points[k % 2 * (line.count - 1)], map->features[f].layer,
                                   lineages->of_map[f]});
        }
    PK_SORT(ends, compare_ends);
    for (size_t first = 0, next = 0; first < ends.count; first = next) {
        const line_end *at = &ends.items[first];
        while (next < ends.count && compare_ends(at, &ends.items[next]) == 0)
            next++;
        if (next - first == 2 && !lineages->items[at[0].swept_area].is_unlike &&
            !lineages->items[at[1].swept_area].is_unlike)
            pk_sets_join(sets, at[0].swept_area, at[1].swept_area);
    }
}

static const uint32_t *relabel(pk_arena *arena, uint32_t *sets, const pk_layout *layout) {
    uint32_t *labels = PK_NEW(arena, uint32_t, layout->faces.dataset->feature_count);
    for (size_t f = 0; f < layout->faces.dataset->feature_count; f++)
        labels[f] = pk_sets_find(sets, layout->lineages[f]);
    return labels;
}

pk_swept_areas pk_swept_by_strokes(const pk_swept_areas *lineages) {
    const pk_contact_case *with = lineages->with;
    uint32_t *sets = pk_sets_create(with->arena, count_features(with));
    join_at_joints(lineages, sets);
    return trace(with, lineages->reach, relabel(with->arena, sets, &with->source),
                 relabel(with->arena, sets, &with->map));
}

bool pk_has_sides(const pk_swept_areas *areas, uint32_t feature) {
    return !areas->items[areas->of_source[feature]].is_unlike;
}

bool pk_changes_side(const pk_swept_areas *areas, uint32_t feature, pk_point was, pk_point is) {
    uint32_t label = areas->of_source[feature];
    const swept_area *own = &areas->items[label];
    const pk_arc_index *then = &areas->with->source.faces.index;
    const pk_arc_index *now = &areas->with->map.faces.index;
    pk_labelled in_source = {areas->of_source, label}, on_map = {areas->of_map, label};
    pk_point afar = {pk_min(own->box.west, was.x) - areas->reach, was.y};
    bool changed = pk_crosses_oddly(then, in_source, was, afar) ^
                   pk_crosses_oddly(now, on_map, was, afar) ^
                   pk_crosses_oddly(now, on_map, was, is);
    for (size_t i = 1; i < own->links.count; i += 2)
        changed ^= pk_edges_cross(was, afar, own->links.items[i - 1], own->links.items[i]);
    return changed;
}
