#include "agents/core/working_map.h"

#include <assert.h>
#include <string.h>

#include "geometry/geos/removal.h"

/* Marks the place of a group in the working map's own list, until it has an id. */
static const uint32_t PENDING = UINT32_C(1) << 31;

static void enrol(pk_working_map *working, uint32_t feature, uint32_t origin) {
    working->history->lineage[feature] =
        (pk_lineage_record){.fate = "kept", .heir = PK_NO_INDEX, .origin = origin};
    PK_PUSH(working->arena, working->history->agents,
            (pk_agent_record){.kind = "feature",
                              .outcome = "unchanged",
                              .satisfaction_before = 1,
                              .satisfaction_after = 1,
                              .features = PK_COPY(working->arena, uint32_t, &feature, 1),
                              .feature_count = 1,
                              .arc = PK_NO_INDEX});
}

pk_working_map pk_working_open(pk_arena *arena, pk_arena *scratch, const pk_dataset *source,
                               const pk_spec *spec, const pk_run_options *options,
                               pk_history *history) {
    pk_working_map working = {.arena = arena,
                              .scratch = scratch,
                              .spec = spec,
                              .options = options,
                              .source = source,
                              .map = pk_dataset_fork(arena, source),
                              .history = history,
                              .capacity = source->feature_count,
                              .last_fids = PK_ZEROED(arena, int64_t, source->layer_count)};
    if (options->last_fids)
        memcpy(working.last_fids, options->last_fids, source->layer_count * sizeof(int64_t));
    history->lineage = PK_NEW(arena, pk_lineage_record, source->feature_count);
    for (uint32_t f = 0; f < source->feature_count; f++) {
        int64_t *last = &working.last_fids[source->features[f].layer];
        *last = source->features[f].fid > *last ? source->features[f].fid : *last;
        enrol(&working, f, PK_NO_INDEX);
    }
    return working;
}

void pk_working_close(pk_working_map *working) {
    pk_history *history = working->history;
    uint32_t first_id = (uint32_t)history->agents.count + 1;
    for (size_t g = 0; g < working->groups.count; g++)
        PK_PUSH(working->arena, history->agents, working->groups.items[g]);
    for (size_t s = working->first_open_state; s < history->states.count; s++) {
        uint32_t *id = &history->states.items[s].agent_id;
        *id = *id & PENDING ? first_id + (*id & ~PENDING) : *id;
    }
    working->groups.count = 0;
    working->first_open_state = history->states.count;
}

static pk_agent_record *agent_of(const pk_agent_turn *turn) {
    return turn->agent_id & PENDING ? &turn->working->groups.items[turn->agent_id & ~PENDING]
                                    : &turn->working->history->agents.items[turn->agent_id - 1];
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
    pk_agent_turn turn = {working, complaint, agent_id, 0};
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
    return wake(working, feature + 1, complaint);
}

pk_agent_turn pk_wake_group(pk_working_map *working, const char *class_name,
                            const uint32_t *features, size_t count, pk_complaint complaint) {
    PK_PUSH(working->arena, working->groups,
            (pk_agent_record){.kind = "group",
                              .class_name = class_name,
                              .satisfaction_before = 1,
                              .features = PK_COPY(working->arena, uint32_t, features, count),
                              .feature_count = count,
                              .arc = PK_NO_INDEX});
    return wake(working, PENDING | (uint32_t)(working->groups.count - 1), complaint);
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

static void revise(pk_agent_turn *turn, pk_revision revision, const pk_path *paths) {
    pk_working_map *working = turn->working;
    assert(working->history->states.items[turn->state_id - 1].operation);
    pk_feature *feature = &working->map.features[revision.feature];
    /* Two copies, since removals change the map's in place. */
    feature->paths = PK_COPY(working->arena, pk_path, paths, revision.path_count);
    feature->path_count = revision.path_count;
    revision.paths = PK_COPY(working->arena, pk_path, paths, revision.path_count);
    revision.state_id = turn->state_id;
    revision.after_edits = working->before_edits != NULL;
    PK_PUSH(working->arena, working->history->revisions, revision);
    working->history->lineage[revision.feature].rule = turn->complaint.rule;
    if (turn->agent_id != revision.feature + 1)
        working->history->agents.items[revision.feature].outcome = "satisfied";
}

void pk_turn_redraw(pk_agent_turn *turn, uint32_t feature, const pk_path *paths,
                    size_t path_count) {
    assert(path_count > 0);
    revise(turn,
           (pk_revision){.feature = feature,
                         .change = "redrawn",
                         .other = PK_NO_INDEX,
                         .path_count = path_count},
           paths);
}

void pk_turn_retire(pk_agent_turn *turn, uint32_t feature, const char *fate, uint32_t heir) {
    pk_history *history = turn->working->history;
    revise(turn, (pk_revision){.feature = feature, .change = fate, .other = heir}, NULL);
    history->lineage[feature].fate = fate;
    history->lineage[feature].heir = heir;
    history->agents.items[feature].outcome = "eliminated";
}

static void make_room(pk_working_map *working) {
    size_t count = working->map.feature_count;
    if (count < working->capacity)
        return;
    working->capacity = count + count / 4 + 16;
    working->map.features = memcpy(PK_NEW(working->arena, pk_feature, working->capacity),
                                   working->map.features, count * sizeof(pk_feature));
    working->history->lineage =
        memcpy(PK_NEW(working->arena, pk_lineage_record, working->capacity),
               working->history->lineage, count * sizeof(pk_lineage_record));
}

uint32_t pk_turn_add(pk_agent_turn *turn, uint32_t layer, uint32_t origin, const pk_path *paths,
                     size_t path_count) {
    pk_working_map *working = turn->working;
    assert(!working->before_edits && path_count > 0);
    make_room(working);
    uint32_t usual_rule = working->options->layer_rules ? working->options->layer_rules[layer] : 0;
    const pk_feature *parent = &working->map.features[origin];
    uint32_t feature = (uint32_t)working->map.feature_count++;
    working->map.features[feature] =
        (pk_feature){.fid = ++working->last_fids[layer],
                     .layer = layer,
                     .rule = parent->layer == layer ? parent->rule : usual_rule};
    enrol(working, feature, pk_original_of(working, origin));
    revise(turn,
           (pk_revision){.feature = feature,
                         .change = "added",
                         .other = pk_original_of(working, origin),
                         .path_count = path_count},
           paths);
    return feature;
}

uint32_t pk_original_of(const pk_working_map *working, uint32_t feature) {
    return feature < working->source->feature_count ? feature
                                                    : working->history->lineage[feature].origin;
}
