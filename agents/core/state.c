#include "agents/core/state.h"

/* Within a family satisfactions multiply, so that adding a constraint dilutes no other. */
static double weighed(const pk_state *state, const pk_limits *limits) {
    double sum = 0;
    double total = 0;
    for (pk_family family = 0; family < PK_FAMILY_COUNT; family++) {
        double product = 1;
        for (size_t c = 0; c < state->constraints.count; c++)
            if (state->constraints.items[c]->family == family && state->findings[c].applies)
                product *= state->findings[c].satisfaction;
        double importance = family == PK_FAMILY_TOPOLOGY ? 0 : limits->importance[family];
        sum += importance * product;
        total += importance;
    }
    return total > 0 ? sum / total : 1;
}

/* A hard constraint that the source already breaks must not bar the steps toward meeting it. */
static bool vetoes(const pk_state *state, size_t c, const pk_limits *limits) {
    const pk_finding *found = &state->findings[c];
    if (!state->parent || !found->violated)
        return false;
    return state->constraints.items[c]->veto ||
           (limits->hard[state->constraints.items[c]->family] &&
            found->satisfaction < state->parent->findings[c].satisfaction);
}

void pk_state_judge(pk_arena *arena, pk_state *state, const pk_limits *limits, int effort) {
    pk_view view = {&state->site, state->parent ? &state->parent->site : NULL, limits, NULL,
                    effort};
    if (state->parent)
        state->constraints = state->parent->constraints;
    state->findings = PK_ZEROED(arena, pk_finding, state->constraints.count);
    state->satisfaction = NAN;
    bool measured = false;
    for (size_t c = 0; c < state->constraints.count; c++) {
        if (!state->constraints.items[c]->veto && !measured) {
            pk_site_measure(arena, &state->site);
            measured = true;
        }
        pk_arena_mark mark = pk_arena_here(arena);
        view.constraint = state->constraints.items[c];
        state->findings[c] = view.constraint->evaluate(arena, &view);
        pk_arena_rewind(arena, mark);
        if (!state->refusal && vetoes(state, c, limits))
            state->refusal = state->findings[c].reason ? state->findings[c].reason
                                                       : state->constraints.items[c]->fault;
        if (state->refusal && !measured)
            return;
    }
    state->satisfaction = weighed(state, limits);
}

bool pk_state_violates(const pk_state *state, const pk_constraint *constraint) {
    for (size_t c = 0; c < state->constraints.count; c++)
        if (state->constraints.items[c] == constraint)
            return state->findings[c].violated;
    return false;
}

bool pk_state_violates_family(const pk_state *state, pk_family family) {
    for (size_t c = 0; c < state->constraints.count; c++)
        if (state->constraints.items[c]->family == family && state->findings[c].violated)
            return true;
    return false;
}
