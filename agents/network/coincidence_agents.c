/* A side that still lies on a greater line of another layer, once both have been displaced. */
#include "agents/network/thinning.h"
#include "base/queue.h"
#include "operators/select/coincidence.h"

/* A free end may lead on to what is not in the network: the next sheet, or a river's sea. */
static const char *what_it_leads_to(const pk_network_layer *net, const pk_live_side *side,
                                    const bool *clipped) {
    for (int end = 0; end < 2; end++) {
        if (net->pruning.degrees[side->ends[end]] != 1 ||
            net->pruning.degrees[side->ends[!end]] == 1)
            continue;
        if (clipped[side->ends[end]])
            return "it takes the network off the sheet";
        const pk_node *node = &net->network.nodes.items[side->ends[end]];
        uint32_t way = pk_live_way_at(&net->pruning, side->ends[end]);
        uint32_t feature = net->network.links[way / 2].features[0];
        if (pk_feature_limits(net->working, feature)->character == PK_CHARACTER_NATURAL &&
            pk_ends_at(&net->lines.features[feature], node->place))
            return "it takes the lines above it to their mouth";
    }
    return NULL;
}

/* Nothing, unless the whole side may go and is long enough to tell. */
static pk_coincidence hidden_part(const pk_network_layer *net, const pk_proximity *greater,
                                  const pk_live_side *side) {
    pk_coincidence whole = {0, PK_NO_INDEX};
    bool may_go =
        side->length >
        PK_SHORTEST_COINCIDENT *
            pk_least_limit_along(net, side->ways, offsetof(pk_limits, selection.resolution));
    for (size_t i = 0; i < side->ways.count; i++)
        may_go &= pk_may_give_way(net, side->ways.items[i] / 2);
    for (size_t i = 0; may_go && i < side->ways.count; i++) {
        pk_coincidence own = pk_measure_coincidence(net, greater, side->ways.items[i] / 2, 1);
        if (own.length > 0)
            whole = (pk_coincidence){whole.length + own.length, own.feature};
    }
    return whole;
}

static void judge(pk_scheduler *scheduler, pk_network_layer *net, const pk_live_side *side,
                  pk_coincidence found, const bool *clipped) {
    pk_spare_side spare = {
        *side, .refusal = what_it_leads_to(net, side, clipped),
        .remark = pk_arena_printf(net->arena, "it lies on %s, which has the higher priority",
                                  pk_feature_label(net->working, found.feature))};
    pk_network_part part = {net, {&spare, 1, 1}, .coincident_share = found.length / side->length};
    pk_wake_network_part(scheduler, &part, side->ways);
}

/* The least goes first, and of equals the most hidden: of two ways round, only one can. */
static void find(pk_scheduler *scheduler, uint32_t layer) {
    if (!pk_drops_coincident(scheduler->working, layer))
        return;
    pk_network_layer *net = pk_network_layer_open(scheduler->working, layer);
    pk_proximity greater = pk_find_greater_lines(net, NULL);
    const bool *clipped =
        pk_find_clipped_ends(net->arena, &net->network, net->working->spec->ground_per_mm);
    pk_queue queue = {0};
    for (size_t s = 0; s < net->network.sides.count; s++) {
        uint32_t link = net->network.sides.items[s].links.items[0];
        pk_live_side side = pk_side_through(net->arena, &net->pruning, link);
        double share = hidden_part(net, &greater, &side).length / side.length;
        if (share >= PK_COINCIDENT_SHARE)
            pk_queue_push(net->arena, &queue,
                          (pk_queued){pk_rank_of_link(net, link), -share, link});
    }
    while (queue.count) {
        uint32_t link = pk_queue_pop(&queue).index;
        if (net->pruning.gone[link])
            continue;
        /* It has grown if a side at one of its ends has gone. */
        pk_live_side side = pk_side_through(net->arena, &net->pruning, link);
        pk_coincidence found = hidden_part(net, &greater, &side);
        if (found.length >= PK_COINCIDENT_SHARE * side.length)
            judge(scheduler, net, &side, found, clipped);
    }
    pk_trim_dropped_sides(scheduler, net);
}

const pk_agent_kind pk_coincidence_agents = {PK_FOR_NETWORK, PK_CLASS_NETWORK,
                                             .find_in_layer = find, .strategy = pk_first_allowed};
