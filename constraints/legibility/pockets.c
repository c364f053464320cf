#include "constraints/legibility/survey.h"
#include "constraints/registry.h"

/* A pocket of up to this many times the least area is a sharp turn, which smoothing can take out;
 * smoothing a deeper one would only shorten it. */
static const double SHALLOW_POCKET = 3;
static const double CROWD_EPSILONS = 16;
/* Each pocket weighs as this much shore, or breaking one into many would score. */
static const double POCKET_EPSILONS = 3;

/* The mean weight of the pockets' shores, each by the least important line that it concerns. */
static double weight_of_clogs(const pk_site *site) {
    double weighted = 0;
    double total = 0;
    for (size_t i = 0; i < site->pockets.list.count; i++) {
        const pk_pocket *pocket = &site->pockets.list.items[i];
        double weight = 1;
        double length = 0;
        for (size_t c = 0; c < pocket->contacts.count; c++) {
            weight = pk_min(weight, pk_run_weight(site, pocket->contacts.items[c].line));
            length += pocket->contacts.items[c].to - pocket->contacts.items[c].from;
        }
        weighted += weight * length;
        total += length;
    }
    return total > 0 ? weighted / total : 1;
}

static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    (void)arena;
    const pk_site *site = view->site;
    pk_finding found = {.applies = true, .satisfaction = 1};
    for (size_t i = 0; i < site->pockets.list.count; i++) {
        const pk_patch_list *patches = &site->pockets.list.items[i].patches;
        found.value += (double)patches->count;
        if (patches->count)
            found.place = patches->items[0].place;
    }
    double length = 0;
    for (uint32_t i = 0; i < site->samples.count; i++)
        if (site->judged[i] && site->pockets.bordering[i])
            length += pk_sample_weight(&site->samples, i);
    length = weight_of_clogs(site) * (length + found.value * POCKET_EPSILONS * site->epsilon) / 2;
    found.violated = found.value > 0;
    if (found.violated)
        found.satisfaction = pk_legibility_satisfaction(length, site->owed_length);
    return found;
}

static double neck_length(const pk_site *site) {
    double length = 0;
    for (size_t i = 0; i < site->pockets.list.count; i++)
        if (pk_pocket_is_neck(&site->pockets.list.items[i]))
            length += pk_line_length(site->pockets.list.items[i].outline);
    return length;
}

static void propose(const pk_view *view, pk_proposals *proposals) {
    const pk_site *site = view->site;
    unsigned purposes = 0;
    double deepest = 0;
    for (size_t i = 0; i < site->pockets.list.count; i++) {
        const pk_pocket *pocket = &site->pockets.list.items[i];
        purposes |= pk_pocket_is_neck(pocket) ? PK_OPENS_NECKS : PK_OPENS_BENDS | PK_CLOSES_BENDS;
        deepest = pk_max(deepest, pocket->area / site->least_pocket);
    }
    /* In a crowd that stays clogged whatever is filled, the bends would be lost for nothing. */
    if (neck_length(site) > CROWD_EPSILONS * site->epsilon)
        purposes &= ~(unsigned)PK_CLOSES_BENDS;
    pk_propose_with_effort(proposals, purposes, view);
    if (deepest < SHALLOW_POCKET && !(purposes & PK_OPENS_NECKS) && !view->effort)
        pk_propose(proposals, PK_SMOOTHS,
                   (pk_hint[]){{"sigma", site->epsilon * (0.12 + 0.08 * deepest)}, {NULL, 0}});
}

const pk_constraint PK_POCKETS = {
    .name = "pockets",
    .element = "usability",
    .unit = "count",
    .items = "mm of line",
    .fault = "a bend or a gap is too narrow, and fills with ink",
    .faults_by_theme =
        {[PK_THEME_SHORE] = "an inlet, spit or strait is too narrow for the disc",
         [PK_THEME_WATER] =
             "a meander, or the land beside a stream, is too narrow, and fills with ink",
         [PK_THEME_WAY] = "a bend, or the space beside the line, is too narrow, and fills with ink",
         [PK_THEME_RELIEF] =
             "a gully, a spur or the space between contours is too narrow, and fills with ink"},
    .family = PK_FAMILY_LEGIBILITY,
    .needs_redrawing = true,
    .weight = PK_BINDS,
    .audit = pk_inspect_clearance,
    .audits_trials = true,
    .kinds = PK_FOR_LINES,
    .says = {"%s places too narrow to read", .one = "1 place too narrow to read"},
    .evaluate = evaluate,
    .propose = propose,
};
