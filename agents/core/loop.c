#include "agents/core/loop.h"

#include "agents/core/recorder.h"
#include "agents/core/trial_audit.h"
#include "operators/site/site.h"
#include "operators/true_source.h"

/* A group may use what the lists of all its features have. */
static pk_choices allowed_choices(const pk_search *search, const pk_view *view) {
    const pk_agent *agent = search->agent;
    pk_choices all = view->limits->operators[agent->class_key];
    if (view->site)
        return all;
    PK_LIST(pk_choice) allowed = {0};
    for (size_t i = 0; i < all.count && all.items[i].operation != agent->until; i++) {
        bool listed = true;
        for (size_t f = 1; listed && f < view->features.count; f++)
            listed = pk_listed(pk_feature_limits(view->working, view->features.items[f])
                                   ->operators[agent->class_key],
                               all.items[i].operation);
        if (listed)
            PK_PUSH(search->arena, allowed, all.items[i]);
    }
    return (pk_choices){allowed.items, allowed.count};
}

void pk_gather_proposals(const pk_search *search, pk_state *state) {
    const pk_agent *agent = search->agent;
    for (size_t c = 0; c < state->constraints.count; c++) {
        const pk_constraint *constraint = state->view.constraint = state->constraints.items[c];
        if (!state->findings[c].violated || !constraint->propose)
            continue;
        if (!state->proposals.arena)
            state->proposals =
                (pk_proposals){.arena = search->arena,
                               .allowed = allowed_choices(search, &state->view),
                               .kind = state->view.kind,
                               .barred_purposes = agent->last_resort ? 0 : PK_CLOSES_BENDS,
                               .bars_collective = agent->crowded};
        state->proposals.rule =
            state->findings[c].rule ? state->findings[c].rule : constraint->rule;
        constraint->propose(&state->view, &state->proposals);
    }
}

void pk_enter_state(pk_search *search, pk_state *state) {
    PK_PUSH(search->arena, search->states, state);
    state->number = (uint32_t)search->states.count;
}

pk_state *pk_state_below(const pk_search *search, pk_state *parent, pk_proposal proposal) {
    pk_state *state = PK_NEW(search->arena, pk_state, 1);
    *state = (pk_state){.parent = parent,
                        .proposal = proposal,
                        .view = parent->view,
                        .constraints = parent->constraints,
                        .satisfaction = NAN};
    state->view.before = &parent->view;
    state->view.changes = (pk_changes){0};
    pk_view_branch(&state->view);
    return state;
}

void pk_reassess(const pk_search *search, pk_state *state) {
    pk_view *trial = &state->view;
    for (size_t i = 0; i < trial->revisions.count; i++)
        if (!trial->revisions.items[i].rule)
            trial->revisions.items[i].rule =
                search->agent->rule ? search->agent->rule : state->proposal.rule;
    if (!state->refusal && !trial->site)
        pk_measure_trial(trial);
    if (!state->refusal && search->agent->kind->with)
        state->refusal = search->agent->kind->with(search->arena, trial);
    state->reason = state->refusal;
    if (state->reason)
        return;
    pk_state_judge(search->arena, state);
    if (!trial->site && !trial->needs_no_audit && (!state->refusal || trial->objections))
        pk_audit_trial(state);
}

pk_state *pk_try(pk_search *search, pk_state *parent, pk_proposal proposal) {
    pk_state *state = pk_state_below(search, parent, proposal);
    pk_view *trial = &state->view;
    pk_choice *choice = &state->proposal.choice;
    if (trial->site) {
        pk_line *lines = pk_present_lines(search->arena, trial->site);
        if (!choice->operation->draw(search->arena, trial->site, &choice->arguments, lines))
            return NULL;
        for (size_t c = 0; c < state->constraints.count; c++)
            if (state->constraints.items[c]->amend)
                state->constraints.items[c]->amend(search->arena, trial->site, lines);
        pk_change_lines(search->arena, trial, lines);
    } else {
        state->refusal = choice->operation->apply(trial, &choice->arguments);
    }
    if (!state->refusal && !trial->changes.count && !trial->dropped.count && !trial->exchange)
        return NULL;
    pk_reassess(search, state);
    pk_enter_state(search, state);
    return state;
}

pk_search pk_run_loop(pk_arena *arena, const pk_scheduler *scheduler, const pk_agent *agent) {
    pk_search search = {.arena = arena, .scheduler = scheduler, .agent = agent};
    bool on_graph = agent->kind->bit == PK_FOR_LINES;
    pk_state *found = PK_NEW(arena, pk_state, 1);
    *found =
        (pk_state){.view = {.kind = agent->kind->bit,
                            .cause = agent->cause,
                            .effort = agent->effort,
                            .remark = agent->remark,
                            .gives_ground = agent->gives_ground,
                            .working = scheduler->working,
                            .features = agent->features,
                            .subject = agent->subject,
                            .objections = agent->objections},
                   .constraints = on_graph ? scheduler->world->constraints : scheduler->constraints,
                   .reason = agent->finding ? agent->finding
                             : agent->cause ? agent->cause->fault
                                            : NULL};
    if (!on_graph)
        found->view.limits = pk_feature_limits(scheduler->working, agent->features.items[0]);
    if (agent->kind->view)
        agent->kind->view(arena, scheduler, agent, &found->view);
    pk_state_judge(arena, found);
    pk_enter_state(&search, found);
    search.end = agent->mode == PK_MODE_MEASURE ? found : agent->kind->strategy(&search);
    return search;
}

const pk_state *pk_wake(pk_scheduler *scheduler, pk_agent agent) {
    if (scheduler->kind != agent.kind)
        scheduler->constraints =
            pk_constraints_of(scheduler->arena, scheduler->working->spec, agent.kind->bit);
    scheduler->kind = agent.kind;
    agent.class_key = agent.kind->operators;
    pk_arena_mark mark = pk_arena_here(scheduler->scratch);
    pk_search search = pk_run_loop(scheduler->scratch, scheduler, &agent);
    if (search.end->parent || (search.states.count > 1 && !agent.wakes_again))
        pk_record_features(scheduler, &search);
    if (search.end->parent)
        return search.end;
    pk_arena_rewind(scheduler->scratch, mark);
    return NULL;
}
