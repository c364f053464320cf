#include "agents/core/turn.h"

#include <assert.h>
#include <string.h>

#include "geometry/geos/removal.h"

static pk_agent_record *agent_of(const pk_agent_turn *turn) {
    return &turn->working->history->agents.items[turn->agent_id - 1];
}

static uint32_t push_state(const pk_agent_turn *turn, pk_action action, bool accepted) {
    pk_working_map *working = turn->working;
    pk_state_record state = {.agent_id = turn->agent_id,
                             .parent_id = turn->state_id,
                             .operation = action.operation,
                             .parameters = action.parameters,
                             .accepted = accepted,
                             .reason = action.reason,
                             .satisfaction = action.satisfaction};
    if (!isnan(action.satisfaction)) {
        pk_evaluation_record found = {turn->complaint.constraint, (float)action.value,
                                      (float)turn->complaint.goal, (float)action.satisfaction};
        state.evaluations = PK_COPY(working->arena, pk_evaluation_record, &found, 1);
        state.evaluation_count = 1;
    }
    PK_PUSH(working->arena, working->history->states, state);
    return (uint32_t)working->history->states.count;
}

static pk_agent_turn wake(pk_working_map *working, uint32_t agent_id, pk_complaint complaint) {
    pk_agent_turn turn = {working, complaint, agent_id, 0, 0};
    pk_agent_record *agent = agent_of(&turn);
    agent->satisfaction_before = pk_min(agent->satisfaction_before, complaint.satisfaction);
    agent->satisfaction_after = complaint.satisfaction;
    agent->outcome = "unresolved";
    turn.state_id = push_state(&turn,
                               (pk_action){.reason = complaint.finding,
                                           .value = complaint.value,
                                           .satisfaction = complaint.satisfaction},
                               true);
    return turn;
}

pk_agent_turn pk_wake_feature(pk_working_map *working, uint32_t feature, pk_complaint complaint) {
    return wake(working, working->ledgers[feature].agent_id, complaint);
}

pk_agent_turn pk_wake_group(pk_working_map *working, const char *class_name,
                            const uint32_t *features, size_t count, pk_complaint complaint) {
    return wake(working,
                pk_enrol_agent(working, (pk_agent_record){.kind = "group",
                                                          .class_name = class_name,
                                                          .satisfaction_before = 1,
                                                          .features = features,
                                                          .feature_count = count,
                                                          .arc = PK_NO_INDEX}),
                complaint);
}

void pk_turn_refuse(pk_agent_turn *turn, pk_action action) {
    push_state(turn, action, false);
}

void pk_turn_accept(pk_agent_turn *turn, pk_action action) {
    turn->state_id = push_state(turn, action, true);
    pk_agent_record *agent = agent_of(turn);
    if (!isnan(action.satisfaction))
        agent->satisfaction_after = action.satisfaction;
    agent->outcome = agent->satisfaction_after >= 1 ? "satisfied" : "improved";
}

static void revise(pk_agent_turn *turn, pk_change change, const pk_path *paths) {
    pk_working_map *working = turn->working;
    pk_state_record *state = &working->history->states.items[turn->state_id - 1];
    change.paths = PK_COPY(working->arena, pk_path, paths, change.path_count);
    change.after_edits = working->before_edits != NULL;
    pk_changes all = {(pk_change *)state->changes, state->change_count, turn->capacity};
    PK_PUSH(working->arena, all, change);
    state->changes = all.items;
    state->change_count = all.count;
    turn->capacity = all.capacity;
    pk_land_change(working, &change, turn->complaint.rule);
    uint32_t id = working->ledgers[pk_feature_index(working, change.feature)].agent_id;
    if (turn->agent_id != id || change.kind == PK_RETIRE)
        working->history->agents.items[id - 1].outcome =
            change.kind == PK_RETIRE ? "eliminated" : "satisfied";
}

void pk_turn_redraw(pk_agent_turn *turn, uint32_t feature, const pk_path *paths,
                    size_t path_count) {
    revise(turn,
           (pk_change){PK_REDRAW, .feature = pk_key_of(&turn->working->map, feature),
                       .path_count = path_count},
           paths);
}

void pk_turn_retire(pk_agent_turn *turn, uint32_t feature, pk_fate fate, uint32_t heir) {
    const pk_dataset *map = &turn->working->map;
    revise(turn,
           (pk_change){PK_RETIRE, fate, .feature = pk_key_of(map, feature),
                       .other = pk_key_of(map, heir)},
           NULL);
}

uint32_t pk_turn_add(pk_agent_turn *turn, uint32_t layer, uint32_t origin, const pk_path *paths,
                     size_t path_count) {
    pk_working_map *working = turn->working;
    revise(turn,
           (pk_change){PK_ADD,
                       .feature = {working->map.layer_names[layer], working->last_fids[layer] + 1},
                       .other = pk_key_of(&working->map, pk_original_of(working, origin)),
                       .path_count = path_count},
           paths);
    return (uint32_t)working->map.feature_count - 1;
}
