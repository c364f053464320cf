#include "constraints/constraint.h"
#include "measures/distance/deviation.h"

static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    const pk_site *site = view->site;
    pk_finding found = {.applies = true};
    double lost_length = 0;
    double nearest_to_limit = -INFINITY;
    pk_edge_index edges = {0};
    for (size_t s = 0; s < site->strand_count; s++) {
        const pk_strand *strand = &site->strands[s];
        if (!site->pristine && (!s || strand->run != strand[-1].run))
            edges = pk_edge_index_build(arena, &site->tracks[strand->run].line, 1, site->epsilon);
        double limit = strand->max_loss + 1e-6 * site->epsilon;
        pk_deviation loss =
            site->pristine ? (pk_deviation){0}
                           : pk_measure_deviation(strand->owed, &edges, limit, site->epsilon / 3);
        lost_length += loss.length_beyond;
        if (loss.greatest - limit > nearest_to_limit) {
            nearest_to_limit = loss.greatest - limit;
            found.value = loss.greatest / site->ground_per_mm;
            found.goal = strand->max_loss / site->ground_per_mm;
            found.place = loss.place;
        }
    }
    found.violated = lost_length > 0;
    found.satisfaction = 1 - pk_min(lost_length / site->owed_length, 1);
    return found;
}

static void propose(const pk_view *view, pk_proposals *proposals) {
    if (!pk_site_is_clogged(view->site) && view->before)
        pk_propose(proposals, PK_RESTORES, (pk_hint[]){{"hold", 1}, {"rounds", 96}, {NULL, 0}});
}

const pk_constraint pk_loss_constraint = {
    .name = "loss",
    .family = PK_FAMILY_ACCURACY,
    .unit = "mm",
    .element = "omission",
    .fault = "an inlet or cape of the source lies further from the line than max_loss allows",
    .evaluate = evaluate,
    .propose = propose,
};
