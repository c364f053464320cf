#include "constraints/legibility/survey.h"
#include "constraints/registry.h"
#include "operators/spread/cluster.h"

static pk_finding evaluate_cluster(pk_arena *arena, const pk_view *view) {
    const pk_conflict_cluster *cluster = view->subject;
    const pk_truss *truss = &cluster->plate->truss;
    double in_conflict = pk_length_in_conflict(arena, view, PK_OF_LINES), length = 0;
    for (size_t j = 0; j < cluster->joints.count; j++)
        PK_EACH_POST (post, truss, cluster->joints.items[j])
            length += pk_post_length(truss, post);
    return (pk_finding){true, in_conflict > 0, pk_view_mm(view, in_conflict), 0,
                        .satisfaction =
                            in_conflict > 0 ? pk_legibility_satisfaction(in_conflict, length) : 1};
}

static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    if (!view->site)
        return evaluate_cluster(arena, view);
    const pk_site *site = view->site;
    pk_finding found = {.applies = true, .violated = site->clashes.count > 0, .satisfaction = 1};
    double weighted_length = 0;
    for (size_t i = 0; i < site->clashes.count; i++) {
        const pk_clash *clash = &site->clashes.items[i];
        found.value += clash->length / site->ground_per_mm;
        found.place = pk_sample_place(&site->samples, clash->point);
        /* A gap that is wider, though still too narrow, is worth having. */
        double weight = pk_min(pk_run_weight(site, clash->contact.line),
                               pk_run_weight(site, site->samples.line_of[clash->other]));
        weighted_length += weight * clash->length * (1 - clash->gap / clash->least_gap / 2);
    }
    if (found.violated)
        found.satisfaction = pk_legibility_satisfaction(weighted_length, site->owed_length);
    return found;
}

static void propose(const pk_view *view, pk_proposals *proposals) {
    if (view->site)
        pk_propose_with_effort(proposals, PK_OPENS_NECKS, view);
    else
        pk_propose_all(view, proposals);
}

const pk_constraint PK_SEPARATION = {
    .name = "separation",
    .element = "usability",
    .unit = "mm",
    .items = "mm of line",
    .fault = "two lines run too close to be seen apart",
    .family = PK_FAMILY_LEGIBILITY,
    .needs_redrawing = true,
    .weight = PK_BINDS,
    .audit = pk_inspect_clearance,
    .audits_trials = true,
    .kinds = PK_FOR_LINES | PK_FOR_CONFLICT,
    .rule = "accuracy.max_displacement",
    .says = {.value = "%s mm of line too close to another"},
    .evaluate = evaluate,
    .propose = propose,
};
