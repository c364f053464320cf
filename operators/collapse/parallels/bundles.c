#include "operators/collapse/parallels/bundles.h"

#include "base/union_find.h"

static const pk_network_link *link_of(const pk_step_graph *graph, uint32_t step) {
    return &graph->net->network.links[graph->steps.items[step].link];
}

/* The features along a step become members, of the same bundle as `feature`. */
static void enlist(const pk_step_graph *graph, uint32_t step, uint32_t feature, uint32_t *sets,
                   bool *members) {
    const pk_network_link *link = link_of(graph, step);
    for (size_t k = 0; k < link->feature_count; k++) {
        members[link->features[k]] = true;
        pk_sets_join(sets, feature, link->features[k]);
    }
}

static void join_features(const pk_step_graph *graph, uint32_t *sets, bool *members) {
    const pk_stroke_step *steps = graph->steps.items;
    size_t first_tie = graph->steps.count - graph->ties.count;
    for (uint32_t i = 0; i < graph->steps.count; i++) {
        uint32_t owner = pk_owner_of_step(graph, i);
        if (!steps[i].is_lost && i < first_tie)
            continue;
        enlist(graph, i, owner, sets, members);
        for (uint32_t end = 0; end < 2; end++)
            PK_EACH_ARM (arm, graph, steps[i].ends[end])
                if (steps[arm / 2].is_lost)
                    pk_sets_join(sets, owner, pk_owner_of_step(graph, arm / 2));
        if (i >= first_tie)
            enlist(graph, steps[i].host, owner, sets, members);
    }
    for (size_t i = 0; i < graph->dependents.count; i += 2)
        pk_sets_join(sets, pk_owner_of_step(graph, graph->dependents.items[i]),
                     pk_owner_of_step(graph, graph->dependents.items[i + 1]));
}

pk_bundles pk_find_bundles(pk_step_graph *graph, pk_exemptions *exemptions) {
    pk_lose_doubled_steps(graph, exemptions);
    pk_fasten_loose_ends(graph);
    pk_secure_passages(graph);
    pk_arena *arena = graph->arena;
    size_t count = graph->net->lines.feature_count;
    uint32_t *sets = pk_sets_create(arena, count);
    bool *members = PK_ZEROED(arena, bool, count);
    join_features(graph, sets, members);
    pk_bundle **of_set = PK_ZEROED(arena, pk_bundle *, count);
    pk_bundles bundles = {0};
    for (uint32_t i = 0; i < graph->steps.count; i++) {
        pk_bundle **bundle = &of_set[pk_sets_find(sets, pk_owner_of_step(graph, i))];
        if (graph->steps.items[i].is_lost && !*bundle) {
            *bundle = PK_COPY(arena, pk_bundle, &(pk_bundle){.graph = graph}, 1);
            PK_PUSH(arena, bundles, *bundle);
        }
    }
    for (uint32_t i = 0; i < graph->steps.count; i++) {
        const pk_stroke_step *step = &graph->steps.items[i];
        pk_bundle *bundle = of_set[pk_sets_find(sets, pk_owner_of_step(graph, i))];
        if (bundle && step->is_lost)
            PK_PUSH(arena, bundle->lost, i);
        else if (bundle && step->stroke == PK_NO_INDEX)
            PK_PUSH(arena, bundle->ties, i);
        else if (bundle && step->is_crossed)
            PK_PUSH(arena, bundle->crossed, i);
    }
    for (uint32_t f = 0; f < count; f++)
        if (members[f] && of_set[pk_sets_find(sets, f)])
            PK_PUSH(arena, of_set[pk_sets_find(sets, f)]->features, f);
    return bundles;
}
