/* A feature reshapes a ring that is too small, or whose area has changed too much. */

#include "agents/line/batches.h"

/* An area that is off along a longer shore than this is no matter for one local change. */
static const double LONGEST_RING_EPSILONS = 400;

/* They look at their areas once most changes are made, and still leave the groups a round. */
enum { LAST_ROUND = 2 };

static void wake_features(pk_scheduler *scheduler) {
    const pk_world *world = scheduler->world;

    pk_agent_list agents = {0};
    for (size_t r = 0; r < world->rings.count && scheduler->round <= LAST_ROUND; r++) {
        const pk_ring *ring = &world->rings.items[r];
        if (!pk_face_is_too_small(&ring->face) &&
            pk_face_change(&ring->face) <= ring->face.max_change)
            continue;
        const pk_route *route = &world->graph->routes[ring->feature][ring->path];
        pk_reach *reaches = PK_NEW(scheduler->scratch, pk_reach, route->use_count);
        double epsilons = 0;
        for (size_t u = 0; u < route->use_count; u++) {
            pk_arc_use use = route->uses[u];
            reaches[u] = (pk_reach){
                {use.arc, use.from_station, use.to_station}, use.from_station, use.to_station};
            epsilons += (use.to_station - use.from_station) / world->arcs[use.arc].epsilon;
        }
        if (route->use_count && epsilons <= LONGEST_RING_EPSILONS)
            PK_PUSH(scheduler->scratch, agents,
                    (pk_agent){.agent_id = scheduler->working->ledgers[ring->feature].agent_id,
                               .class_key = PK_CLASS_FEATURE,
                               .kind = &pk_outline_agents,
                               .reaches = reaches,
                               .reach_count = route->use_count});
    }
    pk_wake_side_by_side(scheduler, agents, NULL);
}

const pk_agent_kind pk_outline_agents = {PK_ON_THE_GRAPH, .find = wake_features,
                                         .strategy = pk_best_first};
