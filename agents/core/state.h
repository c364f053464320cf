/* A state of an agent's site, judged by all constraints. */
#ifndef PK_AGENTS_CORE_STATE_H
#define PK_AGENTS_CORE_STATE_H

#include "constraints/registry.h"

typedef struct pk_state {
    struct pk_state *parent; /* NULL for the state that the agent found */
    uint32_t number;         /* in the order tried, from 1 */
    pk_choice choice;        /* that led here */
    pk_site site;
    pk_constraint_list constraints; /* to be set on a state with no parent */
    pk_finding *findings;           /* one for each constraint */
    const char *refusal;            /* why a hard constraint vetoed it, or NULL */
    double satisfaction;            /* NAN if it was vetoed before it could be scored */
    pk_proposals proposals;
    size_t tried; /* of the proposals */
} pk_state;

/* Fills the findings, the refusal and the satisfaction of a state whose site is joined. */
void pk_state_judge(pk_arena *arena, pk_state *state, const pk_limits *limits, int effort);
bool pk_state_violates(const pk_state *state, const pk_constraint *constraint);
bool pk_state_violates_family(const pk_state *state, pk_family family);

#endif
