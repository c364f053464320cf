#include "measures/network.h"

#include <stdlib.h>

#include "geometry/union_find.h"

typedef struct departure {
    pk_point place;
    double heading;
    uint32_t way;
} departure;

typedef PK_LIST(pk_network_link) link_list;

static departure departure_of(const pk_network_link *links, uint32_t way) {
    pk_line line = links[way / 2].line;
    pk_point from = line.points[way % 2 ? line.count - 1 : 0];
    pk_point step = pk_sub(line.points[way % 2 ? line.count - 2 : 1], from);
    return (departure){from, atan2(step.y, step.x), way};
}

static int by_place_and_heading(const void *one, const void *other) {
    const departure *a = one, *b = other;
    double keys[] = {a->place.x - b->place.x, a->place.y - b->place.y, a->heading - b->heading};
    for (size_t i = 0; i < PK_COUNT(keys); i++)
        if (keys[i] != 0)
            return keys[i] > 0 ? 1 : -1;
    return (a->way > b->way) - (a->way < b->way);
}

static void find_nodes(pk_arena *arena, pk_network *network) {
    size_t count = 2 * network->link_count;
    departure *sorted = PK_NEW(arena, departure, count);
    for (uint32_t way = 0; way < count; way++)
        sorted[way] = departure_of(network->links, way);
    qsort(sorted, count, sizeof *sorted, by_place_and_heading);
    uint32_t *ways = PK_NEW(arena, uint32_t, count);
    network->node_of = PK_NEW(arena, uint32_t, count);
    for (size_t i = 0; i < count; i++) {
        if (!i || !pk_same(sorted[i].place, sorted[i - 1].place))
            PK_PUSH(arena, network->nodes, (pk_node){sorted[i].place, &ways[i], 0});
        ways[i] = sorted[i].way;
        network->node_of[ways[i]] = (uint32_t)network->nodes.count - 1;
        network->nodes.items[network->nodes.count - 1].degree++;
    }
}

static void find_sides(pk_arena *arena, pk_network *network) {
    uint32_t *chains = pk_sets_create(arena, network->link_count);
    for (size_t n = 0; n < network->nodes.count; n++) {
        const pk_node *node = &network->nodes.items[n];
        if (node->degree == 2)
            pk_sets_join(chains, node->ways[0] / 2, node->ways[1] / 2);
    }
    network->side_of = PK_NEW(arena, uint32_t, network->link_count);
    for (uint32_t i = 0; i < network->link_count; i++) {
        uint32_t first = i ? pk_sets_find(chains, i) : 0;
        if (first == i)
            PK_PUSH(arena, network->sides, (pk_network_side){.ends = {PK_NO_NODE, PK_NO_NODE}});
        network->side_of[i] =
            first == i ? (uint32_t)network->sides.count - 1 : network->side_of[first];
        pk_network_side *side = &network->sides.items[network->side_of[i]];
        PK_PUSH(arena, side->links, i);
        side->length += pk_line_length(network->links[i].line);
        for (uint32_t way = 2 * i; way < 2 * i + 2; way++)
            if (network->nodes.items[network->node_of[way]].degree != 2)
                side->ends[side->ends[0] != PK_NO_NODE] = network->node_of[way];
    }
}

pk_network pk_network_build(pk_arena *arena, const pk_network_link *links, size_t count) {
    pk_network network = {.links = links, .link_count = count};
    find_nodes(arena, &network);
    find_sides(arena, &network);
    return network;
}

static void add_link(pk_arena *arena, link_list *links, pk_line line, const pk_span *span,
                     const pk_dataset *dataset, uint32_t layer) {
    uint32_t *features = NULL;
    size_t count = 0;
    for (const pk_owner *owner = span->owners; owner < span->owners + span->owner_count; owner++) {
        const pk_feature *feature = &dataset->features[owner->feature];
        if (feature->layer != layer || feature->paths[owner->path].role != PK_ROLE_LINE)
            continue;
        features = features ? features : PK_NEW(arena, uint32_t, span->owner_count);
        features[count++] = owner->feature;
    }
    if (count && line.count > 1)
        PK_PUSH(arena, *links, (pk_network_link){line, features, count});
}

pk_network pk_network_of_layer(pk_arena *arena, const pk_graph *graph, const pk_dataset *dataset,
                               uint32_t layer) {
    link_list links = {0};
    for (const pk_arc *arc = graph->arcs; arc < graph->arcs + graph->arc_count; arc++) {
        pk_line whole = arc->source.line;
        for (size_t s = 0, from = 0; s < arc->span_count; s++) {
            size_t to = s + 1 < arc->span_count ? from : whole.count - 1;
            while (to + 1 < whole.count && arc->source.stations[to] < arc->spans[s].to_station)
                to++;
            add_link(arena, &links, (pk_line){whole.points + from, to - from + 1, false},
                     &arc->spans[s], dataset, layer);
            from = to;
        }
    }
    return pk_network_build(arena, links.items, links.count);
}

/* Keeps the face on the left. */
static uint32_t *next_ways(pk_arena *arena, const pk_network *network) {
    uint32_t *next = PK_NEW(arena, uint32_t, 2 * network->link_count);
    for (size_t n = 0; n < network->nodes.count; n++) {
        const pk_node *node = &network->nodes.items[n];
        for (size_t i = 0; i < node->degree; i++)
            next[node->ways[i] ^ 1] = node->ways[(i + node->degree - 1) % node->degree];
    }
    return next;
}

static pk_point start_of(const pk_network *network, uint32_t way) {
    return network->nodes.items[network->node_of[way]].place;
}

pk_network_meshes pk_find_meshes(pk_arena *arena, const pk_network *network) {
    size_t count = 2 * network->link_count;
    const uint32_t *next = next_ways(arena, network);
    uint32_t *walk_of = PK_ZEROED(arena, uint32_t, count);
    pk_network_meshes meshes = {0};
    for (uint32_t first = 0; first < count; first++) {
        pk_network_mesh mesh = {.box = pk_box_empty()};
        for (uint32_t way = first; !walk_of[way]; way = next[way]) {
            walk_of[way] = first + 1;
            PK_PUSH(arena, mesh.ways, way);
        }
        /* A dead end is walked both ways, and is no side of the mesh. */
        size_t walked = mesh.ways.count;
        mesh.ways.count = 0;
        for (size_t i = 0; i < walked; i++) {
            uint32_t way = mesh.ways.items[i];
            if (walk_of[way ^ 1] == first + 1)
                continue;
            pk_line line = network->links[way / 2].line;
            pk_point origin = start_of(network, first);
            mesh.area += (way % 2 ? -1 : 1) * pk_line_area(line) +
                         pk_cross(pk_sub(start_of(network, way), origin),
                                  pk_sub(start_of(network, way ^ 1), origin)) /
                             2;
            mesh.box = pk_box_union(mesh.box, pk_line_box(line));
            mesh.ways.items[mesh.ways.count++] = way;
        }
        if (mesh.area > 0)
            PK_PUSH(arena, meshes, mesh);
    }
    return meshes;
}

void pk_features_at(pk_arena *arena, const pk_network *network, size_t node,
                    pk_network_list *features) {
    features->count = 0;
    for (size_t i = 0; i < network->nodes.items[node].degree; i++) {
        const pk_network_link *link = &network->links[network->nodes.items[node].ways[i] / 2];
        for (size_t k = 0; k < link->feature_count; k++)
            PK_PUSH(arena, *features, link->features[k]);
    }
}

uint32_t *pk_connected_groups(pk_arena *arena, const pk_network *network, size_t feature_count,
                              pk_belong_together *together, const void *context) {
    uint32_t *groups = pk_sets_create(arena, feature_count);
    pk_network_list met = {0};
    for (size_t n = 0; n < network->nodes.count; n++) {
        pk_features_at(arena, network, n, &met);
        for (size_t i = 1; i < met.count; i++)
            for (size_t k = 0; k < (together ? i : 1); k++)
                if (pk_sets_find(groups, met.items[i]) != pk_sets_find(groups, met.items[k]) &&
                    (!together || together(context, met.items[k], met.items[i])))
                    pk_sets_join(groups, met.items[i], met.items[k]);
    }
    return groups;
}
