#include "agents/network/thinning.h"

#include "agents/network/mesh_agents.h"
#include "base/queue.h"

/* A dead end under this many ε is a blot on its junction, and leads the eye nowhere. */
static const double BLOT_EPSILONS = 2;

static const pk_limits *limits_of_link(const pk_network_layer *net, uint32_t link) {
    return pk_feature_limits(net->working, net->network.links[link].features[0]);
}

static pk_queued turn_of(const pk_network_layer *net, const pk_live_side *side, uint32_t node) {
    double rank = -INFINITY;
    for (size_t i = 0; i < side->ways.count; i++)
        rank = pk_max(rank, pk_rank_of_link(net, side->ways.items[i] / 2));
    return (pk_queued){rank, side->length, node};
}

static bool may_go_as_orphan(const pk_network_layer *net, pk_network_list ways) {
    for (size_t i = 0; i < ways.count; i++) {
        const pk_network_link *link = &net->network.links[ways.items[i] / 2];
        for (size_t k = 0; k < link->feature_count; k++)
            if (!pk_feature_limits(net->working, link->features[k])->drop_orphans)
                return false;
    }
    return true;
}

/* T4 and T5. */
static void judge_dead_end(pk_network_layer *net, const pk_live_side *side, bool is_orphan) {
    double mm = net->working->spec->ground_per_mm;
    double least = pk_least_limit_along(net, side->ways, offsetof(pk_limits, min_dangle));
    bool is_short = side->length < least, serves = pk_serves_any(&net->pruning, side->ways);
    if (!is_short && !(is_orphan && !serves && may_go_as_orphan(net, side->ways)))
        return;
    double blot = BLOT_EPSILONS * pk_epsilon(limits_of_link(net, side->ways.items[0] / 2));
    if (serves && (side->length >= blot || pk_is_only_access(&net->pruning, side->ways)))
        return;
    pk_complaint complaint = {"orphan", "density.drop_orphans",
                              1,        0,
                              0,        "a line is joined to no other, and serves nothing"};
    if (is_short)
        complaint =
            (pk_complaint){"min_dangle", "density.min_dangle", side->length / mm,
                           least / mm,   side->length / least, "a dead end is too short to show"};
    pk_agent_turn turn = pk_wake_along(net, side->ways, complaint);
    pk_turn_accept(&turn, (pk_action){.operation = "drop_side",
                                      .reason = serves ? "other lines reach the places near it"
                                                       : "it leads to nothing that the lines serve",
                                      .value = NAN,
                                      .satisfaction = 1});
    pk_drop_ways(net, &turn, side->ways);
}

static bool is_dead_end(const pk_network_layer *net, const bool *clipped, uint32_t node) {
    return net->pruning.degrees[node] == 1 && !clipped[node];
}

/* The least goes first. Its sibling then joins their stem and is measured with it, so a branch
 * keeps its main line and is not eaten from the tips. */
static void drop_dead_ends(pk_network_layer *net, const bool *clipped) {
    pk_queue queue = {0};
    for (uint32_t n = 0; n < net->network.nodes.count; n++)
        if (is_dead_end(net, clipped, n))
            pk_queue_push(net->arena, &queue, (pk_queued){-INFINITY, 0, n});
    while (queue.count) {
        pk_queued next = pk_queue_pop(&queue);
        if (!is_dead_end(net, clipped, next.index))
            continue;
        pk_live_side side = pk_side_through(net->arena, &net->pruning,
                                            pk_live_way_at(&net->pruning, next.index) / 2);
        pk_queued now = turn_of(net, &side, next.index);
        if (pk_queued_before(next, now))
            pk_queue_push(net->arena, &queue, now);
        else
            judge_dead_end(net, &side,
                           is_dead_end(net, clipped, side.ends[0]) &&
                               is_dead_end(net, clipped, side.ends[1]));
    }
}

static bool asks_for_thinning(const pk_limits *limits) {
    return limits->min_mesh > 0 || limits->min_dangle > 0 || limits->loop_cover > 0 ||
           limits->drop_orphans;
}

static void thin_layer(pk_working_map *working, uint32_t layer) {
    pk_network_layer *net = pk_network_layer_open(working, layer);
    const bool *clipped =
        pk_find_clipped_ends(net->arena, &net->network, working->spec->ground_per_mm);
    /* First too, or a spur that is about to go would part a side and leave half of it standing. */
    drop_dead_ends(net, clipped);
    pk_open_meshes(net);
    drop_dead_ends(net, clipped);
    pk_network_layer_close(net);
}

bool pk_is_thinned(const pk_working_map *working, uint32_t layer) {
    for (uint32_t f = 0; f < working->map.feature_count; f++) {
        const pk_feature *feature = &working->map.features[f];
        if (feature->layer == layer && asks_for_thinning(pk_feature_limits(working, f)) &&
            feature->path_count && feature->paths[0].role == PK_ROLE_LINE)
            return true;
    }
    return false;
}

void pk_thin_networks(pk_working_map *working) {
    for (uint32_t layer = 0; layer < working->map.layer_count; layer++) {
        pk_arena_mark mark = pk_arena_here(working->scratch);
        if (pk_is_thinned(working, layer))
            thin_layer(working, layer);
        pk_arena_rewind(working->scratch, mark);
    }
}
