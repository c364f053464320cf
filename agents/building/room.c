/* Lines make room for a protected building that finds none between them. It joins their plate as a
 * short line of its own width and the lowest priority, and the agents of displacement do the rest.
 */
#include "agents/building/plots.h"

#include <limits.h>

#include "agents/displacement/plate.h"
#include "operators/buildings/layout.h"

/* The line's round ends leave out the building's corners, so it is a little wider. */
static const double WIDER_MM = 0.09;

static pk_claim claim_of(const pk_working_map *working, const pk_street_plan *plan,
                         const pk_plot *plot) {
    pk_limits limits = *plot->limits;
    double width = pk_max(limits.min_width, limits.min_edge),
           half = pk_max(limits.min_area / width - width / 2, width / 2) / 2;
    limits.line_width += width + WIDER_MM * working->spec->ground_per_mm;
    limits.priority = INT_MIN + 1;
    limits.min_radius = 0;
    limits.max_displacement =
        pk_clamp(0.9 * pk_farthest_shift(&limits) - pk_distance(plot->start, plot->home), 0,
                 limits.max_displacement);
    pk_frontages lines = pk_frontages_of(&plan->map, (pk_placed){plot->found.solid, plot->start});
    pk_point *ends = PK_NEW(working->scratch, pk_point, 2),
             course = lines.count ? lines.items->course : plot->found.solid->box.axis;
    for (int tries = 0; tries < 8 && (!tries || pk_is_behind_barrier(&plan->map, ends[0], ends[1]));
         tries++) {
        ends[0] = pk_add_scaled(plot->start, course, -half);
        ends[1] = pk_add_scaled(plot->start, course, half);
        half /= 2;
    }
    return (pk_claim){plot->feature, {{ends, 2, false}, PK_ROLE_LINE}, limits};
}

bool pk_make_room_for_protected(pk_scheduler *scheduler, const pk_street_plan *plan,
                                pk_plots plots) {
    pk_working_map *working = scheduler->working;
    PK_SCRATCH_SCOPE(working->scratch);
    pk_claims claims = {0};
    for (const pk_plot *own = plots.items; own < plots.items + plots.count; own++)
        if (own->is_protected && !pk_has_room(working->scratch, plan, own))
            PK_PUSH(working->scratch, claims, claim_of(working, plan, own));
    return claims.count && pk_yield_to_claims(scheduler, claims);
}
