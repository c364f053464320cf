#include "agents/network/thinning.h"

#include "agents/preprocessing/prescribe.h"
#include "base/queue.h"
#include "geometry/graph/bridges.h"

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

pk_network_list pk_wake_network_part(pk_scheduler *scheduler, pk_network_part *part,
                                     pk_network_list ways) {
    pk_network_layer *net = part->net;
    const pk_state *end =
        pk_wake(scheduler, (pk_agent){&pk_network_agents, .features = pk_features_along(net, ways),
                                      .subject = part});
    pk_network_list dropped = end ? end->view.dropped : (pk_network_list){0};
    pk_prune(&net->pruning, dropped);
    for (size_t i = 0; i < dropped.count; i++) {
        pk_index_list features = pk_features_along(net, (pk_network_list){&dropped.items[i], 1, 1});
        for (size_t k = 0; k < features.count; k++) {
            net->trimmed_for[features.items[k]] = end->proposal.rule;
            net->links_left[features.items[k]]--;
        }
    }
    return dropped;
}

/* The tail of a main road is measured with the road. */
static double length_of_stem(const pk_network_layer *net, const pk_live_side *side) {
    bool starts_free = net->pruning.degrees[side->ends[0]] == 1;
    uint32_t way = starts_free ? side->ways.items[side->ways.count - 1] ^ 1 : side->ways.items[0];
    uint32_t stem = pk_stem_of(&net->network, net->pruning.gone, net->ranks, way);
    return stem == PK_NO_WAY ? 0 : pk_side_through(net->arena, &net->pruning, stem / 2).length;
}

/* A dead end that serves a place stays, unless it is a blot and other lines reach the place. */
static void judge_dead_end(pk_scheduler *scheduler, pk_network_layer *net, const pk_live_side *side,
                           bool is_alone) {
    bool serves = pk_serves_any(&net->pruning, side->ways);
    double blot = BLOT_EPSILONS * pk_epsilon(limits_of_link(net, side->ways.items[0] / 2));
    if (serves && (side->length >= blot || pk_is_only_access(&net->pruning, side->ways)))
        return;
    pk_spare_side spare = {*side, .remark = serves ? "other lines reach the places near it"
                                                   : "it leads to nothing that the lines serve"};
    spare.side.length += length_of_stem(net, side);
    pk_network_part part = {
        net,
        {&spare, 1, 1},
        .least_length = pk_least_limit_along(net, side->ways, offsetof(pk_limits, min_dangle)),
        .is_orphan = is_alone && !serves && may_go_as_orphan(net, side->ways)};
    pk_wake_network_part(scheduler, &part, side->ways);
}

static bool is_dead_end(const pk_network_layer *net, const bool *clipped, uint32_t node) {
    return net->pruning.degrees[node] == 1 && !clipped[node];
}

/* The least goes first. Its sibling then joins their stem and is measured with it, so a branch
 * keeps its main line and is not eaten from the tips. */
static void drop_dead_ends(pk_scheduler *scheduler, pk_network_layer *net, const bool *clipped) {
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
            judge_dead_end(scheduler, net, &side,
                           is_dead_end(net, clipped, side.ends[0]) &&
                               is_dead_end(net, clipped, side.ends[1]));
    }
}

static bool is_asked(const pk_working_map *working, uint32_t layer,
                     bool (*asks)(const pk_limits *)) {
    for (uint32_t f = 0; f < working->map.feature_count; f++) {
        const pk_feature *feature = &working->map.features[f];
        if (feature->layer == layer && asks(pk_feature_limits(working, f)) && feature->path_count &&
            feature->paths[0].role == PK_ROLE_LINE)
            return true;
    }
    return false;
}

bool pk_is_thinned(const pk_working_map *working, uint32_t layer) {
    return is_asked(working, layer, pk_asks_for_thinning);
}

static bool has_flag(const pk_limits *limits) {
    return limits->drop_coincident;
}

bool pk_drops_coincident(const pk_working_map *working, uint32_t layer) {
    return is_asked(working, layer, has_flag);
}

bool pk_collapses_parallels(const pk_working_map *working, uint32_t layer) {
    return !pk_layer_spec_of(working->spec, layer)->keeps_narrow_meshes &&
           pk_greatest_line_limit(working, layer, offsetof(pk_limits, min_mesh)) > 0;
}

static void trim(pk_scheduler *scheduler, pk_network_layer *net, uint32_t feature,
                 const pk_feature *noded) {
    PK_LIST(pk_line) lost = {0};
    for (size_t i = 0; i < net->ways[feature].count; i++) {
        uint32_t link = net->ways[feature].items[i] / 2;
        if (net->pruning.gone[link])
            PK_PUSH(net->arena, lost, net->network.links[link].line);
    }
    pk_feature rest = pk_trim(scheduler->arena, net->arena, noded, lost.items, lost.count);
    pk_drop_nodes(net->arena, &rest, &net->lines.features[feature]);
    pk_redrawing trimmed = {feature, rest.paths, rest.path_count,
                            .lost_length = pk_drawn_length(net->working, noded) -
                                           pk_drawn_length(net->working, &rest)};
    pk_prescribe(scheduler,
                 (pk_agent){.finding = "some of its sides were dropped",
                            .rule = net->trimmed_for[feature],
                            .remark = "only the sides that were dropped are cut from it"},
                 pk_choice_of(&pk_trim_operator),
                 (pk_drawing_plan){{&trimmed, 1, 1}, .needs_no_audit = true});
}

void pk_trim_dropped_sides(pk_scheduler *scheduler, pk_network_layer *net) {
    pk_dataset noded = {0};
    for (uint32_t f = 0; f < net->lines.feature_count; f++) {
        if (!net->trimmed_for[f] || !net->links_left[f])
            continue;
        if (!noded.features)
            noded = pk_graph_assemble(net->arena, &net->graph, &net->lines,
                                      pk_graph_tracks(net->arena, &net->graph));
        trim(scheduler, net, f, &noded.features[f]);
    }
}

static void find(pk_scheduler *scheduler, uint32_t layer) {
    pk_working_map *working = scheduler->working;
    if (!pk_is_thinned(working, layer))
        return;
    pk_network_layer *net = pk_network_layer_open(working, layer);
    const bool *clipped =
        pk_find_clipped_ends(net->arena, &net->network, working->spec->ground_per_mm);
    /* First too, or a spur that is about to go would part a side and leave half of it standing. */
    drop_dead_ends(scheduler, net, clipped);
    pk_open_meshes(scheduler, net);
    drop_dead_ends(scheduler, net, clipped);
    pk_trim_dropped_sides(scheduler, net);
}

const pk_agent_kind pk_network_agents = {PK_FOR_NETWORK, PK_CLASS_NETWORK,
                                         .classes = {{"network", NULL}}, .find_in_layer = find,
                                         .strategy = pk_first_allowed};
