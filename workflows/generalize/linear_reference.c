#include "workflows/generalize/linear_reference.h"

static bool runs_against(const pk_world *world, pk_owner owner, uint32_t arc, double station) {
    const pk_route *route = &world->graph->routes[owner.feature][owner.path];
    const pk_arc *own = &world->graph->arcs[arc];
    if (station > pk_arc_length(own))
        station -= pk_arc_length(own);
    for (size_t i = 0; i < route->use_count; i++) {
        pk_arc_use use = route->uses[i];
        if (use.arc == arc && use.from_station <= station && station <= use.to_station)
            return use.reversed;
    }
    return false;
}

pk_linear_reference pk_linear_reference_at(const pk_world *world, uint32_t arc, double station,
                                           int side) {
    const pk_span *span = &world->graph->arcs[arc].spans[pk_world_span_at(world, arc, station)];
    pk_owner chosen = span->owners[0];
    for (size_t i = span->owner_count; side && i-- > 0;)
        if (span->owners[i].side == side)
            chosen = span->owners[i];
    pk_linear_reference reference = {.origin = {chosen.feature, PK_NO_INDEX},
                                     .reversed = runs_against(world, chosen, arc, station)};
    for (size_t i = span->owner_count; i-- > 0;)
        if (span->owners[i].feature != chosen.feature)
            reference.origin.other_feature = span->owners[i].feature;
    if (chosen.side)
        reference.side = chosen.side == side ? "inner" : "outer";
    else
        reference.side = (side > 0) != reference.reversed ? "left" : "right";
    return reference;
}
