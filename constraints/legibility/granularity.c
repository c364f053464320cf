#include "constraints/constraint.h"

/* At first kinks are smoothed and needless vertices are thinned. */
enum { EFFORT_TO_TRY_BOTH = 2 };

typedef struct tally {
    size_t kinks, surplus;
    pk_point place;
} tally;

static tally count_grains(const pk_site *site) {
    tally found = {0};
    for (size_t s = 0; s < site->strand_count; s++) {
        pk_line line = site->strands[s].track.line;
        for (size_t i = 0; i + line.closed < line.count; i++) {
            found.kinks += site->grains[s][i] == PK_GRAIN_KINK;
            found.surplus += site->grains[s][i] == PK_GRAIN_SURPLUS;
            if (site->grains[s][i] != PK_GRAIN_FINE)
                found.place = line.points[i];
        }
    }
    return found;
}

/* Fine grain is a blemish beside a clogged bay, so it takes off a tenth at most. */
static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    (void)arena;
    const pk_site *site = view->site;
    tally grains = count_grains(site);
    pk_finding found = {.applies = true,
                        .violated = grains.kinks + grains.surplus > 0,
                        .value = (double)(grains.kinks + grains.surplus),
                        .place = grains.place};
    double length = ((double)grains.kinks / 2 + (double)grains.surplus / 8) * site->epsilon;
    found.satisfaction = found.violated ? 0.98 - 0.08 * length / (length + site->owed_length) : 1;
    return found;
}

static void propose(const pk_view *view, pk_proposals *proposals) {
    const pk_site *site = view->site;
    /* Whatever opens a pocket redraws the line anyway, so grain waits until that has failed. */
    if (pk_site_is_clogged(site) && !view->effort)
        return;
    tally grains = count_grains(site);
    bool tries_both = view->effort >= EFFORT_TO_TRY_BOTH;
    if (!grains.kinks || (tries_both && grains.surplus)) {
        pk_propose(proposals, PK_THINS, NULL);
        /* Where the usual tolerance leaves a kink, each return tries a gentler one. */
        double tolerance = 0.55 * PK_INVISIBLE_EPSILONS * site->epsilon / (1 + view->effort);
        pk_propose(proposals, PK_THINS, (pk_hint[]){{"tolerance", tolerance}, {NULL, 0}});
    }
    if (!grains.kinks && !tries_both)
        return;
    double sigma = site->epsilon * (0.16 + 0.04 * view->effort);
    pk_propose(proposals, PK_SMOOTHS, (pk_hint[]){{"sigma", sigma}, {NULL, 0}});
}

const pk_constraint pk_granularity_constraint = {
    .name = "granularity",
    .family = PK_FAMILY_LEGIBILITY,
    .unit = "vertices",
    .element = "usability",
    .fault = "the line has kinks or detail too fine to see",
    .evaluate = evaluate,
    .propose = propose,
};
