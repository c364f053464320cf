/* Under `points.aggregate`, each cluster of points is a group agent. */
#include "agents/point/points.h"
#include "operators/merge/aggregate.h"

static void find(pk_scheduler *scheduler, uint32_t layer) {
    pk_working_map *working = scheduler->working;
    pk_arena *scratch = working->scratch;
    const pk_aggregation *rule = &pk_layer_spec_of(working->spec, layer)->aggregation;
    if (!(rule->within > 0))
        return;
    pk_land taken = pk_land_of(scratch, &working->map, rule->into);
    pk_symbols symbols = pk_list_symbols(working);
    pk_line points = {PK_NEW(scratch, pk_point, symbols.count), 0, false};
    uint32_t *features = PK_NEW(scratch, uint32_t, symbols.count);
    for (size_t i = 0; i < symbols.count; i++)
        if (symbols.items[i].layer == layer && symbols.items[i].is_whole &&
            !symbols.items[i].is_protected) {
            features[points.count] = symbols.items[i].feature;
            points.points[points.count++] = symbols.items[i].place;
        }
    const uint32_t *labels = pk_link_points(scratch, points, rule->within);
    pk_index_list *members = PK_ZEROED(scratch, pk_index_list, points.count);
    pk_point_list *places = PK_ZEROED(scratch, pk_point_list, points.count);
    for (size_t i = 0; i < points.count; i++) {
        PK_PUSH(scratch, members[labels[i]], features[i]);
        PK_PUSH(scratch, places[labels[i]], points.points[i]);
    }
    for (size_t i = 0; i < points.count; i++)
        if (members[i].count)
            pk_wake(scheduler, (pk_agent){&pk_cluster_agents, .features = members[i],
                                          .subject = &(pk_point_cluster){rule, &taken, places[i]}});
}

const pk_agent_kind pk_cluster_agents = {PK_FOR_CLUSTER, PK_CLASS_CLUSTER,
                                         .classes = {{"cluster", NULL}}, .find_in_layer = find,
                                         .strategy = pk_first_allowed};
