#include "agents/core/recorder.h"

uint32_t pk_enrol_agent(pk_working_map *working, pk_agent_record agent) {
    agent.features = PK_COPY(working->arena, uint32_t, agent.features, agent.feature_count);
    PK_PUSH(working->arena, working->history->agents, agent);
    return (uint32_t)working->history->agents.count;
}

void pk_enrol_feature(pk_working_map *working, uint32_t feature) {
    working->ledgers[feature].agent_id =
        pk_enrol_agent(working, (pk_agent_record){.kind = "feature",
                                                  .outcome = "unchanged",
                                                  .satisfaction_before = 1,
                                                  .satisfaction_after = 1,
                                                  .features = &feature,
                                                  .feature_count = 1,
                                                  .arc = PK_NO_INDEX});
}

void pk_land_change(pk_working_map *working, const pk_change *change, const char *rule) {
    if (!pk_apply_change(working, change))
        return;
    uint32_t feature = pk_feature_index(working, change->feature);
    if (change->kind == PK_ADD)
        pk_enrol_feature(working, feature);
    working->history->lineage[feature].rule = rule;
}
