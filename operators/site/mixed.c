/* The legibility of a site whose lines differ in width. */
#include "measures/legibility/broad_phase.h"
#include "operators/site/site.h"

static void roll_disc(pk_arena *arena, pk_site *site, pk_clearance clearance, double widest_gap) {
    bool *thinner = PK_NEW(arena, bool, site->run_count);
    for (size_t r = 0; r < site->run_count; r++)
        thinner[r] = site->runs[r].clearance.epsilon < clearance.epsilon;
    pk_samples samples = pk_samples_for_disc(arena, &site->samples, clearance.epsilon, thinner);
    bool *judged = PK_NEW(arena, bool, samples.count);
    for (size_t i = 0; i < samples.count; i++)
        judged[i] = site->judged[i] && !thinner[samples.line_of[i]];
    pk_broad_phase filter =
        pk_broad_phase_create(arena, &samples, judged, clearance.least_pocket, widest_gap);
    pk_broad_phase_run(&filter, 0, samples.count);
    pk_pockets pockets =
        pk_find_pockets(arena, &samples, filter.may_border_pocket, clearance.least_pocket);
    for (size_t p = 0; p < pockets.list.count; p++)
        PK_PUSH(arena, site->pockets.list, pockets.list.items[p]);
    for (size_t i = 0; i < samples.count; i++) {
        site->pockets.bordering[i] |= pockets.bordering[i];
        filter.may_clash[i] &=
            site->runs[samples.line_of[i]].clearance.epsilon == clearance.epsilon;
    }
    pk_clash_list clashes = pk_find_clashes(arena, &samples, filter.may_clash, widest_gap);
    for (size_t c = 0; c < clashes.count; c++)
        PK_PUSH(arena, site->clashes, clashes.items[c]);
}

void pk_roll_each_disc(pk_arena *arena, pk_site *site) {
    const pk_limits **limits = PK_NEW(arena, const pk_limits *, site->samples.count);
    double widest_gap = 0;
    for (size_t i = 0; i < site->samples.count; i++) {
        limits[i] = site->runs[site->samples.line_of[i]].limits;
        widest_gap = pk_max(widest_gap, pk_widest_gap(limits[i]));
    }
    site->samples.limits = limits;
    site->pockets = (pk_pockets){.bordering = PK_ZEROED(arena, bool, site->samples.count)};
    site->clashes = (pk_clash_list){0};
    for (size_t r = 0; r < site->run_count; r++) {
        size_t first = 0;
        while (site->runs[first].clearance.epsilon != site->runs[r].clearance.epsilon)
            first++;
        if (first == r)
            roll_disc(arena, site, site->runs[r].clearance, widest_gap);
    }
}
