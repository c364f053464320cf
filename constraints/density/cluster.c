#include "constraints/registry.h"
#include "operators/merge/aggregate.h"

static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    (void)arena;
    size_t left = view->features.count;
    for (size_t i = 0; i < view->revisions.count; i++)
        left -= view->revisions.items[i].fate != PK_KEPT;
    return pk_at_most((double)left,
                      (double)((const pk_point_cluster *)view->subject)->rule->min_count - 1);
}

const pk_constraint PK_CLUSTER = {
    .name = "cluster",
    .fault = "the points form a cluster",
    .family = PK_FAMILY_LEGIBILITY,
    .kinds = PK_FOR_CLUSTER,
    .rule = "points.aggregate",
    .says = {.value = "a cluster of %s points"},
    .evaluate = evaluate,
    .propose = pk_propose_all,
};
