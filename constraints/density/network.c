/* The density of a network: the tests T1 to T5 of Blana (2022). A mesh or a dead end that has lost
 * its side is gone, and has nothing left to judge. */
#include "constraints/density/network_audit.h"
#include "operators/select/network_layer.h"

static const pk_network_part *part_of(const pk_view *view) {
    static const pk_network_part gone = {0};
    return view->before ? &gone : view->subject;
}

static pk_finding evaluate_mesh(pk_arena *arena, const pk_view *view) {
    (void)arena;
    const pk_network_part *part = part_of(view);
    double square_mm = pow(view->working->spec->ground_per_mm, 2);
    for (size_t i = 0; i < part->sides.count; i++)
        if (part->area < part->sides.items[i].least_area)
            return pk_at_least(part->area / square_mm, part->sides.items[i].least_area / square_mm);
    return (pk_finding){0};
}

static void propose_sides(const pk_view *view, pk_proposals *proposals) {
    const pk_network_part *part = view->subject;
    for (size_t i = 0; i < part->sides.count; i++)
        if (part->area < part->sides.items[i].least_area)
            pk_propose_operator(proposals, &pk_drop_side_operator,
                                (pk_hint[]){{"side", (double)i + 1}, {NULL, 0}});
}

static pk_finding evaluate_cover(pk_arena *arena, const pk_view *view) {
    (void)arena;
    const pk_network_part *part = part_of(view);
    return (pk_finding){part->most_cover > 0,
                        part->most_cover > 0 && part->cover >= part->most_cover, 100 * part->cover,
                        100 * part->most_cover, .satisfaction = 1 - part->cover};
}

static pk_finding evaluate_dangle(pk_arena *arena, const pk_view *view) {
    (void)arena;
    const pk_network_part *part = part_of(view);
    return part->sides.count && part->least_length > 0
               ? pk_at_least(pk_view_mm(view, part->sides.items->side.length),
                             pk_view_mm(view, part->least_length))
               : (pk_finding){0};
}

static pk_finding evaluate_orphan(pk_arena *arena, const pk_view *view) {
    (void)arena;
    return part_of(view)->is_orphan ? pk_at_most(1, 0) : (pk_finding){0};
}

const pk_constraint PK_LOOP_COVER = {
    .name = "loop_cover",
    .fault = "a side of a loop runs close beside another",
    .family = PK_FAMILY_LEGIBILITY,
    .kinds = PK_FOR_NETWORK,
    .rule = "density.loop_cover",
    .says = {"%s% of a loop's side close beside another", .goal = "%s% is too much"},
    .evaluate = evaluate_cover,
    .propose = pk_propose_all,
};

const pk_constraint PK_MESHES = {
    .name = "meshes",
    .code = "S10",
    .element = "usability",
    .unit = "count",
    .items = "meshes",
    .fault = "a mesh of the network is smaller than min_mesh",
    .family = PK_FAMILY_LEGIBILITY,
    .weight = PK_BINDS,
    .audit = pk_inspect_network,
    .kinds = PK_FOR_NETWORK,
    .rule = "density.min_mesh",
    .evaluated_as = "min_mesh",
    .says = {"a mesh of only %s mm²", .goal = "%s mm² needed"},
    .evaluate = evaluate_mesh,
    .propose = propose_sides,
};

const pk_constraint PK_DANGLES = {
    .name = "dangles",
    .code = "S10",
    .element = "usability",
    .unit = "count",
    .items = "sides",
    .fault = "a dead end under min_dangle leads to nothing it serves",
    .family = PK_FAMILY_LEGIBILITY,
    .weight = PK_BINDS,
    .audit = pk_inspect_network,
    .kinds = PK_FOR_NETWORK,
    .rule = "density.min_dangle",
    .evaluated_as = "min_dangle",
    .says = {"a dead end of only %s mm", .goal = "%s mm needed"},
    .evaluate = evaluate_dangle,
    .propose = pk_propose_all,
};

const pk_constraint PK_ORPHANS = {
    .name = "orphans",
    .code = "S9",
    .element = "conceptual consistency",
    .unit = "count",
    .items = "sides",
    .fault = "a line is joined to no other, and serves nothing",
    .family = PK_FAMILY_TOPOLOGY,
    .audit = pk_inspect_network,
    .kinds = PK_FOR_NETWORK,
    .rule = "density.drop_orphans",
    .evaluated_as = "orphan",
    .says = {"%s lines joined to no other", .one = "1 line joined to no other"},
    .evaluate = evaluate_orphan,
    .propose = pk_propose_all,
};
