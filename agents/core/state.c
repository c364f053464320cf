#include "agents/core/state.h"

/* Topology is met in every state that may be kept, so it counts only where it is not. */
double pk_weigh_families(const pk_limits *limits, const double satisfactions[PK_FAMILY_COUNT]) {
    double sum = 0, total = 0;
    for (pk_family family = 0; family < PK_FAMILY_COUNT; family++) {
        bool counts = family != PK_FAMILY_TOPOLOGY || satisfactions[family] < 1;
        sum += counts * limits->importance[family] * satisfactions[family];
        total += counts * limits->importance[family];
    }
    return total > 0 ? sum / total : 1;
}

/* Within a family satisfactions multiply, so that adding a constraint dilutes no other. */
static double score(const pk_state *state) {
    double products[PK_FAMILY_COUNT] = {1, 1, 1, 1, 1};
    for (size_t c = 0; c < state->constraints.count; c++)
        if (state->findings[c].applies)
            products[state->constraints.items[c]->family] *= state->findings[c].satisfaction;
    return pk_weigh_families(state->view.limits, products);
}

/* A hard constraint that the source already breaks must not bar the steps toward meeting it. */
static bool vetoes(const pk_state *state, size_t c) {
    const pk_constraint *constraint = state->constraints.items[c];
    if (!state->parent || !state->findings[c].violated)
        return false;
    const pk_finding *before = &state->parent->findings[c];
    return constraint->veto || state->findings[c].binds ||
           (state->view.limits->hard[constraint->family] &&
            state->findings[c].satisfaction < (before->applies ? before->satisfaction : 1));
}

void pk_state_judge(pk_arena *arena, pk_state *state) {
    pk_view *view = &state->view;
    state->findings = PK_ZEROED(arena, pk_finding, state->constraints.count);
    state->satisfaction = NAN;
    bool measured = false;
    for (size_t c = 0; c < state->constraints.count; c++) {
        view->constraint = state->constraints.items[c];
        if (!view->constraint->veto && !measured && view->site)
            pk_site_measure(arena, view->site);
        measured |= !view->constraint->veto;
        pk_arena_mark mark = pk_arena_here(arena);
        const pk_finding *found = &state->findings[c];
        state->findings[c] = view->constraint->evaluate(arena, view);
        /* What was at fault is gone, so the constraint is met. */
        if (!found->applies && !view->site && state->parent && state->parent->findings[c].violated)
            state->findings[c] =
                (pk_finding){true, false, NAN, state->parent->findings[c].goal, .satisfaction = 1};
        if (!found->reason)
            pk_arena_rewind(arena, mark);
        if (!state->refusal && vetoes(state, c))
            state->refusal = found->reason ? found->reason : view->constraint->fault;
        if (state->refusal && !measured)
            return;
    }
    state->satisfaction = view->kind == PK_FOR_DRAWING ? NAN : score(state);
}

bool pk_state_violates(const pk_state *state, const pk_constraint *constraint) {
    for (size_t c = 0; c < state->constraints.count; c++)
        if (state->constraints.items[c] == constraint)
            return state->findings[c].violated;
    return false;
}
