#include "agents/core/state_record.h"

#include <string.h>

#include "agents/core/abridgement.h"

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
    return pk_arena_printf(arena, "{%s}", json);
}

static const char *first_fault(const pk_state *state) {
    for (size_t c = 0; c < state->constraints.count; c++)
        if (state->findings[c].violated)
            return state->constraints.items[c]->fault;
    return NULL;
}

static const char *reason_for(pk_arena *arena, const pk_task *task, const pk_state *state,
                              const pk_state *best, bool accepted) {
    const char *fault = first_fault(state);
    if (!state->parent)
        return fault ? fault : "all constraints are met";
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
    else if (task->mode == PK_MODE_FINISH && !best->parent)
        verdict = "rolled back, to be tried again with its neighbours";
    return pk_arena_printf(arena, "%s: %s", verdict, fault);
}

static void add_evaluations(pk_arena *arena, const pk_state *state, pk_state_record *record) {
    pk_evaluation_record *evaluations =
        PK_NEW(arena, pk_evaluation_record, state->constraints.count);
    for (size_t c = 0; c < state->constraints.count; c++) {
        const pk_finding *found = &state->findings[c];
        if (found->applies)
            evaluations[record->evaluation_count++] =
                (pk_evaluation_record){state->constraints.items[c]->name, (float)found->value,
                                       (float)found->goal, (float)found->satisfaction};
    }
    record->evaluations = evaluations;
}

static void add_edits(pk_arena *arena, const pk_placed_site *placed, const pk_state *state,
                      pk_state_record *record) {
    pk_change *changes = PK_NEW(arena, pk_change, state->site.strand_count);
    for (size_t s = 0; s < state->site.strand_count; s++) {
        pk_track track = state->site.strands[s].track;
        if (track.line.points != state->parent->site.strands[s].track.line.points)
            changes[record->change_count++] =
                (pk_change){.arc = placed->arcs[s], .track = pk_track_copy(arena, track)};
    }
    record->changes = changes;
}

static bool leads_to(const pk_state *state, const pk_state *best) {
    while (best && best != state)
        best = best->parent;
    return best != NULL;
}

pk_search_result pk_search_result_of(pk_arena *arena, const pk_task *task,
                                     const pk_placed_site *placed, pk_state_list states,
                                     const pk_state *best) {
    pk_search_result report = {
        .findings = PK_COPY(arena, pk_finding, best->findings, best->constraints.count),
        .satisfaction = best->satisfaction,
        .changed = best->parent != NULL,
        .left_work = pk_state_violates_family(best, PK_FAMILY_LEGIBILITY),
        .boxes = PK_COPY(arena, pk_box, placed->boxes.items, placed->boxes.count),
        .box_count = placed->boxes.count};
    for (size_t i = 0; i < states.count; i++) {
        const pk_state *state = states.items[i];
        pk_state_record record = {.agent_id = task->agent_id,
                                  .accepted = state->parent && leads_to(state, best),
                                  .satisfaction = state->satisfaction};
        record.reason = reason_for(arena, task, state, best, record.accepted);
        add_evaluations(arena, state, &record);
        if (state->parent) {
            record.parent_id = state->parent->number;
            record.operation = state->choice.operation->name;
            record.parameters = parameters_json(arena, &state->choice, placed->site.ground_per_mm);
        }
        if (record.accepted)
            add_edits(arena, placed, state, &record);
        PK_PUSH(arena, report.states, record);
    }
    return report;
}

/* The id that a report's state gets, if the report's states follow `before` others. */
static uint32_t id_in(const pk_history *history, const pk_search_result *report, uint32_t before,
                      uint32_t number) {
    if (history->detail == PK_HISTORY_FULL)
        return before + number;
    for (size_t i = 0; i < number; i++)
        before += pk_history_keeps(history, &report->states.items[i]);
    return before;
}

/* All that an account of a state needs: its faults, and how far it moved the line. */
static bool is_telling(pk_evaluation_record evaluation) {
    return evaluation.satisfaction < 1 ||
           (evaluation.value > 0 && strcmp(evaluation.constraint, "shift") == 0);
}

static void copy_evaluations(pk_arena *arena, pk_history_detail detail, pk_state_record *record) {
    const pk_evaluation_record *all = record->evaluations;
    size_t count = 0;
    for (size_t i = 0; i < record->evaluation_count; i++)
        count += detail == PK_HISTORY_FULL || is_telling(all[i]);
    pk_evaluation_record *kept = PK_NEW(arena, pk_evaluation_record, count);
    for (size_t i = 0, k = 0; k < count; i++)
        if (detail == PK_HISTORY_FULL || is_telling(all[i]))
            kept[k++] = all[i];
    record->evaluations = kept;
    record->evaluation_count = count;
}

void pk_history_add_states(pk_arena *arena, pk_history *history, const pk_search_result *report) {
    bool was_in_vain = report->states.count > 1 && !report->changed;
    if (was_in_vain && history->detail != PK_HISTORY_FULL)
        return;
    uint32_t before = (uint32_t)history->states.count;
    for (size_t i = 0; i < report->states.count; i++) {
        pk_state_record record = report->states.items[i];
        if (!pk_history_keeps(history, &record))
            continue;
        copy_evaluations(arena, history->detail, &record);
        if (record.parent_id) {
            record.parent_id = id_in(history, report, before, record.parent_id);
            record.parameters = pk_arena_printf(arena, "%s", record.parameters);
            record.reason = pk_arena_printf(arena, "%s", record.reason);
        }
        pk_change *changes = PK_NEW(arena, pk_change, record.change_count);
        for (size_t e = 0; e < record.change_count; e++)
            changes[e] = (pk_change){.arc = record.changes[e].arc,
                                     .track = pk_track_copy(arena, record.changes[e].track)};
        record.changes = changes;
        PK_PUSH(arena, history->states, record);
    }
}
