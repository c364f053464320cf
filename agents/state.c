#include "agents/state.h"

size_t pk_constraint_count(void) {
    size_t count = 0;
    while (pk_constraints[count])
        count++;
    return count;
}

/* Within a family satisfactions multiply, so that adding a constraint dilutes no other. */
static double weighed(const pk_state *state, const pk_limits *limits) {
    double sum = 0;
    double total = 0;
    for (pk_family family = 0; family < PK_FAMILY_COUNT; family++) {
        double product = 1;
        for (size_t c = 0; pk_constraints[c]; c++)
            if (pk_constraints[c]->family == family && state->findings[c].applies)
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
    return pk_constraints[c]->veto ||
           (limits->hard[pk_constraints[c]->family] &&
            found->satisfaction < state->parent->findings[c].satisfaction);
}

void pk_state_judge(pk_arena *arena, pk_state *state, const pk_limits *limits, int effort) {
    pk_scene scene = {&state->site, state->parent ? &state->parent->site : NULL, limits, effort};
    state->findings = PK_ZEROED(arena, pk_finding, pk_constraint_count());
    state->satisfaction = NAN;
    bool measured = false;
    for (size_t c = 0; pk_constraints[c]; c++) {
        if (!pk_constraints[c]->veto && !measured) {
            pk_site_measure(arena, &state->site);
            measured = true;
        }
        pk_arena_mark mark = pk_arena_here(arena);
        state->findings[c] = pk_constraints[c]->evaluate(arena, &scene);
        pk_arena_rewind(arena, mark);
        if (!state->refusal && vetoes(state, c, limits))
            state->refusal =
                state->findings[c].reason ? state->findings[c].reason : pk_constraints[c]->fault;
        if (state->refusal && !measured)
            return;
    }
    state->satisfaction = weighed(state, limits);
}

bool pk_state_violates(const pk_state *state, const pk_constraint *constraint) {
    for (size_t c = 0; pk_constraints[c]; c++)
        if (pk_constraints[c] == constraint)
            return state->findings[c].violated;
    return false;
}

bool pk_state_violates_family(const pk_state *state, pk_family family) {
    for (size_t c = 0; pk_constraints[c]; c++)
        if (pk_constraints[c]->family == family && state->findings[c].violated)
            return true;
    return false;
}
