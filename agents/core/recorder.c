#include "agents/core/recorder.h"

uint32_t pk_enrol_agent(pk_working_map *working, pk_agent_record agent) {
    agent.features = PK_COPY(working->arena, uint32_t, agent.features, agent.feature_count);
    PK_PUSH(working->arena, working->history->agents, agent);
    return (uint32_t)working->history->agents.count;
}

void pk_enrol_feature(pk_working_map *working, uint32_t feature) {
    working->ledgers[feature].agent_id =
        pk_enrol_agent(working, (pk_agent_record){.kind = "feature",
                                                  .satisfaction_before = NAN,
                                                  .satisfaction_after = NAN,
                                                  .features = &feature,
                                                  .feature_count = 1,
                                                  .arc = PK_NO_INDEX});
}

/* Without a history, the changes of whole features are still stored. */
static bool is_kept(pk_history_detail detail, const pk_state_record *state) {
    if (detail == PK_HISTORY_NONE)
        return state->change_count && state->changes->kind != PK_RESHAPE;
    return detail == PK_HISTORY_FULL || state->accepted || !state->operation;
}

/* A short history keeps what `explain` needs of a state: its faults, and how far it moved. */
static void copy_evaluations(pk_arena *arena, pk_history_detail detail, pk_state_record *record) {
    pk_evaluation_record *kept = PK_NEW(arena, pk_evaluation_record, record->evaluation_count);
    size_t count = 0;
    for (size_t i = 0; i < record->evaluation_count; i++) {
        pk_evaluation_record own = record->evaluations[i];
        if (detail == PK_HISTORY_FULL || own.satisfaction < 1 ||
            (own.value > 0 && own.constraint == PK_SHIFT.name))
            kept[count++] = own;
    }
    record->evaluations = kept;
    record->evaluation_count = count;
}

static void add_state(const pk_scheduler *scheduler, pk_state_record record) {
    pk_arena *arena = scheduler->arena;
    pk_history *history = scheduler->history;
    copy_evaluations(arena, history->detail, &record);
    record.parameters = record.parameters ? pk_arena_printf(arena, "%s", record.parameters) : NULL;
    record.reason = pk_arena_printf(arena, "%s", record.reason);
    pk_change *changes = PK_NEW(arena, pk_change, record.change_count);
    for (size_t i = 0; i < record.change_count; i++) {
        changes[i] = pk_change_copy(arena, record.changes[i]);
        if (changes[i].kind == PK_RESHAPE)
            changes[i].arc += scheduler->world->graph->first_arc;
    }
    record.changes = changes;
    PK_PUSH(arena, history->states, record);
}

void pk_record_search(pk_scheduler *scheduler, const pk_search_result *result) {
    pk_history *history = scheduler->history;
    if (result->states.count > 1 && !result->changed && history->detail != PK_HISTORY_FULL)
        return;
    PK_SCRATCH_SCOPE(scheduler->scratch);
    uint32_t *ids = PK_ZEROED(scheduler->scratch, uint32_t, result->states.count + 1);
    for (size_t i = 0; i < result->states.count; i++) {
        pk_state_record record = result->states.items[i];
        record.parent_id = ids[record.parent_id];
        if (is_kept(history->detail, &record)) {
            add_state(scheduler, record);
            ids[i + 1] = (uint32_t)history->states.count;
            if (record.change_count && record.changes->kind != PK_RESHAPE)
                record = history->states.items[history->states.count - 1];
        }
        for (size_t k = 0; k < record.change_count; k++)
            if (record.changes[k].kind == PK_RESHAPE)
                pk_world_edit(scheduler->world, scheduler->scratch, record.changes[k].arc,
                              record.changes[k].track);
            else
                pk_apply_change(scheduler->working, &record.changes[k]);
    }
}

static void reindex(pk_working_map *working, const pk_revision *revision) {
    pk_arena_mark mark = pk_arena_here(working->scratch);
    for (size_t p = 0; p < revision->gone.count; p++) {
        pk_found_paths found = {0};
        pk_path_index_find(working->scratch, &working->map_paths,
                           pk_box_around(*revision->gone.items[p].line.points, 0), &found);
        for (size_t i = 0; i < found.count; i++)
            found.items[i]->is_gone |=
                found.items[i]->feature == revision->feature &&
                pk_same_path(&found.items[i]->path, &revision->gone.items[p]);
    }
    pk_arena_rewind(working->scratch, mark);
    pk_path_index_add(working->arena, &working->map_paths, revision->feature, revision->fresh.items,
                      revision->fresh.count);
}

static void note_revision(pk_working_map *working, pk_kind kind, const pk_revision *revision) {
    pk_ledger *ledger = &working->ledgers[revision->feature], before = *ledger;
    *ledger = revision->ledger;
    /* A point that is carried along has all of max_shift left at its new place. */
    bool is_carried = kind & PK_DISPLACING && revision->after.path_count &&
                      revision->after.paths->role == PK_ROLE_POINT;
    ledger->first = is_carried ? working->map.features[revision->feature] : before.first;
    if (is_carried)
        ledger->first.paths =
            PK_COPY(working->arena, pk_path, ledger->first.paths, ledger->first.path_count);
    if (!ledger->agent_id)
        pk_enrol_feature(working, revision->feature);
    pk_agent_record *record = &working->history->agents.items[ledger->agent_id - 1];
    record->changed = true;

    /* An heir that only gains ground is not changed by the rule, and a move does not hide the rule
     * by which a feature lost a part. */
    if (!revision->is_heir &&
        !(kind & PK_DISPLACING && working->history->lineage[revision->feature].rule))
        working->history->lineage[revision->feature].rule = revision->rule;
    if (working->map_paths.paths.count && revision->after.path_count)
        reindex(working, revision);
}

void pk_record_features(pk_scheduler *scheduler, const pk_search *search) {
    pk_working_map *working = scheduler->working;
    pk_agent agent = *search->agent;
    const pk_state *end = search->end;
    agent.agent_id = working->ledgers[agent.features.items[0]].agent_id;
    if (agent.kind->is_group || agent.features.count > 1)
        agent.agent_id = pk_enrol_agent(
            working, (pk_agent_record){.kind = "group",
                                       .class_name = agent.kind->classes[agent.class_index].name,
                                       .satisfaction_before = NAN,
                                       .satisfaction_after = NAN,
                                       .features = agent.features.items,
                                       .feature_count = agent.features.count,
                                       .arc = PK_NO_INDEX});
    pk_agent_record *record = &scheduler->history->agents.items[agent.agent_id - 1];
    record->satisfaction_before =
        fmin(record->satisfaction_before, search->states.items[0]->satisfaction);
    record->satisfaction_after = end->satisfaction;
    record->changed |= end->parent != NULL;
    for (size_t i = 0; i < agent.features.count; i++) {
        pk_agent_record *member =
            &scheduler->history->agents
                 .items[working->ledgers[agent.features.items[i]].agent_id - 1];
        member->satisfaction_before =
            fmin(member->satisfaction_before, search->states.items[0]->satisfaction);
    }

    pk_search named = *search;
    named.agent = &agent;
    pk_search_result result = pk_search_result_of(scheduler->scratch, &named);
    pk_record_search(scheduler, &result);
    for (size_t i = 0; end->parent && i < agent.features.count; i++)
        working->history->lineage[agent.features.items[i]].gives_ground |= agent.gives_ground;
    for (size_t i = 0; i < end->view.revisions.count; i++)
        note_revision(working, agent.kind->bit, &end->view.revisions.items[i]);
    pk_path_index_settle(working->arena, &working->map_paths);
}
