#include "constraints/registry.h"
#include "operators/displace/move_island.h"

static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    (void)arena;
    double epsilon = pk_epsilon(view->limits);
    pk_approach way = pk_island_approach(view->subject, PK_CLEAR_SHARE * epsilon);
    return pk_at_least(pk_view_mm(view, way.edge ? way.distance : epsilon),
                       pk_view_mm(view, epsilon));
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
