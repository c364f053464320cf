#include "measures/distance/polygon_gaps.h"

#include "base/sort.h"

typedef struct part {
    pk_feature shape;
    pk_box box;
    uint32_t owner;
} part;

static int compare_parts(const void *left, const void *right) {
    const part *a = left;
    const part *b = right;
    double ones[] = {a->box.west, a->box.south, a->box.east, a->box.north, a->owner};
    double others[] = {b->box.west, b->box.south, b->box.east, b->box.north, b->owner};
    for (size_t i = 0; i < PK_COUNT(ones); i++)
        if (ones[i] != others[i])
            return ones[i] < others[i] ? -1 : 1;
    return (a->shape.paths > b->shape.paths) - (a->shape.paths < b->shape.paths);
}

pk_polygons pk_polygons_of_layer(pk_arena *arena, const pk_dataset *dataset, uint32_t layer) {
    PK_LIST(part) found = {0};
    for (uint32_t f = 0; f < dataset->feature_count; f++) {
        const pk_feature *feature = &dataset->features[f];
        for (size_t p = 0; feature->layer == layer && p < feature->path_count; p++) {
            if (feature->paths[p].role != PK_ROLE_SHELL)
                continue;
            pk_feature shape = pk_part_at(feature, p);
            PK_PUSH(arena, found, (part){shape, pk_line_box(shape.paths->line), f});
        }
    }
    PK_SORT(found, compare_parts);
    pk_polygons polygons = {.parts = *dataset,
                            .owners = PK_NEW(arena, uint32_t, found.count),
                            .boxes = PK_NEW(arena, pk_box, found.count)};
    polygons.parts.features = PK_NEW(arena, pk_feature, found.count);
    polygons.parts.feature_count = found.count;
    for (size_t i = 0; i < found.count; i++) {
        polygons.parts.features[i] = found.items[i].shape;
        polygons.owners[i] = found.items[i].owner;
        polygons.boxes[i] = found.items[i].box;
    }
    polygons.tree = pk_box_tree_build(arena, polygons.boxes, found.count);
    polygons.edges = pk_proximity_of_all(arena, &polygons.parts);
    return polygons;
}

typedef struct finder {
    pk_arena *arena;
    const pk_polygons *polygons;
    pk_polygon_gaps gaps;
    size_t *latest; /* for each part, one past its last gap as `other` */
} finder;

static void note_gap(finder *self, uint32_t one, uint32_t other, pk_approach way, pk_box extent) {
    size_t *latest = &self->latest[other];
    if (!*latest || self->gaps.items[*latest - 1].one != one) {
        PK_PUSH(self->arena, self->gaps, (pk_polygon_gap){one, other, way, extent});
        *latest = self->gaps.count;
    }
    pk_polygon_gap *gap = &self->gaps.items[*latest - 1];
    gap->extent = pk_box_union(gap->extent, extent);
    if (way.distance < gap->shortest.distance)
        gap->shortest = way;
}

static pk_box common_box(pk_box a, pk_box b) {
    return (pk_box){pk_max(a.west, b.west), pk_max(a.south, b.south), pk_min(a.east, b.east),
                    pk_min(a.north, b.north)};
}

static void approach_later_parts(finder *self, const pk_feature_edge *edge, double reach) {
    const pk_proximity *edges = &self->polygons->edges;
    pk_box near = pk_box_grown(pk_box_of_edge(edge->from, edge->to), reach);
    PK_TREE_EACH (search, &edges->tree, near) {
        const pk_feature_edge *other = &edges->edges.items[search.item];
        if (other->feature <= edge->feature)
            continue;
        pk_approach way = pk_approach_edge(edge->from, edge->to, other);
        if (way.distance <= reach)
            note_gap(self, edge->feature, other->feature, way,
                     common_box(near, pk_box_of_edge(other->from, other->to)));
    }
}

/* Finds parts that lie wholly inside this one, which the search among edges misses. */
static void find_nested_parts(finder *self, uint32_t outer) {
    const pk_polygons *polygons = self->polygons;
    PK_TREE_EACH (search, &polygons->tree, polygons->boxes[outer]) {
        pk_point place = polygons->parts.features[search.item].paths->line.points[0];
        if (search.item > outer && pk_polygon_covers(&polygons->parts.features[outer], place))
            note_gap(self, outer, search.item, (pk_approach){0, place, place, NULL},
                     pk_box_around(place, 0));
    }
}

pk_polygon_gaps pk_find_polygon_gaps(pk_arena *arena, const pk_polygons *polygons, double reach) {
    finder self = {arena, polygons, {0}, PK_ZEROED(arena, size_t, polygons->parts.feature_count)};
    const pk_feature_edge *edges = polygons->edges.edges.items;
    for (size_t i = 0; i < polygons->edges.edges.count; i++) {
        if (!i || edges[i - 1].feature != edges[i].feature)
            find_nested_parts(&self, edges[i].feature);
        approach_later_parts(&self, &edges[i], reach);
    }
    return self.gaps;
}
