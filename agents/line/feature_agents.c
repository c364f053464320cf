#include "agents/line/feature_agents.h"

#include "agents/core/batches.h"

/* An area that is off along a longer shore than this is no matter for one local change. */
static const double LONGEST_RING_EPSILONS = 400;

size_t pk_wake_features(pk_scheduler *scheduler) {
    const pk_world *world = &scheduler->world;
    pk_arena_mark mark = pk_arena_here(scheduler->scratch);
    pk_task_list tasks = {0};
    for (size_t r = 0; r < world->rings.count; r++) {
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
            PK_PUSH(scheduler->scratch, tasks,
                    (pk_task){.agent_id = scheduler->working->ledgers[ring->feature].agent_id,
                              .class_key = PK_CLASS_FEATURE,
                              .mode = PK_MODE_IMPROVE,
                              .reaches = reaches,
                              .reach_count = route->use_count});
    }
    pk_run_tasks(scheduler, tasks, NULL, NULL);
    pk_arena_rewind(scheduler->scratch, mark);
    return tasks.count;
}
