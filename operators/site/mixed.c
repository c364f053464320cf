#include "operators/site/mixed.h"

#include "measures/legibility/broad_phase.h"

static void roll_disc(pk_arena *arena, pk_site *site, pk_stroke stroke, double widest_gap) {
    bool *thinner = PK_NEW(arena, bool, site->run_count);
    for (size_t r = 0; r < site->run_count; r++)
        thinner[r] = site->runs[r].stroke.epsilon < stroke.epsilon;
    pk_cloud cloud = pk_cloud_for_disc(arena, &site->cloud, stroke.epsilon, thinner);
    bool *judged = PK_NEW(arena, bool, cloud.count);
    for (size_t i = 0; i < cloud.count; i++)
        judged[i] = site->judged[i] && !thinner[cloud.line_of[i]];
    pk_screen screen = pk_screen_create(arena, &cloud, judged, stroke.least_pocket, widest_gap);
    pk_screen_points(&screen, 0, cloud.count);
    pk_pockets pockets =
        pk_find_pockets(arena, &cloud, screen.may_border_pocket, stroke.least_pocket);
    for (size_t p = 0; p < pockets.list.count; p++)
        PK_PUSH(arena, site->pockets.list, pockets.list.items[p]);
    for (size_t i = 0; i < cloud.count; i++) {
        site->pockets.bordering[i] |= pockets.bordering[i];
        screen.may_clash[i] &= site->runs[cloud.line_of[i]].stroke.epsilon == stroke.epsilon;
    }
    pk_clash_list clashes = pk_find_clashes(arena, &cloud, screen.may_clash, widest_gap);
    for (size_t c = 0; c < clashes.count; c++)
        PK_PUSH(arena, site->clashes, clashes.items[c]);
}

void pk_roll_each_disc(pk_arena *arena, pk_site *site) {
    double *gaps = PK_NEW(arena, double, site->cloud.count);
    double widest_gap = 0;
    for (size_t i = 0; i < site->cloud.count; i++) {
        gaps[i] = site->runs[site->cloud.line_of[i]].stroke.least_gap;
        widest_gap = pk_max(widest_gap, gaps[i]);
    }
    site->cloud.gaps = gaps;
    site->pockets = (pk_pockets){.bordering = PK_ZEROED(arena, bool, site->cloud.count)};
    site->clashes = (pk_clash_list){0};
    for (size_t r = 0; r < site->run_count; r++) {
        size_t first = 0;
        while (site->runs[first].stroke.epsilon != site->runs[r].stroke.epsilon)
            first++;
        if (first == r)
            roll_disc(arena, site, site->runs[r].stroke, widest_gap);
    }
}
