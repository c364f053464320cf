#include "agents/network/mesh_sides.h"

#include "base/sort.h"

/* A line that turns less than this at a junction reads as going on. */
static const double GOOD_CONTINUATION_RADIANS = PK_PI / 6;
/* What each such end is worth, as a share of the length: enough to decide between near equals. */
static const double CONTINUATION_BONUS = 0.05;
/* Over the area: that of a mesh eight times as long as it is wide. */
static const double NARROW_PERIMETER_SQUARED = 40;
static const double BOTH_BANKS_SHARE = 0.6;
static const double TIP_RADIANS = PK_PI / 3;

bool pk_drops_longer(const pk_network_layer *net, const pk_live_side *side) {
    const pk_limits *limits =
        pk_feature_limits(net->working, net->network.links[side->ways.items[0] / 2].features[0]);
    return limits->drop_side == PK_DROP_BY_CHARACTER ? limits->character == PK_CHARACTER_BUILT
                                                     : limits->drop_side == PK_DROP_LONGER;
}

/* Routes are named by `group_by`, or else by either of the fields that usually name them. */
static bool are_one_route(const pk_network_layer *net, uint32_t one, uint32_t other) {
    static const pk_code usual[] = {{.name.text = "ref"}, {.name.text = "name"}};
    for (size_t i = 0; i < (net->rules->group_by.count ? 1 : PK_COUNT(usual)); i++) {
        pk_layer_spec naming = {.group_by = net->rules->group_by.count ? net->rules->group_by
                                                                       : (pk_codes){&usual[i], 1}};
        pk_group_key key =
            pk_group_key_of(net->arena, net->working->attributes, &naming, net->layer);
        if (pk_features_share_key(net->working, &key, one, other))
            return true;
    }
    return false;
}

static bool share_route(const pk_network_layer *net, uint32_t way, uint32_t other_way) {
    const pk_network_link *a = &net->network.links[way / 2],
                          *b = &net->network.links[other_way / 2];
    for (size_t i = 0; i < a->feature_count; i++)
        for (size_t k = 0; k < b->feature_count; k++)
            if (are_one_route(net, a->features[i], b->features[k]))
                return true;
    return false;
}

static pk_point first_step(const pk_network *network, uint32_t way) {
    pk_line line = network->links[way / 2].line;
    return line.points[way % 2 ? line.count - 2 : 1];
}

typedef struct sequel {
    bool named, straight;
} sequel;

/* How the line of a way goes on behind the node that it leaves. */
static sequel sequel_of(const pk_network_layer *net, uint32_t way) {
    const pk_network *network = &net->network;
    const pk_node *node = &network->nodes.items[network->node_of[way]];
    sequel found = {0};
    for (size_t i = 0; i < node->degree; i++) {
        uint32_t other = node->ways[i];
        if (other == way || net->pruning.gone[other / 2])
            continue;
        double turn = pk_turn(first_step(network, way), node->place, first_step(network, other));
        found.straight |= fabs(turn) < GOOD_CONTINUATION_RADIANS;
        found.named = found.named || share_route(net, way, other);
    }
    return found;
}

static void appraise(const pk_network_layer *net, pk_mesh_side *it, bool drops_longer) {
    pk_network_list ways = it->side.ways;
    it->lowest_rank = INFINITY;
    it->highest_rank = -INFINITY;
    for (size_t i = 0; i < ways.count; i++) {
        double rank = pk_rank_of_link(net, ways.items[i] / 2);
        it->lowest_rank = pk_min(it->lowest_rank, rank);
        it->highest_rank = pk_max(it->highest_rank, rank);
    }
    sequel back = sequel_of(net, ways.items[0]),
           on = sequel_of(net, ways.items[ways.count - 1] ^ 1);
    it->carries_route = back.named && on.named;
    it->worth = (drops_longer ? 1 / it->side.length : it->side.length) *
                (1 + CONTINUATION_BONUS * (back.straight + on.straight));
}

/* The weakest link of a side tells which network it can be part of, so it counts first. */
static int by_worth(const void *one, const void *other) {
    const pk_mesh_side *a = one, *b = other;
    return PK_IN_TURN(
        PK_COMPARE(a->lowest_rank, b->lowest_rank), PK_COMPARE(a->leaves_mesh, b->leaves_mesh),
        PK_COMPARE(a->highest_rank, b->highest_rank),
        PK_COMPARE(a->carries_route, b->carries_route), PK_COMPARE(a->worth, b->worth),
        PK_COMPARE(a->side.ways.items[0], b->side.ways.items[0]));
}

static bool starts_at_tip(const pk_network *network, pk_network_list ways, size_t i) {
    uint32_t before = ways.items[(i + ways.count - 1) % ways.count] ^ 1, way = ways.items[i];
    return fabs(pk_turn(first_step(network, before),
                        network->nodes.items[network->node_of[way]].place,
                        first_step(network, way))) > TIP_RADIANS;
}

/* For each way, whether a bank starts with it: at each sharp turn, or failing one, half way. */
static bool *find_tips(const pk_network_layer *net, const pk_live_side *side) {
    bool *tips = PK_ZEROED(net->arena, bool, side->ways.count), found = false;
    size_t middle = 0;
    double along = 0, least_offset = INFINITY;
    for (size_t i = 1; i < side->ways.count; i++) {
        along += net->network.lengths[side->ways.items[i - 1] / 2];
        tips[i] = starts_at_tip(&net->network, side->ways, i);
        found |= tips[i];
        if (fabs(along - side->length / 2) < least_offset) {
            least_offset = fabs(along - side->length / 2);
            middle = i;
        }
    }
    tips[middle] |= !found;
    /* A ring with no junction starts anywhere. */
    tips[0] = !found || net->pruning.degrees[side->ends[0]] != 2 ||
              starts_at_tip(&net->network, side->ways, 0);
    return tips;
}

static void add_banks(const pk_network_layer *net, const pk_live_side *side, pk_mesh_sides *sides) {
    const bool *tips = find_tips(net, side);
    size_t first = 0;
    while (!tips[first])
        first++;
    for (size_t k = 0; k < side->ways.count; k++) {
        size_t i = (first + k) % side->ways.count;
        uint32_t way = side->ways.items[i];
        if (tips[i])
            PK_PUSH(net->arena, *sides, (pk_mesh_side){.side.ends = {net->network.node_of[way]}});
        pk_mesh_side *bank = &sides->items[sides->count - 1];
        PK_PUSH(net->arena, bank->side.ways, way);
        bank->side.ends[1] = net->network.node_of[way ^ 1];
        bank->length_on_mesh = bank->side.length += net->network.lengths[way / 2];
    }
}

pk_mesh_sides pk_order_sides(const pk_network_layer *net, pk_mesh_sides sides, double perimeter,
                             double area) {
    bool is_narrow = perimeter * perimeter > NARROW_PERIMETER_SQUARED * area;
    pk_mesh_sides order = {0};
    for (size_t i = 0; i < sides.count; i++)
        if (is_narrow && sides.items[i].length_on_mesh > BOTH_BANKS_SHARE * perimeter)
            add_banks(net, &sides.items[i].side, &order);
        else
            PK_PUSH(net->arena, order, sides.items[i]);
    if (!order.count)
        return order;
    bool drops_longer = pk_drops_longer(net, &order.items[0].side);
    for (size_t i = 0; i < order.count; i++) {
        pk_arena_mark mark = pk_arena_here(net->arena);
        appraise(net, &order.items[i], drops_longer);
        pk_arena_rewind(net->arena, mark);
        /* The other bank carries it as well. */
        order.items[i].carries_route &= !is_narrow;
    }
    qsort(order.items, order.count, sizeof *order.items, by_worth);
    return order;
}
