#include "audit/heaps.h"

#include "geometry/index/point_table.h"

enum { LEAST_IN_A_HEAP = 32 };

/* The features of both sides that have one geometry. */
typedef struct kind {
    const pk_feature *shape;
    uint32_t first[2], last[2];
} kind;

typedef struct sorter {
    pk_arena *arena;
    pk_point_table marks;
    PK_LIST(kind) kinds; /* one for each mark */
    pk_heaps heaps;
} sorter;

/* Seldom the same for features that differ. */
static pk_point mark_of(const pk_feature *feature) {
    pk_point mark = {feature->layer, 0};
    for (size_t p = 0; p < feature->path_count; p++)
        for (size_t i = 0; i < feature->paths[p].line.count; i++)
            mark = pk_add(mark, feature->paths[p].line.points[i]);
    return mark;
}

static void enter(sorter *s, size_t side, const pk_feature *feature, uint32_t f) {
    pk_point mark = mark_of(feature);
    if (pk_point_table_add(s->arena, &s->marks, mark))
        PK_PUSH(s->arena, s->kinds, (kind){feature, .first = {PK_NO_FEATURE, PK_NO_FEATURE}});
    kind *own = &s->kinds.items[pk_point_table_find(&s->marks, mark)];
    if (own->shape->layer != feature->layer || !pk_same_paths(own->shape, feature))
        return;
    *(own->first[side] == PK_NO_FEATURE ? &own->first[side]
                                        : &s->heaps.next[side][own->last[side]]) = f;
    own->last[side] = f;
    s->heaps.first[side][f] = own->first[side];
}

/* A cell ε wide. The fraction keeps the layers apart. */
static pk_point cell_of(const pk_comparison *comparison, const pk_feature *feature) {
    double size = pk_epsilon(&comparison->spec->limits[comparison->layer_rules[feature->layer]]);
    pk_box box = pk_feature_box(feature);
    return (pk_point){floor(box.west / size) + feature->layer / 1024.0, floor(box.south / size)};
}

static void sort_side(sorter *s, const pk_comparison *comparison, size_t side, const bool *linked) {
    const pk_dataset *own = side ? comparison->result : comparison->source;
    pk_point_table cells = {0};
    uint32_t *counts = PK_ZEROED(s->arena, uint32_t, own->feature_count + 1);
    size_t *cell_numbers = PK_ZEROED(s->arena, size_t, own->feature_count);
    s->heaps.first[side] = PK_NEW(s->arena, uint32_t, own->feature_count);
    s->heaps.next[side] = PK_NEW(s->arena, uint32_t, own->feature_count);
    for (uint32_t f = 0; f < own->feature_count; f++) {
        s->heaps.first[side][f] = f;
        s->heaps.next[side][f] = PK_NO_FEATURE;
        if (linked[f] || own->features[f].is_solid || !own->features[f].path_count)
            continue;
        pk_point cell = cell_of(comparison, &own->features[f]);
        pk_point_table_add(s->arena, &cells, cell);
        counts[cell_numbers[f] = pk_point_table_find(&cells, cell) + 1]++;
    }
    for (uint32_t f = 0; f < own->feature_count; f++)
        if (counts[cell_numbers[f]] >= LEAST_IN_A_HEAP)
            enter(s, side, &own->features[f], f);
}

pk_heaps pk_find_heaps(pk_arena *arena, const pk_comparison *comparison, bool *const linked[2]) {
    sorter s = {.arena = arena};
    for (size_t side = 0; side < 2; side++)
        sort_side(&s, comparison, side, linked[side]);
    s.heaps.twin = PK_NEW(arena, uint32_t, comparison->source->feature_count);
    for (size_t f = 0; f < comparison->source->feature_count; f++)
        s.heaps.twin[f] = PK_NO_FEATURE;
    for (size_t k = 0; k < s.kinds.count; k++)
        if (s.kinds.items[k].first[0] != PK_NO_FEATURE)
            s.heaps.twin[s.kinds.items[k].first[0]] = s.kinds.items[k].first[1];
    return s.heaps;
}
