#include "constraints/registry.h"
#include "operators/displace/move_island.h"

static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    (void)arena;
    pk_strait strait = pk_narrowest_strait(view->subject);
    return pk_at_least(pk_view_mm(view, strait.way.edge ? strait.way.distance : strait.goal),
                       pk_view_mm(view, strait.goal));
}

const pk_constraint PK_ISLAND_GAP = {
    .name = "island_gap",
    .fault = "the island lies too close to its neighbour",
    .family = PK_FAMILY_LEGIBILITY,
    .kinds = PK_FOR_ISLAND,
    .rule = "legibility.move_islands",
    .says = {"a strait of only %s mm", .goal = "%s mm needed"},
    .evaluate = evaluate,
    .propose = pk_propose_all,
};
