/* The ways in which an agent explores its states. */
#include "agents/core/loop.h"

/* A gain smaller than this is rounding, not worth a change to the map. */
static const double LEAST_GAIN = 1e-5;
enum { MOST_STRANDS_GIVEN_UP = 24 };

static bool is_clogged(const pk_state *state) {
    return pk_state_violates(state, &PK_POCKETS) || pk_state_violates(state, &PK_SEPARATION);
}

static bool improves(const pk_state *state) {
    return !state->refusal &&
           (!state->parent || state->satisfaction > state->parent->satisfaction + LEAST_GAIN);
}

/* The state again, but with the strand that a veto objects to left as it was. NULL if there is no
 * such veto, or nothing would remain. */
static pk_state *salvaged(const pk_search *s, const pk_state *refused) {
    size_t c = 0;
    while (c < refused->constraints.count &&
           !((refused->constraints.items[c]->veto || refused->findings[c].binds) &&
             refused->findings[c].violated))
        c++;
    if (c == refused->constraints.count)
        return NULL;
    pk_state *rest = pk_state_below(s, refused->parent, refused->proposal);
    for (size_t i = 0; i < refused->view.changes.count; i++)
        if (refused->view.changes.items[i].part != refused->findings[c].strand)
            PK_PUSH(s->arena, rest->view.changes, refused->view.changes.items[i]);
    return rest->view.changes.count ? rest : NULL;
}

/* In a crowd, one line's misstep should not undo the work on all the others. */
static pk_state *salvage(pk_search *s, pk_state *state) {
    for (size_t k = 0; state && state->refusal && k < MOST_STRANDS_GIVEN_UP; k++)
        if ((state = salvaged(s, state)))
            pk_reassess(s, state);
    if (!state || state->refusal)
        return NULL;
    pk_enter_state(s, state);
    return state;
}

static bool may_end_on(const pk_search *s, const pk_state *state) {
    return improves(state) && (s->agent->mode != PK_MODE_FINISH ||
                               (!is_clogged(state) && !pk_state_violates(state, &PK_LOSS)));
}

static pk_state *best_state(const pk_search *s) {
    pk_state *best = s->states.items[0];
    for (size_t i = 1; i < s->states.count; i++)
        if (may_end_on(s, s->states.items[i]) &&
            s->states.items[i]->satisfaction > best->satisfaction)
            best = s->states.items[i];
    return best;
}

/* A ring's size and area are the sum of many agents' work, so no one agent searches on for them. */
static bool is_content(const pk_state *state) {
    for (size_t c = 0; c < state->constraints.count; c++) {
        const pk_constraint *constraint = state->constraints.items[c];
        if (state->findings[c].violated && !constraint->of_rings)
            return false;
    }
    return true;
}

/* Every operator gets its turn on the line as it was found before half measures are built on,
 * since each of those blurs the source a little more. */
static pk_state *state_to_expand(const pk_search *s) {
    pk_state *root = s->states.items[0];
    pk_state *best = best_state(s);
    if (best != root && is_content(best) && best->tried == best->proposals.list.count)
        return NULL;
    if (is_clogged(best) && root->tried < root->proposals.list.count)
        return root;
    pk_state *next = NULL;
    for (size_t i = 0; i < s->states.count; i++) {
        pk_state *state = s->states.items[i];
        if (state->tried < state->proposals.list.count &&
            (!next || state->satisfaction > next->satisfaction))
            next = state;
    }
    return next;
}

/* An operator that has just had its way with a line has little to add with the same settings. */
static bool repeats(const pk_state *state, const pk_choice *choice) {
    if (!state->parent || state->proposal.choice.operation != choice->operation)
        return false;
    for (size_t i = 0; i < PK_MAX_PARAMETERS; i++)
        if (!isnan(choice->arguments.values[i]) &&
            choice->arguments.values[i] != state->proposal.choice.arguments.values[i])
            return false;
    return true;
}

pk_state *pk_best_first(pk_search *s) {
    pk_gather_proposals(s, s->states.items[0]);
    for (pk_state *parent; s->states.count <= s->scheduler->working->spec->max_states &&
                           (parent = state_to_expand(s));) {
        pk_proposal next = parent->proposals.list.items[parent->tried++];
        pk_state *state = repeats(parent, &next.choice) ? NULL : pk_try(s, parent, next);
        if (state && state->refusal && next.choice.operation->collective)
            state = salvage(s, state);
        if (state && improves(state))
            pk_gather_proposals(s, state);
    }
    return best_state(s);
}

static bool needs_mending(const pk_state *state) {
    for (size_t c = 0; c < state->constraints.count; c++)
        if (state->findings[c].violated && state->constraints.items[c]->propose)
            return true;
    return false;
}

/* The best of the variants of a state's next operator; NULL if none may be kept. */
static pk_state *try_next_operator(pk_search *s, pk_state *parent, size_t most_states) {
    const pk_proposal *all = parent->proposals.list.items, *first = &all[parent->tried];
    pk_state *best = NULL;
    while (parent->tried < parent->proposals.list.count && all[parent->tried].rank == first->rank &&
           s->states.count < most_states) {
        pk_proposal next = all[parent->tried++];
        pk_state *state = repeats(parent, &next.choice) ? NULL : pk_try(s, parent, next);
        if (state && !state->refusal && (!best || state->satisfaction > best->satisfaction))
            best = state;
    }
    return best;
}

pk_state *pk_depth_first(pk_search *s) {
    pk_state *root = s->states.items[0], *state = root, *best = root;
    size_t most_states = s->scheduler->working->spec->max_states;
    pk_gather_proposals(s, root);
    while (needs_mending(state) && s->states.count < most_states) {
        if (state->tried == state->proposals.list.count) {
            if (state == root)
                break;
            state = state->parent;
            continue;
        }
        pk_state *next = try_next_operator(s, state, most_states);
        if (next)
            pk_gather_proposals(s, state = next);
    }
    if (needs_mending(state) && root->tried < root->proposals.list.count)
        pk_try(s, root, root->proposals.list.items[root->proposals.list.count - 1]);
    for (size_t i = 1; i < s->states.count; i++)
        if (!s->states.items[i]->refusal &&
            s->states.items[i]->satisfaction > best->satisfaction + LEAST_GAIN)
            best = s->states.items[i];
    return best;
}

static void propose_or_order(pk_search *s, pk_state *found) {
    const pk_agent *agent = s->agent;
    if (agent->order)
        PK_PUSH(s->arena, found->proposals.list,
                (pk_proposal){*agent->order, 0, agent->cause ? agent->cause->rule : NULL});
    else
        pk_gather_proposals(s, found);
}

pk_state *pk_best_allowed(pk_search *s) {
    pk_state *found = s->states.items[0], *best = found;
    propose_or_order(s, found);
    while (found->tried < found->proposals.list.count) {
        pk_state *state = pk_try(s, found, found->proposals.list.items[found->tried++]);
        if (state && improves(state) && state->satisfaction > best->satisfaction + LEAST_GAIN)
            best = state;
    }
    best->reason = best->parent ? best->view.remark : best->reason;
    return best;
}

pk_state *pk_first_allowed(pk_search *s) {
    pk_state *found = s->states.items[0];
    propose_or_order(s, found);
    while (found->tried < found->proposals.list.count) {
        pk_state *state = pk_try(s, found, found->proposals.list.items[found->tried++]);
        if (state && !state->refusal) {
            state->reason = state->view.remark ? state->view.remark : "kept: the rules order it";
            return state;
        }
    }
    return found;
}
