/* Features that break one of the `relations` are clipped, moved or deleted, as it says. Points that
 * are to move wake with the other points, which know of their symbols. */
#include "agents/core/kinds.h"
#include "constraints/topology/clipped_source.h"
#include "operators/repair/related.h"

static void repair(pk_scheduler *scheduler, const pk_relation *relation) {
    const pk_working_map *working = scheduler->working;
    uint32_t count = (uint32_t)working->map.feature_count;
    pk_related own = {relation,
                      .land = pk_land_of(working->scratch, &working->map, relation->other)};
    own.territory = pk_territory_to_repair(working->spec, relation, &own.land);
    for (uint32_t f = 0; f < count && !own.land.lacks_polygons; f++) {
        const pk_feature *feature = &working->map.features[f];
        bool moves = relation->repair == PK_REMEDY_MOVE;
        if (feature->layer != relation->layer || !feature->path_count ||
            (moves && feature->paths->role == PK_ROLE_POINT))
            continue;
        if (moves && !own.moved) {
            own.all = pk_proximity_of_all(working->scratch, &working->map);
            own.moved = PK_ZEROED(working->scratch, double, count);
        }
        const pk_state *repaired =
            pk_wake(scheduler,
                    (pk_agent){&pk_relation_agents, .features = PK_ONE_FEATURE(f), .subject = &own,
                               .remark = "the relation has such features deleted"});
        if (repaired && moves)
            own.moved[f] = repaired->proposal.choice.arguments.values[0];
    }
}

static void find(pk_scheduler *scheduler) {
    pk_working_map *working = scheduler->working;
    const pk_spec *spec = working->spec;
    /* From here on, what the relations cut off is not owed. */
    if (!working->before_edits && (working->owed = pk_clipped_source(
                                       working->arena, spec, working->source, &(pk_lineage){0})))
        working->owed_paths = (pk_path_index){0};
    for (size_t i = 0; i < spec->relation_count; i++) {
        PK_SCRATCH_SCOPE(scheduler->scratch);
        if (spec->relations[i].repair != PK_REMEDY_NONE)
            repair(scheduler, &spec->relations[i]);
    }
}

const pk_agent_kind pk_relation_agents = {PK_FOR_RELATION, PK_CLASS_RELATION, .find = find,
                                          .strategy = pk_first_allowed};
