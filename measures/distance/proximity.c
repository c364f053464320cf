#include "measures/distance/proximity.h"

#include "base/sort.h"
#include "geometry/predicates.h"

static bool is_in_earlier_layer(const void *feature, const void *layer) {
    return ((const pk_feature *)feature)->layer < *(const uint32_t *)layer;
}

static uint32_t first_from_layer(const pk_dataset *dataset, uint32_t layer) {
    return (uint32_t)pk_count_before(&layer, dataset->features, dataset->feature_count,
                                     sizeof(pk_feature), is_in_earlier_layer);
}

pk_feature_range pk_features_of_layer(const pk_dataset *dataset, uint32_t layer) {
    return (pk_feature_range){first_from_layer(dataset, layer),
                              first_from_layer(dataset, layer + 1)};
}

bool pk_range_has(const pk_dataset *dataset, pk_feature_range range, pk_role role) {
    for (uint32_t f = range.from; f < range.to; f++)
        for (size_t p = 0; p < dataset->features[f].path_count; p++)
            if (dataset->features[f].paths[p].role == role)
                return true;
    return false;
}

static void add_edges(pk_arena *arena, pk_proximity *index, const pk_path *path, uint32_t feature) {
    pk_line line = path->line;
    bool turned =
        path->role >= PK_ROLE_SHELL && (pk_line_area(line) > 0) != (path->role == PK_ROLE_SHELL);
    size_t span = line.count > 1;
    for (size_t i = 0; i + span < line.count; i++)
        PK_PUSH(arena, index->edges,
                (pk_feature_edge){line.points[turned ? i + span : i],
                                  line.points[turned ? i : i + span], feature, path->role});
}

pk_proximity pk_proximity_build(pk_arena *arena, const pk_dataset *dataset,
                                pk_feature_range range) {
    pk_proximity index = {0};
    for (uint32_t f = range.from; f < range.to; f++)
        for (size_t p = 0; p < dataset->features[f].path_count; p++)
            add_edges(arena, &index, &dataset->features[f].paths[p], f);
    pk_box *boxes = PK_NEW(arena, pk_box, index.edges.count);
    for (size_t i = 0; i < index.edges.count; i++)
        boxes[i] = pk_box_of_edge(index.edges.items[i].from, index.edges.items[i].to);
    index.tree = pk_box_tree_build(arena, boxes, index.edges.count);
    return index;
}

pk_proximity pk_proximity_of_layer(pk_arena *arena, const pk_dataset *dataset, uint32_t layer) {
    pk_dataset only = pk_dataset_copy(arena, dataset);
    for (size_t f = 0; f < only.feature_count; f++)
        if (only.features[f].layer != layer)
            only.features[f].path_count = 0;
    return pk_proximity_of_all(arena, &only);
}

static pk_point foot_on(pk_point from, pk_point to, pk_point place) {
    return pk_lerp(from, to, pk_edge_share(place, from, to));
}

pk_approach pk_approach_edge(pk_point from, pk_point to, const pk_feature_edge *edge) {
    pk_point along = pk_sub(edge->to, edge->from);
    double slant = pk_cross(pk_sub(to, from), along);
    if (slant != 0 && pk_edges_meet(from, to, edge->from, edge->to)) {
        double share = pk_cross(pk_sub(edge->from, from), along) / slant;
        pk_point meeting = pk_lerp(from, to, pk_clamp(share, 0, 1));
        return (pk_approach){0, meeting, meeting, edge};
    }
    pk_point ways[4][2] = {{from, foot_on(edge->from, edge->to, from)},
                           {to, foot_on(edge->from, edge->to, to)},
                           {foot_on(from, to, edge->from), edge->from},
                           {foot_on(from, to, edge->to), edge->to}};
    size_t best = 0;
    for (size_t i = 1; i < 4; i++)
        if (pk_distance_squared(ways[i][0], ways[i][1]) <
            pk_distance_squared(ways[best][0], ways[best][1]))
            best = i;
    return (pk_approach){pk_distance(ways[best][0], ways[best][1]), ways[best][0], ways[best][1],
                         edge};
}

pk_approach pk_approach_nearest(const pk_proximity *index, pk_line line, double reach) {
    pk_approach nearest = {.distance = reach};
    size_t span = line.count > 1;
    for (size_t i = 0; i + span < line.count; i++) {
        pk_box box = pk_box_of_edge(line.points[i], line.points[i + span]);
        PK_TREE_EACH (search, &index->tree, pk_box_grown(box, nearest.distance)) {
            pk_approach found = pk_approach_edge(line.points[i], line.points[i + span],
                                                 &index->edges.items[search.item]);
            if (found.distance <= nearest.distance)
                nearest = found;
            search.box = pk_box_grown(box, nearest.distance);
        }
    }
    return nearest;
}

/* Casts a ray east. It leaves a polygon through an edge that runs north. */
const pk_feature_edge *pk_covering(const pk_proximity *index, pk_point place) {
    const pk_feature_edge *exit = NULL;
    double nearest = INFINITY;
    int winding = 0;
    pk_box ray = {place.x, place.y, INFINITY, place.y};
    PK_TREE_EACH (search, &index->tree, ray) {
        const pk_feature_edge *edge = &index->edges.items[search.item];
        pk_point a = edge->from, b = edge->to;
        int north = (b.y > place.y) - (a.y > place.y);
        if (edge->role < PK_ROLE_SHELL || !north || pk_orientation(a, b, place) != north)
            continue;
        winding += north;
        double x = a.x + (b.x - a.x) * (place.y - a.y) / (b.y - a.y);
        if (north > 0 && x < nearest) {
            nearest = x;
            exit = edge;
        }
    }
    return winding > 0 ? exit : NULL;
}
