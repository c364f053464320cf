#include "constraints/legibility/survey.h"
#include "constraints/registry.h"

static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    (void)arena;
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
    pk_propose_with_effort(proposals, PK_OPENS_NECKS, view);
}

const pk_constraint PK_SEPARATION = {
    .name = "separation",
    .element = "usability",
    .unit = "mm",
    .items = "mm of line",
    .fault = "two lines run too close to be seen apart",
    .family = PK_FAMILY_LEGIBILITY,
    .weight = PK_BINDS,
    .audit = pk_inspect_clearance,
    .audits_trials = true,
    .kinds = PK_FOR_LINES,
    .says = {.value = "%s mm of line too close to another"},
    .evaluate = evaluate,
    .propose = propose,
};
