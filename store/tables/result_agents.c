#include "store/tables/result_values.h"

/* A crowd may touch thousands of features; perkal_agent_features lists them all. */
enum { MOST_FEATURES_NAMED = 8 };

static const pk_table_definition AGENTS = {
    .name = "perkal_agents",
    .description = "Every agent; a segment has its stretch of the source as geometry",
    .columns = "kind TEXT NOT NULL, class TEXT, outcome TEXT, group_id INTEGER, "
               "satisfaction_before REAL, satisfaction_after REAL, features TEXT, "
               "arc INTEGER, from_station REAL, to_station REAL",
    .geometry_type = "LINESTRING",
    .m = PK_ORDINATE_ALWAYS};

static const pk_table_definition AGENT_FEATURES = {
    .name = "perkal_agent_features",
    .description = "The features that each agent works for",
    .columns = "agent_id INTEGER NOT NULL, layer TEXT NOT NULL, feature_id INTEGER NOT NULL"};

static const char *name_features(pk_arena *arena, const pk_dataset *map,
                                 const pk_agent_record *agent) {
    const char *text = NULL;
    for (size_t i = 0; i < agent->feature_count; i++) {
        if (i == MOST_FEATURES_NAMED)
            return pk_arena_printf(arena, "%s and %zu more", text, agent->feature_count - i);
        const pk_feature *feature = &map->features[agent->features[i]];
        text = pk_arena_printf(arena, "%s%s%s:%lld", text ? text : "", text ? ", " : "",
                               map->layer_names[feature->layer], (long long)feature->fid);
    }
    return text;
}

static pk_value place_of(pk_table *table, const pk_graph *graph, const pk_agent_record *agent) {
    if (agent->arc >= graph->arc_count || !(agent->from_station < agent->to_station))
        return pk_null();
    pk_track track = pk_track_cut(table->arena, graph->arcs[agent->arc].source, agent->from_station,
                                  agent->to_station);
    return pk_table_geometry(table, (pk_stored_shape){.type = PK_SHAPE_LINE,
                                                      .paths = &(pk_path){track.line, PK_ROLE_LINE},
                                                      .path_count = 1,
                                                      .m = &track.stations});
}

static void add_agent(pk_table *table, const pk_result *result, const pk_agent_record *agent) {
    bool placed = agent->arc != PK_NO_INDEX;
    pk_table_add(table, PK_VALUES(pk_text(agent->kind), pk_text(agent->class_name),
                                  pk_text(agent->outcome), pk_id_or_null(agent->group_id),
                                  pk_figure(agent->satisfaction_before),
                                  pk_figure(agent->satisfaction_after),
                                  pk_text(name_features(table->arena, result->map, agent)),
                                  pk_id_or_null(placed ? agent->arc + 1 : 0),
                                  pk_real(placed ? agent->from_station : NAN),
                                  pk_real(placed ? agent->to_station : NAN),
                                  place_of(table, result->graph, agent)));
}

void pk_result_write_agents(const pk_result *result) {
    const pk_agent_record *agents = result->history->agents.items;
    size_t count = result->history->detail == PK_HISTORY_NONE ? 0 : result->history->agents.count;

    pk_table table = pk_result_table(result, AGENTS);
    for (size_t i = 0; i < count; i++)
        add_agent(&table, result, &agents[i]);
    pk_table_finish(&table);

    table = pk_result_table(result, AGENT_FEATURES);
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < agents[i].feature_count; k++)
            pk_table_add(&table,
                         PK_VALUES(pk_count(i + 1), pk_layer_of(result->map, agents[i].features[k]),
                                   pk_fid_of(result->map, agents[i].features[k])));
    pk_table_finish(&table);
}
