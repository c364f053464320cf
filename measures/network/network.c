#include "measures/network/network.h"

#include "base/sort.h"
#include "base/union_find.h"
#include "geometry/index/box_tree.h"

/* A clipped line ends on the border to within rounding. */
static const double BORDER_MM = 0.001;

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
    int order = pk_point_order(a->place, b->place);
    order = order ? order : PK_COMPARE(a->heading, b->heading);
    return order ? order : PK_COMPARE(a->way, b->way);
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
            PK_PUSH(arena, network->nodes, (pk_node){.place = sorted[i].place, .ways = &ways[i]});
        ways[i] = sorted[i].way;
        network->node_of[ways[i]] = (uint32_t)network->nodes.count - 1;
        network->nodes.items[network->nodes.count - 1].degree++;
    }
}

static bool is_passed_through(const pk_node *node) {
    return node->degree == 2 || node->is_bridge;
}

static void find_sides(pk_arena *arena, pk_network *network) {
    uint32_t *chains = pk_sets_create(arena, network->link_count);
    for (size_t n = 0; n < network->nodes.count; n++) {
        const pk_node *node = &network->nodes.items[n];
        for (size_t i = 0; is_passed_through(node) && i < node->degree / 2; i++)
            pk_sets_join(chains, node->ways[i] / 2, node->ways[i + node->degree / 2] / 2);
    }
    network->sides.count = 0;
    network->side_of = PK_NEW(arena, uint32_t, network->link_count);
    for (uint32_t i = 0; i < network->link_count; i++) {
        uint32_t first = i ? pk_sets_find(chains, i) : 0;
        if (first == i)
            PK_PUSH(arena, network->sides, (pk_network_side){.ends = {PK_NO_NODE, PK_NO_NODE}});
        network->side_of[i] =
            first == i ? (uint32_t)network->sides.count - 1 : network->side_of[first];
        pk_network_side *side = &network->sides.items[network->side_of[i]];
        PK_PUSH(arena, side->links, i);
        side->length += network->lengths[i];
        for (uint32_t way = 2 * i; way < 2 * i + 2; way++)
            if (!is_passed_through(&network->nodes.items[network->node_of[way]]))
                side->ends[side->ends[0] != PK_NO_NODE] = network->node_of[way];
    }
}

static pk_network join_links(pk_arena *arena, const pk_network_link *links, size_t count) {
    pk_network network = {
        .links = links, .link_count = count, .lengths = PK_NEW(arena, double, count)};
    for (size_t i = 0; i < count; i++)
        network.lengths[i] = pk_line_length(links[i].line);
    find_nodes(arena, &network);
    return network;
}

pk_network pk_network_build(pk_arena *arena, const pk_network_link *links, size_t count) {
    pk_network network = join_links(arena, links, count);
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

static bool is_crossing(const pk_node *node) {
    return node->degree > 2 && node->degree % 2 == 0 && !node->ends_line;
}

static void count_vertices(pk_network *network, pk_line line, uint32_t *vertices) {
    for (size_t i = line.closed; i < line.count; i++) {
        pk_node *node = bsearch(&line.points[i], network->nodes.items, network->nodes.count,
                                sizeof *node, pk_compare_by_point);
        if (!node)
            continue;
        vertices[node - network->nodes.items]++;
        node->ends_line |= !line.closed && (i == 0 || i + 1 == line.count);
    }
}

static void find_bridges(pk_arena *arena, pk_network *network, const pk_dataset *dataset,
                         uint32_t layer) {
    uint32_t *vertices = PK_ZEROED(arena, uint32_t, network->nodes.count);
    for (size_t f = 0; network->nodes.count && f < dataset->feature_count; f++) {
        const pk_feature *feature = &dataset->features[f];
        for (size_t p = 0; feature->layer == layer && p < feature->path_count; p++)
            if (feature->paths[p].role == PK_ROLE_LINE)
                count_vertices(network, feature->paths[p].line, vertices);
    }
    for (size_t n = 0; n < network->nodes.count; n++)
        network->nodes.items[n].is_bridge =
            is_crossing(&network->nodes.items[n]) && vertices[n] < 2;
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
    pk_network network = join_links(arena, links.items, links.count);
    find_bridges(arena, &network, dataset, layer);
    find_sides(arena, &network);
    return network;
}

pk_dataset pk_links_as_features(pk_arena *arena, const pk_network *network, uint32_t layer) {
    pk_feature *features = PK_NEW(arena, pk_feature, network->link_count);
    pk_path *paths = PK_NEW(arena, pk_path, network->link_count);
    for (size_t i = 0; i < network->link_count; i++) {
        paths[i] = (pk_path){network->links[i].line, PK_ROLE_LINE};
        features[i] = (pk_feature){.layer = layer, .paths = &paths[i], .path_count = 1};
    }
    return (pk_dataset){.features = features, .feature_count = network->link_count};
}

void pk_inherit_bridges(pk_arena *arena, pk_network *network, const pk_network *source,
                        double reach) {
    pk_network_list crossings = {0};
    PK_LIST(pk_box) boxes = {0};
    for (uint32_t n = 0; n < source->nodes.count; n++)
        if (is_crossing(&source->nodes.items[n])) {
            PK_PUSH(arena, crossings, n);
            PK_PUSH(arena, boxes, pk_box_around(source->nodes.items[n].place, reach));
        }
    pk_box_tree tree = pk_box_tree_build(arena, boxes.items, boxes.count);
    for (size_t n = 0; crossings.count && n < network->nodes.count; n++) {
        pk_node *node = &network->nodes.items[n];
        if (!is_crossing(node) || node->is_bridge)
            continue;
        double nearest = reach;
        PK_TREE_EACH (search, &tree, pk_box_around(node->place, 0)) {
            const pk_node *old = &source->nodes.items[crossings.items[search.item]];
            if (pk_distance(old->place, node->place) > nearest)
                continue;
            nearest = pk_distance(old->place, node->place);
            node->is_bridge = old->is_bridge;
        }
    }
    find_sides(arena, network);
}

uint32_t pk_way_across(const pk_network *network, uint32_t way) {
    const pk_node *node = &network->nodes.items[network->node_of[way]];
    size_t at = 0;
    while (node->ways[at] != way)
        at++;
    return node->ways[(at + node->degree / 2) % node->degree];
}

/* Data that was clipped has several free ends on one edge of its extent. */
bool *pk_find_clipped_ends(pk_arena *arena, const pk_network *network, double ground_per_mm) {
    pk_box box = pk_box_empty();
    for (size_t i = 0; i < network->link_count; i++)
        box = pk_box_union(box, pk_line_box(network->links[i].line));
    bool *clipped = PK_ZEROED(arena, bool, network->nodes.count);
    pk_network_list borders[4] = {0};
    for (uint32_t n = 0; n < network->nodes.count; n++) {
        pk_point p = network->nodes.items[n].place;
        double insets[] = {p.x - box.west, box.east - p.x, p.y - box.south, box.north - p.y};
        for (size_t b = 0; pk_is_free_end(network, n) && b < 4; b++)
            if (insets[b] < BORDER_MM * ground_per_mm)
                PK_PUSH(arena, borders[b], n);
    }
    for (size_t b = 0; b < 4; b++)
        for (size_t i = 0; borders[b].count > 2 && i < borders[b].count; i++)
            clipped[borders[b].items[i]] = true;
    return clipped;
}

uint32_t pk_stem_of(const pk_network *network, const bool *gone, const double *ranks,
                    uint32_t way) {
    const pk_node *junction = &network->nodes.items[network->node_of[way]];
    double rank = ranks[network->links[way / 2].features[0]];
    uint32_t stem = PK_NO_WAY;
    for (size_t i = 0; i < junction->degree; i++) {
        uint32_t other = junction->ways[i];
        double its = ranks[network->links[other / 2].features[0]];
        if (other == way || (gone && gone[other / 2]) || its < rank)
            continue;
        if (its > rank || stem != PK_NO_WAY)
            return PK_NO_WAY;
        stem = other;
    }
    return stem;
}
