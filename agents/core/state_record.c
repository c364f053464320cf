#include "agents/core/state_record.h"

/* Written from whole numbers, as printf's decimal mark follows the caller's locale. */
static const char *parameters_json(pk_arena *arena, const pk_choice *choice, double ground_per_mm) {
    const char *json = "";
    const pk_parameter *parameters = choice->operation->parameters;
    for (size_t i = 0; i < PK_MAX_PARAMETERS && parameters[i].name; i++) {
        double value = choice->arguments.values[i];
        if (!(fabs(value) < 1e12))
            continue;
        const char *unit = "";
        if (parameters[i].quantity == PK_QUANTITY_LENGTH) {
            value /= ground_per_mm;
            unit = "_mm";
        } else if (parameters[i].quantity == PK_QUANTITY_AREA) {
            value /= ground_per_mm * ground_per_mm;
            unit = "_mm2";
        } else if (parameters[i].quantity == PK_QUANTITY_SHARE) {
            value *= 100;
            unit = "_percent";
        }
        long long fraction = llround(fabs(value) * 1e4);
        long long whole = fraction / 10000;
        int digits = 4;
        for (fraction %= 10000; digits && fraction % 10 == 0; digits--)
            fraction /= 10;
        json = pk_arena_printf(arena, "%s%s\"%s%s\":%s%lld%s%.*lld", json, *json ? "," : "",
                               parameters[i].name, unit, value < 0 ? "-" : "", whole,
                               digits ? "." : "", digits, fraction);
    }
    return *json || choice->operation->draw ? pk_arena_printf(arena, "{%s}", json) : NULL;
}

static const char *first_fault(const pk_state *state) {
    for (size_t c = 0; c < state->constraints.count; c++)
        if (state->findings[c].violated)
            return state->findings[c].reason ? state->findings[c].reason
                                             : state->constraints.items[c]->fault;
    return NULL;
}

static const char *reason_for(pk_arena *arena, const pk_agent *agent, const pk_state *state,
                              const pk_state *best, bool accepted) {
    if (state->reason)
        return pk_arena_printf(arena, "%s", state->reason);
    const char *fault = first_fault(state);
    if (!state->parent)
        return fault ? pk_arena_printf(arena, "%s", fault) : "all constraints are met";
    if (state->refusal)
        return pk_arena_printf(arena, "refused: %s", state->refusal);
    if (!fault)
        return accepted ? "kept: all constraints are met"
                        : "rolled back: another state was as good";
    const char *verdict = "rolled back for a better state";
    if (accepted)
        verdict = state == best ? "kept as the best state found" : "kept as a step on the way";
    else if (state->satisfaction <= state->parent->satisfaction)
        verdict = "rolled back as no better";
    else if (agent->mode == PK_MODE_FINISH && !best->parent)
        verdict = "rolled back, to be tried again with its neighbours";
    return pk_arena_printf(arena, "%s: %s", verdict, fault);
}

static void add_evaluations(pk_arena *arena, const pk_state *state, pk_state_record *record) {
    pk_evaluation_record *all =
        PK_NEW(arena, pk_evaluation_record, state->constraints.count + state->figures.count);
    for (size_t c = 0; state->findings && c < state->constraints.count; c++) {
        const pk_constraint *constraint = state->constraints.items[c];
        const pk_finding *found = &state->findings[c];
        if (found->applies)
            all[record->evaluation_count++] = (pk_evaluation_record){
                constraint->evaluated_as ? constraint->evaluated_as : constraint->name,
                (float)found->value, (float)found->goal, (float)found->satisfaction};
    }
    for (size_t i = 0; i < state->figures.count; i++)
        all[record->evaluation_count++] = state->figures.items[i];
    record->evaluations = all;
}

pk_change pk_change_copy(pk_arena *arena, pk_change change) {
    change.track = change.kind == PK_RESHAPE ? pk_track_copy(arena, change.track) : change.track;
    change.paths =
        change.path_count ? PK_COPY(arena, pk_path, change.paths, change.path_count) : NULL;
    return change;
}

static bool leads_to(const pk_state *state, const pk_state *best) {
    while (best && best != state)
        best = best->parent;
    return best != NULL;
}

static pk_state_record record_of(pk_arena *arena, const pk_search *search, const pk_state *state) {
    pk_state_record record = {.agent_id = search->agent->agent_id,
                              .accepted = state->parent && leads_to(state, search->end),
                              .satisfaction = state->satisfaction};
    record.reason = reason_for(arena, search->agent, state, search->end, record.accepted);
    add_evaluations(arena, state, &record);
    if (!state->parent)
        return record;
    record.parent_id = state->parent->number;
    record.operation = state->proposal.choice.operation->name;
    record.parameters =
        parameters_json(arena, &state->proposal.choice, state->view.working->spec->ground_per_mm);
    record.change_count = record.accepted ? state->view.changes.count : 0;
    pk_change *changes = PK_NEW(arena, pk_change, record.change_count);
    for (size_t i = 0; i < record.change_count; i++)
        changes[i] = pk_change_copy(arena, state->view.changes.items[i]);
    record.changes = changes;
    return record;
}

pk_search_result pk_search_result_of(pk_arena *arena, const pk_search *search) {
    const pk_state *end = search->end;
    pk_search_result result = {
        .findings = PK_COPY(arena, pk_finding, end->findings, end->constraints.count),
        .satisfaction = end->satisfaction,
        .changed = end->parent != NULL};
    for (size_t i = 0; end->view.site && i < end->view.site->boxes.count; i++)
        PK_PUSH(arena, result.boxes, end->view.site->boxes.items[i]);
    const pk_site *site = result.changed ? end->view.site : NULL;
    const double *areas = site ? pk_site_face_areas(search->arena, site, NULL) : NULL;
    for (size_t f = 0; site && f < site->face_count; f++)
        PK_PUSH(arena, result.gains,
                (pk_area_gain){site->faces[f].ring, site->faces[f].area,
                               areas[f] - site->faces[f].area});
    for (size_t i = 0; i < search->states.count; i++) {
        pk_state_record record = record_of(arena, search, search->states.items[i]);
        PK_PUSH(arena, result.states, record);
    }
    return result;
}
