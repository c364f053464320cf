#include "agents/core/working_map.h"

#include <assert.h>
#include <string.h>

#include "geometry/geos/removal.h"

/* Marks the place of a group in the draft's own list, until it has an id. */
static const uint32_t PENDING = UINT32_C(1) << 31;

static void enrol(pk_draft *draft, uint32_t feature, uint32_t origin) {
    draft->history->lineage[feature] =
        (pk_lineage_record){.fate = "kept", .heir = PK_NO_INDEX, .origin = origin};
    PK_PUSH(draft->arena, draft->history->agents,
            (pk_agent_record){.kind = "feature",
                              .outcome = "unchanged",
                              .satisfaction_before = 1,
                              .satisfaction_after = 1,
                              .features = PK_COPY(draft->arena, uint32_t, &feature, 1),
                              .feature_count = 1,
                              .arc = PK_NO_INDEX});
}

pk_draft pk_draft_open(pk_arena *arena, pk_arena *scratch, const pk_dataset *source,
                       const pk_spec *spec, const pk_engine_options *options, pk_history *history) {
    pk_draft draft = {.arena = arena,
                      .scratch = scratch,
                      .spec = spec,
                      .options = options,
                      .source = source,
                      .map = pk_dataset_fork(arena, source),
                      .history = history,
                      .capacity = source->feature_count,
                      .last_fids = PK_ZEROED(arena, int64_t, source->layer_count)};
    if (options->last_fids)
        memcpy(draft.last_fids, options->last_fids, source->layer_count * sizeof(int64_t));
    history->lineage = PK_NEW(arena, pk_lineage_record, source->feature_count);
    for (uint32_t f = 0; f < source->feature_count; f++) {
        int64_t *last = &draft.last_fids[source->features[f].layer];
        *last = source->features[f].fid > *last ? source->features[f].fid : *last;
        enrol(&draft, f, PK_NO_INDEX);
    }
    return draft;
}

void pk_draft_close(pk_draft *draft) {
    pk_history *history = draft->history;
    uint32_t first_id = (uint32_t)history->agents.count + 1;
    for (size_t g = 0; g < draft->groups.count; g++)
        PK_PUSH(draft->arena, history->agents, draft->groups.items[g]);
    for (size_t s = draft->first_open_state; s < history->states.count; s++) {
        uint32_t *id = &history->states.items[s].agent_id;
        *id = *id & PENDING ? first_id + (*id & ~PENDING) : *id;
    }
    draft->groups.count = 0;
    draft->first_open_state = history->states.count;
}

static pk_agent_record *agent_of(const pk_agent_turn *turn) {
    return turn->agent_id & PENDING ? &turn->draft->groups.items[turn->agent_id & ~PENDING]
                                    : &turn->draft->history->agents.items[turn->agent_id - 1];
}

static uint32_t push_state(const pk_agent_turn *turn, pk_action action, bool accepted) {
    pk_draft *draft = turn->draft;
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
        state.evaluations = PK_COPY(draft->arena, pk_evaluation_record, &found, 1);
        state.evaluation_count = 1;
    }
    PK_PUSH(draft->arena, draft->history->states, state);
    return (uint32_t)draft->history->states.count;
}

static pk_agent_turn wake(pk_draft *draft, uint32_t agent_id, pk_complaint complaint) {
    pk_agent_turn turn = {draft, complaint, agent_id, 0};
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

pk_agent_turn pk_wake_feature(pk_draft *draft, uint32_t feature, pk_complaint complaint) {
    return wake(draft, feature + 1, complaint);
}

pk_agent_turn pk_wake_group(pk_draft *draft, const char *class_name, const uint32_t *features,
                            size_t count, pk_complaint complaint) {
    PK_PUSH(draft->arena, draft->groups,
            (pk_agent_record){.kind = "group",
                              .class_name = class_name,
                              .satisfaction_before = 1,
                              .features = PK_COPY(draft->arena, uint32_t, features, count),
                              .feature_count = count,
                              .arc = PK_NO_INDEX});
    return wake(draft, PENDING | (uint32_t)(draft->groups.count - 1), complaint);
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
    pk_draft *draft = turn->draft;
    assert(draft->history->states.items[turn->state_id - 1].operation);
    pk_feature *feature = &draft->map.features[revision.feature];
    /* Two copies, since removals change the map's in place. */
    feature->paths = PK_COPY(draft->arena, pk_path, paths, revision.path_count);
    feature->path_count = revision.path_count;
    revision.paths = PK_COPY(draft->arena, pk_path, paths, revision.path_count);
    revision.state_id = turn->state_id;
    revision.after_edits = draft->before_edits != NULL;
    PK_PUSH(draft->arena, draft->history->revisions, revision);
    draft->history->lineage[revision.feature].rule = turn->complaint.rule;
    if (turn->agent_id != revision.feature + 1)
        draft->history->agents.items[revision.feature].outcome = "satisfied";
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
    pk_history *history = turn->draft->history;
    revise(turn, (pk_revision){.feature = feature, .change = fate, .other = heir}, NULL);
    history->lineage[feature].fate = fate;
    history->lineage[feature].heir = heir;
    history->agents.items[feature].outcome = "eliminated";
}

static void make_room(pk_draft *draft) {
    size_t count = draft->map.feature_count;
    if (count < draft->capacity)
        return;
    draft->capacity = count + count / 4 + 16;
    draft->map.features = memcpy(PK_NEW(draft->arena, pk_feature, draft->capacity),
                                 draft->map.features, count * sizeof(pk_feature));
    draft->history->lineage = memcpy(PK_NEW(draft->arena, pk_lineage_record, draft->capacity),
                                     draft->history->lineage, count * sizeof(pk_lineage_record));
}

uint32_t pk_turn_add(pk_agent_turn *turn, uint32_t layer, uint32_t origin, const pk_path *paths,
                     size_t path_count) {
    pk_draft *draft = turn->draft;
    assert(!draft->before_edits && path_count > 0);
    make_room(draft);
    uint32_t usual_rule = draft->options->layer_rules ? draft->options->layer_rules[layer] : 0;
    const pk_feature *parent = &draft->map.features[origin];
    uint32_t feature = (uint32_t)draft->map.feature_count++;
    draft->map.features[feature] =
        (pk_feature){.fid = ++draft->last_fids[layer],
                     .layer = layer,
                     .rule = parent->layer == layer ? parent->rule : usual_rule};
    enrol(draft, feature, pk_draft_original(draft, origin));
    revise(turn,
           (pk_revision){.feature = feature,
                         .change = "added",
                         .other = pk_draft_original(draft, origin),
                         .path_count = path_count},
           paths);
    return feature;
}

uint32_t pk_draft_original(const pk_draft *draft, uint32_t feature) {
    return feature < draft->source->feature_count ? feature
                                                  : draft->history->lineage[feature].origin;
}
