/* A small ring on a summit grows, and is spared when the other small rings go. */
#include "agents/contour/contours.h"

static void find_in_layer(pk_scheduler *scheduler, uint32_t layer) {
    pk_working_map *working = scheduler->working;
    pk_relief relief = pk_working_relief(working, layer);
    pk_summits summits = pk_find_summits(working->scratch, &relief);
    for (size_t i = 0; i < summits.count; i++) {
        PK_SCRATCH_SCOPE(working->scratch);
        pk_summit *own = &summits.items[i];
        bool has_grown =
            pk_wake(scheduler,
                    (pk_agent){&pk_summit_agents, .features = PK_ONE_FEATURE(own->contour->feature),
                               .subject = own});
        if (has_grown || (own->has_room && !own->enlarged.count))
            pk_point_table_add(working->arena, &working->summits,
                               *(has_grown ? own->enlarged : own->contour->line).points);
    }
}

const pk_agent_kind pk_summit_agents = {
    PK_FOR_SUMMIT, PK_CLASS_CONTOUR, .find_in_layer = find_in_layer, .strategy = pk_first_allowed};
