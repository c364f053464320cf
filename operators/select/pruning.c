#include "operators/select/pruning.h"

pk_pruning pk_pruning_open(pk_arena *arena, const pk_network *network, size_t place_count) {
    pk_pruning pruning = {.arena = arena,
                          .network = network,
                          .gone = PK_ZEROED(arena, bool, network->link_count),
                          .degrees = PK_NEW(arena, uint32_t, network->nodes.count),
                          .served = PK_ZEROED(arena, pk_network_list, network->link_count),
                          .approaches = PK_ZEROED(arena, uint32_t, place_count),
                          .visits = PK_ZEROED(arena, size_t, network->link_count)};
    for (size_t n = 0; n < network->nodes.count; n++)
        pruning.degrees[n] = (uint32_t)network->nodes.items[n].degree;
    /* At their full size, so that a search allocates nothing. */
    for (size_t i = 0; i < 2; i++)
        pruning.fronts[i].items = PK_NEW(arena, uint32_t, 2 * network->link_count + 1);
    return pruning;
}

void pk_pruning_serve(pk_pruning *pruning, uint32_t link, uint32_t place) {
    pk_network_list *served = &pruning->served[link];
    for (size_t i = served->count; i-- > 0;)
        if (served->items[i] == place)
            return;
    PK_PUSH(pruning->arena, *served, place);
    pruning->approaches[place]++;
}

/* Returns whether a place is left with no approach. */
static bool count_approaches(pk_pruning *pruning, pk_network_list ways, bool present) {
    bool stranded = false;
    for (size_t i = 0; i < ways.count; i++) {
        pk_network_list served = pruning->served[ways.items[i] / 2];
        for (size_t k = 0; k < served.count; k++) {
            uint32_t *count = &pruning->approaches[served.items[k]];
            *count = present ? *count + 1 : *count - 1;
            stranded |= !*count;
        }
    }
    return stranded;
}

static void set_gone(pk_pruning *pruning, pk_network_list ways, bool gone) {
    for (size_t i = 0; i < ways.count; i++)
        pruning->gone[ways.items[i] / 2] = gone;
}

void pk_prune(pk_pruning *pruning, pk_network_list ways) {
    count_approaches(pruning, ways, false);
    set_gone(pruning, ways, true);
    for (size_t i = 0; i < ways.count; i++) {
        pruning->degrees[pruning->network->node_of[ways.items[i]]]--;
        pruning->degrees[pruning->network->node_of[ways.items[i] ^ 1]]--;
    }
}

static uint32_t live_way_but(const pk_pruning *pruning, uint32_t node, uint32_t other) {
    const pk_node *at = &pruning->network->nodes.items[node];
    for (size_t i = 0; i < at->degree; i++)
        if (at->ways[i] != other && !pruning->gone[at->ways[i] / 2])
            return at->ways[i];
    return PK_NO_WAY;
}

uint32_t pk_live_way_at(const pk_pruning *pruning, uint32_t node) {
    return live_way_but(pruning, node, PK_NO_WAY);
}

/* The way that follows within the same side, or PK_NO_WAY. */
static uint32_t onward(const pk_pruning *pruning, uint32_t way) {
    uint32_t node = pruning->network->node_of[way ^ 1];
    if (pruning->network->nodes.items[node].is_bridge) {
        uint32_t across = pk_way_across(pruning->network, way ^ 1);
        return pruning->gone[across / 2] ? PK_NO_WAY : across;
    }
    return pruning->degrees[node] == 2 ? live_way_but(pruning, node, way ^ 1) : PK_NO_WAY;
}

pk_live_side pk_side_through(pk_arena *arena, const pk_pruning *pruning, uint32_t link) {
    const pk_network *network = pruning->network;
    uint32_t back = 2 * link + 1;
    for (uint32_t way = onward(pruning, back); way != PK_NO_WAY && way / 2 != link;
         way = onward(pruning, way))
        back = way;
    uint32_t first = back ^ 1, way = first;
    pk_live_side side = {.ends = {network->node_of[first]}};
    do {
        PK_PUSH(arena, side.ways, way);
        side.length += network->lengths[way / 2];
        side.ends[1] = network->node_of[way ^ 1];
        way = onward(pruning, way);
    } while (way != PK_NO_WAY && way != first);
    return side;
}

pk_line pk_side_line(pk_arena *arena, const pk_network *network, const pk_live_side *side) {
    pk_point_list points = {0};
    for (size_t i = 0; i < side->ways.count; i++) {
        uint32_t way = side->ways.items[i];
        pk_line line = network->links[way / 2].line;
        for (size_t k = i > 0; k < line.count; k++)
            PK_PUSH(arena, points, line.points[way % 2 ? line.count - 1 - k : k]);
    }
    return (pk_line){points.items, points.count, false};
}

bool pk_serves_any(const pk_pruning *pruning, pk_network_list ways) {
    for (size_t i = 0; i < ways.count; i++)
        if (pruning->served[ways.items[i] / 2].count)
            return true;
    return false;
}

bool pk_is_only_access(pk_pruning *pruning, pk_network_list ways) {
    bool stranded = count_approaches(pruning, ways, false);
    count_approaches(pruning, ways, true);
    return stranded;
}

/* Returns whether the other front has been there. */
static bool enter(pk_pruning *pruning, size_t front, uint32_t link) {
    size_t *visit = &pruning->visits[link];
    if (*visit < pruning->search) {
        *visit = pruning->search + front;
        pruning->fronts[front].items[pruning->fronts[front].count++] = link;
    }
    return *visit != pruning->search + front;
}

static bool spread(pk_pruning *pruning, size_t front, uint32_t link) {
    const pk_network *network = pruning->network;
    for (uint32_t way = 2 * link; way < 2 * link + 2; way++) {
        const pk_node *node = &network->nodes.items[network->node_of[way]];
        for (size_t i = 0; i < node->degree; i++)
            if (!pruning->gone[node->ways[i] / 2] &&
                (!node->is_bridge || node->ways[i] == pk_way_across(network, way)) &&
                enter(pruning, front, node->ways[i] / 2))
                return true;
    }
    return false;
}

static bool are_connected(pk_pruning *pruning, uint32_t one, uint32_t other) {
    pruning->search += 2;
    pruning->fronts[0].count = pruning->fronts[1].count = 0;
    if (enter(pruning, 0, one) || enter(pruning, 1, other))
        return true;
    for (size_t i = 0; i < pruning->fronts[0].count && i < pruning->fronts[1].count; i++)
        for (size_t front = 0; front < 2; front++)
            if (spread(pruning, front, pruning->fronts[front].items[i]))
                return true;
    return false;
}

bool pk_is_only_connection(pk_pruning *pruning, pk_network_list ways) {
    const pk_network *network = pruning->network;
    set_gone(pruning, ways, true);
    uint32_t last = PK_NO_WAY;
    bool cut = false;
    for (size_t i = 0; i < 2 * ways.count && !cut; i++) {
        uint32_t node = network->node_of[ways.items[i / 2] ^ (i % 2)];
        uint32_t way = pk_live_way_at(pruning, node);
        if (way == PK_NO_WAY || network->nodes.items[node].is_bridge)
            continue;
        cut = last != PK_NO_WAY && !are_connected(pruning, last / 2, way / 2);
        last = way;
    }
    set_gone(pruning, ways, false);
    return cut;
}
