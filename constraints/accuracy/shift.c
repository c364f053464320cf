#include "constraints/constraint.h"
#include "measures/distance/deviation.h"

/* A point cut from an edge lies on it only to within rounding. */
static const double ROUNDING_EPSILONS = 1e-6;

static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    (void)arena;
    const pk_site *site = view->site;
    pk_finding found = {.applies = true, .satisfaction = 1};
    double nearest_to_limit = -INFINITY;
    for (size_t s = 0; s < site->strand_count; s++) {
        const pk_strand *strand = &site->strands[s];
        double limit = strand->max_shift + ROUNDING_EPSILONS * site->epsilon;
        pk_deviation shift = site->pristine
                                 ? (pk_deviation){0}
                                 : pk_measure_deviation(strand->track.line, &strand->source_edges,
                                                        limit, site->epsilon / 3);
        bool untouched =
            view->before && strand->track.line.points == view->before->strands[s].track.line.points;
        if (shift.greatest - limit > nearest_to_limit && !(untouched && shift.greatest > limit)) {
            nearest_to_limit = shift.greatest - limit;
            found.value = shift.greatest / site->ground_per_mm;
            found.goal = strand->max_shift / site->ground_per_mm;
            found.place = shift.place;
            found.strand = s;
        }
    }
    /* A line as found has passed already, perhaps by a part of the source that this agent cannot
     * see. */
    found.violated = view->before && nearest_to_limit > 0;
    found.satisfaction = found.violated ? 0 : 1;
    return found;
}

const pk_constraint pk_shift_constraint = {
    .name = "shift",
    .family = PK_FAMILY_ACCURACY,
    .unit = "mm",
    .element = "absolute positional accuracy",
    .fault = "the line strays further from its source than max_shift allows",
    .veto = true,
    .evaluate = evaluate,
};
