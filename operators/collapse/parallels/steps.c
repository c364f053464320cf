#include "operators/collapse/parallels/steps.h"

/* A step is at most this share of its line's spacing. */
static const double STEP_SPACINGS = 0.5;
/* Bounds the work on a hairline. */
static const double LEAST_STEP_MM = 0.05;

static uint32_t add_joint(pk_step_graph *graph, pk_point place, uint32_t node) {
    PK_PUSH(graph->arena, graph->joints, (pk_step_joint){place, PK_NO_INDEX, .node = node});
    return (uint32_t)graph->joints.count - 1;
}

uint32_t pk_add_step(pk_step_graph *graph, pk_stroke_step step) {
    uint32_t index = (uint32_t)graph->steps.count;
    for (uint32_t end = 0; end < 2; end++) {
        step.next[end] = graph->joints.items[step.ends[end]].first_arm;
        graph->joints.items[step.ends[end]].first_arm = 2 * index + end;
    }
    PK_PUSH(graph->arena, graph->steps, step);
    return index;
}

/* For each way, the joint that it leaves. */
static uint32_t *join_ways(pk_step_graph *graph) {
    const pk_network *network = &graph->net->network;
    uint32_t *joints = PK_NEW(graph->arena, uint32_t, 2 * network->link_count);
    for (uint32_t n = 0; n < network->nodes.count; n++) {
        const pk_node *node = &network->nodes.items[n];
        size_t lines = node->is_bridge ? node->degree / 2 : 1;
        for (size_t i = 0; i < node->degree; i++)
            joints[node->ways[i]] =
                i < lines ? add_joint(graph, node->place, n) : joints[node->ways[i - lines]];
    }
    return joints;
}

static void cut_way(pk_step_graph *graph, uint32_t way, uint32_t stroke, const uint32_t *joints) {
    const pk_working_map *working = graph->net->working;
    const pk_limits *limits = pk_feature_limits(working, graph->owners[way / 2]);
    pk_line line = pk_line_densify(graph->arena, graph->net->network.links[way / 2].line,
                                   pk_max(STEP_SPACINGS * pk_spacing(limits, limits),
                                          LEAST_STEP_MM * working->spec->ground_per_mm));
    uint32_t from = joints[way];
    for (size_t i = 1; i < line.count; i++) {
        pk_point place = line.points[way % 2 ? line.count - 1 - i : i];
        uint32_t to = i + 1 < line.count ? add_joint(graph, place, PK_NO_NODE) : joints[way ^ 1];
        pk_add_step(graph,
                    (pk_stroke_step){.ends = {from, to},
                                     .link = way / 2,
                                     .stroke = stroke,
                                     .host = PK_NO_INDEX,
                                     .length = pk_distance(
                                         line.points[way % 2 ? line.count - i : i - 1], place)});
        from = to;
    }
}

/* Returns each link's rank. In a layer without `rank`, overrides tell the greater lines by their
 * priority. */
static double *rank_links(pk_step_graph *graph) {
    const pk_network_layer *net = graph->net;
    double *ranks = PK_NEW(graph->arena, double, net->network.link_count);
    for (size_t i = 0; i < net->network.link_count; i++) {
        const pk_network_link *link = &net->network.links[i];
        for (size_t k = 0; k < link->feature_count; k++) {
            const pk_limits *limits = pk_feature_limits(net->working, link->features[k]);
            double rank =
                net->rules->rank_field.text ? net->ranks[link->features[k]] : limits->priority;
            graph->widest = pk_max(graph->widest, pk_spacing(limits, limits));
            if (!k || rank > ranks[i]) {
                ranks[i] = rank;
                graph->owners[i] = link->features[k];
            }
        }
    }
    return ranks;
}

pk_step_graph pk_step_graph_open(pk_network_layer *net) {
    pk_arena *arena = net->arena;
    pk_step_graph graph = {arena, net, .owners = PK_NEW(arena, uint32_t, net->network.link_count)};
    graph.joints.capacity = net->network.nodes.count;
    graph.joints.items = PK_NEW(arena, pk_step_joint, graph.joints.capacity);
    const double *ranks = rank_links(&graph);
    graph.strokes = pk_find_strokes(arena, &net->network, ranks, graph.widest / 2);
    graph.first_steps = PK_ZEROED(arena, uint32_t, graph.strokes.count + 1);
    const uint32_t *joints = join_ways(&graph);
    for (uint32_t s = 0; s < graph.strokes.count; s++) {
        for (size_t i = 0; i < graph.strokes.items[s].ways.count; i++)
            cut_way(&graph, graph.strokes.items[s].ways.items[i], s, joints);
        graph.first_steps[s + 1] = (uint32_t)graph.steps.count;
    }
    pk_box *boxes = PK_NEW(arena, pk_box, graph.steps.count);
    for (uint32_t i = 0; i < graph.steps.count; i++)
        boxes[i] = pk_box_of_edge(pk_start_of(&graph, 2 * i), pk_start_of(&graph, 2 * i + 1));
    graph.tree = pk_box_tree_build(arena, boxes, graph.steps.count);
    return graph;
}

bool pk_may_lose(pk_step_graph *graph, pk_index_list steps) {
    pk_pruning *pruning = &graph->net->pruning;
    pk_network_list ways = {0};
    for (size_t i = 0; i < steps.count; i++) {
        uint32_t link = graph->steps.items[steps.items[i]].link;
        if (!pruning->gone[link] && (!ways.count || ways.items[ways.count - 1] != 2 * link))
            PK_PUSH(graph->arena, ways, 2 * link);
    }
    if (pk_is_only_access(pruning, ways))
        return false;
    pk_prune(pruning, ways);
    return true;
}

size_t pk_count_arms(const pk_step_graph *graph, uint32_t joint, bool lost, uint32_t *last) {
    size_t count = 0;
    PK_EACH_ARM (arm, graph, joint)
        if (graph->steps.items[arm / 2].is_lost == lost) {
            count++;
            *last = arm;
        }
    return count;
}

/* The joints of a bridge are neighbours. */
uint32_t pk_step_across(const pk_step_graph *graph, uint32_t joint) {
    const pk_step_joint *joints = graph->joints.items;
    uint32_t node = joints[joint].node, other = joint, arm = 0;
    if (node == PK_NO_NODE)
        return PK_NO_INDEX;
    while (other && joints[other - 1].node == node)
        other--;
    for (; other < graph->joints.count && joints[other].node == node; other++)
        if (other != joint && pk_count_arms(graph, other, false, &arm) == 2)
            return arm / 2;
    return PK_NO_INDEX;
}

void pk_begin_search(pk_step_graph *graph) {
    graph->search += 2;
    graph->queue.count = 0;
}

/* A joint that has been taken has the odd number after the search's. */
void pk_offer_joint(pk_step_graph *graph, uint32_t joint, uint32_t came_by, double cost,
                    double outlook) {
    pk_step_joint *own = &graph->joints.items[joint];
    if (own->search > graph->search || (own->search == graph->search && own->cost <= cost))
        return;
    own->search = graph->search;
    own->came_by = came_by;
    own->cost = cost;
    pk_queue_push(graph->arena, &graph->queue, (pk_queued){0, cost + outlook, joint});
}

uint32_t pk_take_joint(pk_step_graph *graph) {
    while (graph->queue.count) {
        uint32_t joint = pk_queue_pop(&graph->queue).index;
        if (graph->joints.items[joint].search == graph->search) {
            graph->joints.items[joint].search++;
            return joint;
        }
    }
    return PK_NO_INDEX;
}

bool pk_leads_to(pk_step_graph *graph, uint32_t from, uint32_t to, double most_length,
                 uint32_t asking) {
    const pk_step_joint *joints = graph->joints.items;
    pk_begin_search(graph);
    pk_offer_joint(graph, from, PK_NO_INDEX, 0, 0);
    for (uint32_t at = pk_take_joint(graph); at != to; at = pk_take_joint(graph)) {
        if (at == PK_NO_INDEX)
            return false;
        PK_EACH_ARM (arm, graph, at) {
            double cost = joints[at].cost + graph->steps.items[arm / 2].length,
                   outlook = pk_distance(pk_start_of(graph, arm ^ 1), joints[to].place);
            if (!graph->steps.items[arm / 2].is_lost && cost + outlook <= most_length)
                pk_offer_joint(graph, pk_joint_of(graph, arm ^ 1), arm, cost, outlook);
        }
    }
    for (uint32_t at = to; at != from; at = pk_joint_of(graph, joints[at].came_by))
        if (graph->steps.items[joints[at].came_by / 2].stroke == PK_NO_INDEX)
            pk_note_dependence(graph, asking, joints[at].came_by / 2);
    return true;
}
