#include "agents/area/small_ring_log.h"

/* A ring that is too small scores under a half. Its elimination scores more, but is a loss, and the
 * greater the nearer the ring came to being shown. */
#define BEST_WHEN_TOO_SMALL 0.5
#define BEST_WHEN_ELIMINATED 0.9

static double share_of(const pk_small_ring *ring) {
    return ring->area_mm2 / ring->min_area_mm2;
}

static const char *finding(pk_arena *arena, const pk_small_ring *ring) {
    static const char *const nouns[] = {
        [PK_ROLE_LINE] = "loop", [PK_ROLE_SHELL] = "part", [PK_ROLE_HOLE] = "hole"};
    return pk_arena_printf(arena, "a %s of %.3g mm² is too small to read (the least is %.3g mm²)",
                           nouns[ring->shape.role], ring->area_mm2, ring->min_area_mm2);
}

static uint32_t push_state(pk_selection_log *log, const pk_small_ring *ring,
                           pk_state_record state) {
    state.agent_id = log->working->ledgers[ring->feature].agent_id;
    state.parent_id = log->present_states[ring->feature];
    if (!isnan(state.satisfaction)) {
        pk_evaluation_record size = {"min_area", (float)ring->area_mm2, (float)ring->min_area_mm2,
                                     (float)state.satisfaction};
        state.evaluations = PK_COPY(log->arena, pk_evaluation_record, &size, 1);
        state.evaluation_count = 1;
    }
    PK_PUSH(log->arena, log->history->states, state);
    return (uint32_t)log->history->states.count;
}

static pk_agent_record *wake(pk_selection_log *log, const pk_small_ring *ring) {
    pk_agent_record *agent =
        &log->history->agents.items[log->working->ledgers[ring->feature].agent_id - 1];
    double satisfaction = BEST_WHEN_TOO_SMALL * share_of(ring);
    if (!log->present_states[ring->feature]) {
        pk_state_record root = {
            .accepted = true, .reason = finding(log->arena, ring), .satisfaction = satisfaction};
        log->present_states[ring->feature] = push_state(log, ring, root);
        agent->satisfaction_before = agent->satisfaction_after = 1;
        agent->outcome = "improved";
    }
    agent->satisfaction_before = pk_min(agent->satisfaction_before, satisfaction);
    return agent;
}

void pk_log_removal(pk_selection_log *log, const pk_small_ring *ring, uint32_t heir,
                    bool was_last) {
    pk_agent_record *agent = wake(log, ring);
    const char *action = ring->shape.role == PK_ROLE_HOLE ? "it is filled" : "it is left out";
    if (heir != PK_NO_INDEX)
        action = "its ground goes to the neighbour with the longest common boundary";
    pk_change removal = {
        PK_REMOVE_PART, .part = ring->path, .feature = pk_key_of(&log->working->map, ring->feature),
        .other = pk_key_of(&log->working->map, heir), .track.line = ring->shape.line};
    pk_state_record state = {
        .operation = "eliminate",
        .accepted = true,
        .reason = pk_arena_printf(log->arena, "%s, so %s", finding(log->arena, ring), action),
        .satisfaction =
            BEST_WHEN_ELIMINATED - (BEST_WHEN_ELIMINATED - BEST_WHEN_TOO_SMALL) * share_of(ring),
        .changes = PK_COPY(log->arena, pk_change, &removal, 1),
        .change_count = 1};
    log->present_states[ring->feature] = push_state(log, ring, state);
    agent->satisfaction_after = pk_min(agent->satisfaction_after, state.satisfaction);
    pk_lineage_record *lineage = &log->history->lineage[ring->feature];
    lineage->rule = "size.min_area";
    lineage->parts_removed++;
    if (was_last) {
        agent->outcome = "eliminated";
        lineage->fate = heir == PK_NO_INDEX ? PK_ELIMINATED : PK_MERGED;
        lineage->heir = heir;
    }
}

void pk_log_refusal(pk_selection_log *log, const pk_small_ring *ring, const char *cause) {
    pk_agent_record *agent = wake(log, ring);
    const char *reason =
        pk_arena_printf(log->arena, "%s, but stays because %s", finding(log->arena, ring), cause);
    push_state(log, ring,
               (pk_state_record){.operation = "eliminate", .reason = reason, .satisfaction = NAN});
    agent->satisfaction_after =
        pk_min(agent->satisfaction_after, BEST_WHEN_TOO_SMALL * share_of(ring));
    agent->outcome = "unresolved";
}
