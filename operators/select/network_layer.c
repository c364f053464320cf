#include "operators/select/network_layer.h"

#include "geometry/graph/piece_index.h"
#include "measures/distance/proximity.h"

static double limit_at(const pk_working_map *working, uint32_t feature, size_t offset) {
    return *(const double *)((const char *)pk_feature_limits(working, feature) + offset);
}

static bool is_line_of(const pk_feature *feature, uint32_t layer) {
    bool lines = feature->layer == layer && feature->path_count;
    for (size_t p = 0; lines && p < feature->path_count; p++)
        lines = feature->paths[p].role == PK_ROLE_LINE;
    return lines;
}

double pk_greatest_line_limit(const pk_working_map *working, uint32_t layer, size_t offset) {
    double greatest = 0;
    for (uint32_t f = 0; f < working->map.feature_count; f++)
        if (working->map.features[f].layer == layer && limit_at(working, f, offset) > greatest &&
            is_line_of(&working->map.features[f], layer))
            greatest = limit_at(working, f, offset);
    return greatest;
}

static bool has_own_fields(const pk_working_map *working, uint32_t feature) {
    return working->source->features[pk_original_of(working, feature)].layer ==
           working->map.features[feature].layer;
}

double pk_feature_rank(const pk_working_map *working, uint32_t feature) {
    uint32_t layer = working->map.features[feature].layer;
    if (!has_own_fields(working, feature))
        return -INFINITY;
    return pk_rank_of(working->scratch, working->attributes, pk_layer_spec_of(working->spec, layer),
                      layer, pk_original_of(working, feature));
}

bool pk_features_share_key(const pk_working_map *working, const pk_group_key *key, uint32_t one,
                           uint32_t other) {
    if (!key->field_count)
        return true;
    return !key->lacking && has_own_fields(working, one) && has_own_fields(working, other) &&
           pk_share_key(key, pk_original_of(working, one), pk_original_of(working, other));
}

static pk_dataset lines_of(pk_arena *arena, const pk_dataset *map, uint32_t layer) {
    pk_dataset lines = pk_dataset_copy(arena, map);
    for (size_t f = 0; f < lines.feature_count; f++)
        if (!is_line_of(&lines.features[f], layer))
            lines.features[f].path_count = 0;
    return lines;
}

static void find_served(pk_network_layer *net, uint32_t layer) {
    pk_proximity index = pk_proximity_of_layer(net->arena, &net->working->map, layer);
    for (uint32_t link = 0; link < net->network.link_count; link++) {
        pk_line line = net->network.links[link].line;
        uint32_t way = 2 * link;
        double reach =
            pk_least_limit_along(net, (pk_network_list){&way, 1, 1}, offsetof(pk_limits, reach));
        const pk_feature_edge *around = pk_covering(&index, line.points[0]);
        if (around)
            pk_pruning_serve(&net->pruning, link, around->feature);
        for (const pk_point *p = line.points; p + 1 < line.points + line.count; p++) {
            pk_box_search search =
                pk_box_tree_search(&index.tree, pk_box_grown(pk_box_of_edge(p[0], p[1]), reach));
            for (uint32_t last = PK_NO_INDEX; pk_box_tree_next(&search);) {
                const pk_feature_edge *edge = &index.edges.items[search.item];
                if (edge->feature == last || pk_approach_edge(p[0], p[1], edge).distance > reach)
                    continue;
                last = edge->feature;
                pk_pruning_serve(&net->pruning, link, last);
            }
        }
    }
}

static bool is_displaced(const pk_network_layer *net) {
    for (size_t f = 0; net->working->ledgers && f < net->lines.feature_count; f++)
        if (net->lines.features[f].path_count && net->working->ledgers[f].displacement > 0)
            return true;
    return false;
}

/* Displacing and shaping put a vertex on both lines at each bridge. */
static void recall_bridges(pk_network_layer *net) {
    const pk_working_map *working = net->working;
    const pk_dataset *earlier = working->before_edits;
    double reach = pk_greatest_line_limit(working, net->layer, offsetof(pk_limits, max_shift));
    if (is_displaced(net)) {
        earlier = working->source;
        reach += pk_greatest_line_limit(working, net->layer, offsetof(pk_limits, max_displacement));
    }
    if (!earlier)
        return;
    pk_dataset before = lines_of(net->arena, earlier, net->layer);
    pk_graph graph = pk_graph_build(net->arena, working->arena, &before);
    pk_network network = pk_network_of_layer(net->arena, &graph, &before, net->layer);
    pk_inherit_bridges(net->arena, &net->network, &network, reach);
}

static void index_features(pk_network_layer *net) {
    for (uint32_t link = 0; link < net->network.link_count; link++)
        for (size_t k = 0; k < net->network.links[link].feature_count; k++) {
            uint32_t f = net->network.links[link].features[k];
            pk_network_list *ways = &net->ways[f];
            if (!ways->count)
                net->ranks[f] = pk_feature_rank(net->working, f);
            if (!ways->count || ways->items[ways->count - 1] != 2 * link)
                PK_PUSH(net->arena, *ways, 2 * link);
            net->links_left[f] = (uint32_t)ways->count;
        }
}

pk_network_layer *pk_network_layer_open(pk_working_map *working, uint32_t layer) {
    pk_arena *arena = working->scratch;
    size_t count = working->map.feature_count;
    pk_network_layer *net = PK_NEW(arena, pk_network_layer, 1);
    *net = (pk_network_layer){.working = working,
                              .arena = arena,
                              .layer = layer,
                              .rules = pk_layer_spec_of(working->spec, layer),
                              .lines = lines_of(arena, &working->map, layer),
                              .ranks = PK_NEW(arena, double, count),
                              .ways = PK_ZEROED(arena, pk_network_list, count),
                              .links_left = PK_ZEROED(arena, uint32_t, count),
                              .trimmed_for = PK_ZEROED(arena, const char *, count)};
    /* The two arenas change roles, so that the graph does not outlast the step. */
    net->graph = pk_graph_build(arena, working->arena, &net->lines);
    net->network = pk_network_of_layer(arena, &net->graph, &net->lines, layer);
    recall_bridges(net);
    net->pruning = pk_pruning_open(arena, &net->network, count);
    index_features(net);
    for (size_t s = 0; s < net->rules->serves_count; s++)
        if (net->rules->serves[s] != layer)
            find_served(net, net->rules->serves[s]);
    return net;
}

double pk_least_limit_along(const pk_network_layer *net, pk_network_list ways, size_t offset) {
    double least = INFINITY;
    for (size_t i = 0; i < ways.count; i++) {
        const pk_network_link *link = &net->network.links[ways.items[i] / 2];
        for (size_t k = 0; k < link->feature_count; k++)
            least = pk_min(least, limit_at(net->working, link->features[k], offset));
    }
    return least;
}

double pk_rank_of_link(const pk_network_layer *net, uint32_t link) {
    double rank = -INFINITY;
    for (size_t k = 0; k < net->network.links[link].feature_count; k++)
        rank = pk_max(rank, net->ranks[net->network.links[link].features[k]]);
    return rank;
}

pk_index_list pk_features_along(const pk_network_layer *net, pk_network_list ways) {
    pk_index_list features = {0};
    for (size_t i = 0; i < ways.count; i++) {
        const pk_network_link *link = &net->network.links[ways.items[i] / 2];
        for (size_t k = 0; k < link->feature_count; k++)
            PK_PUSH(net->arena, features, link->features[k]);
    }
    pk_index_list_settle(&features);
    return features;
}
