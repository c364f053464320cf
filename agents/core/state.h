/* A state of an agent, judged by all its constraints. */
#pragma once

#include "agents/core/agent.h"

typedef struct pk_state {
    struct pk_state *parent; /* NULL for the state that the agent found */
    uint32_t number;         /* in the order tried, from 1 */
    pk_proposal proposal;    /* that led here */
    pk_view view;
    pk_constraint_list constraints;
    pk_finding *findings; /* one for each constraint */
    const char *refusal;  /* why it may not be kept, or NULL */
    const char *reason;   /* for the history, if its strategy or operator has put it in words */
    double satisfaction;  /* NAN if it was refused before it could be scored */
    PK_LIST(pk_evaluation_record) figures; /* that its strategy adds */
    pk_proposals proposals;
    size_t tried; /* of the proposals */
} pk_state;

typedef PK_LIST(pk_state *) pk_state_list;

/* Fills the findings, the refusal and the satisfaction. */
void pk_state_judge(pk_arena *arena, pk_state *state);

/* The mean of the families' satisfactions, weighed by their importance. */
double pk_weigh_families(const pk_limits *limits, const double satisfactions[PK_FAMILY_COUNT]);

bool pk_state_violates(const pk_state *state, const pk_constraint *constraint);
