#include "audit/doubles.h"

#include "operators/collapse/parallels/bundles.h"

/* What led from the host to a double may go with it. */
static void add_stubs(pk_step_graph *graph, bool *doubled, const bool *is_absent) {
    pk_begin_search(graph);
    for (uint32_t arm = 0; arm < 2 * graph->steps.count; arm++)
        if (doubled[arm / 2])
            pk_offer_joint(graph, pk_joint_of(graph, arm), PK_NO_INDEX,
                           -PK_LONGEST_STUB_SPACINGS * pk_spacing_at(graph, arm / 2), 0);
    for (uint32_t at; (at = pk_take_joint(graph)) != PK_NO_INDEX;)
        PK_EACH_ARM (arm, graph, at) {
            double cost = graph->joints.items[at].cost + graph->steps.items[arm / 2].length;
            if (cost > 0 || !pk_is_thinned_step(graph, arm / 2))
                continue;
            doubled[arm / 2] |= is_absent[arm / 2];
            pk_offer_joint(graph, pk_joint_of(graph, arm ^ 1), arm, cost, 0);
        }
}

/* A tie makes a junction, and what lies beyond that may then go as a dead end. */
static void add_tips(const pk_step_graph *graph, bool *doubled) {
    bool *hosts = PK_ZEROED(graph->arena, bool, graph->steps.count);
    for (size_t i = 0; i < graph->steps.count; i++)
        if (doubled[i])
            hosts[graph->steps.items[i].host] = true;
    for (uint32_t end = 0; end < 2 * graph->strokes.count; end++) {
        uint32_t first = graph->first_steps[end / 2],
                 count = graph->first_steps[end / 2 + 1] - first;
        uint32_t tip = end % 2 ? first + count - 1 : first, allowed = 0;
        uint32_t node = graph->joints.items[pk_joint_of(graph, 2 * tip + end % 2)].node;
        double left = PK_SHRINKAGE_ALLOWANCE * pk_limits_of_step(graph, tip)->min_dangle;
        for (uint32_t k = 0; k < count && left > 0 && graph->net->pruning.degrees[node] <= 1; k++) {
            uint32_t step = end % 2 ? tip - k : tip + k;
            left -= graph->steps.items[step].length;
            allowed = hosts[step] || doubled[step] ? k + 1 : allowed;
        }
        while (allowed--)
            doubled[end % 2 ? tip - allowed : tip + allowed] = true;
    }
}

pk_doubles pk_find_doubles(pk_network_layer *net, const pk_proximity *drawn, const bool *vanished) {
    pk_arena *arena = net->arena;
    pk_step_graph graph = pk_step_graph_open(net);
    bool *is_absent = PK_NEW(arena, bool, graph.steps.count);
    for (uint32_t i = 0; i < graph.steps.count; i++) {
        pk_point middle = pk_middle_of_step(&graph, i);
        const pk_limits *limits = pk_limits_of_step(&graph, i);
        pk_approach nearest =
            pk_approach_nearest(drawn, (pk_line){&middle, 1, false}, pk_farthest_shift(limits));
        is_absent[i] = !nearest.edge || nearest.distance > limits->max_shift ||
                       vanished[pk_owner_of_step(&graph, i)];
        graph.steps.items[i].is_lost =
            !nearest.edge && !net->pruning.gone[graph.steps.items[i].link];
    }
    bool *doubled = pk_find_doubled_steps(&graph, vanished);
    bool *tips = PK_COPY(arena, bool, doubled, graph.steps.count);
    add_tips(&graph, tips);
    add_stubs(&graph, doubled, is_absent);
    pk_doubles found = {PK_ZEROED(arena, double, net->network.link_count),
                        PK_ZEROED(arena, pk_path_list, net->network.link_count),
                        PK_ZEROED(arena, double, net->network.link_count)};
    for (uint32_t i = 0; i < graph.steps.count; i++) {
        const pk_stroke_step *step = &graph.steps.items[i];
        pk_point ends[] = {pk_start_of(&graph, 2 * i), pk_start_of(&graph, 2 * i + 1)};
        if (doubled[i] && is_absent[i] && step->host != PK_NO_INDEX)
            found.slivers[step->link] += step->length * pk_spacing_at(&graph, i);
        if (doubled[i] || tips[i])
            PK_PUSH(arena, found.stretches[step->link],
                    (pk_path){{PK_COPY(arena, pk_point, ends, 2), 2, false}, PK_ROLE_LINE});
        else if (is_absent[i])
            found.unexplained[step->link] += step->length;
    }
    return found;
}
