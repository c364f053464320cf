/* What an agent is, and a kind of agent. docs/architecture.md tells how to add one. */
#pragma once

#include "constraints/registry.h"
#include "geometry/graph/map.h"

/* A stretch that an agent may change. On a closed arc its stations may lie in any turn; on an open
 * one they may pass the ends. */
typedef struct pk_reach {
    pk_stretch stretch;
    double judged_from, judged_to;
} pk_reach;

typedef enum pk_mode {
    PK_MODE_IMPROVE, /* keep the best state found */
    PK_MODE_FINISH, /* keep a result only if it is legible and loses nothing; a group comes later */
    PK_MODE_MEASURE, /* evaluate against the source itself, to the letter, and change nothing */
} pk_mode;

typedef struct pk_agent_kind pk_agent_kind;
typedef struct pk_scheduler pk_scheduler;
typedef struct pk_search pk_search;

/* One waking of an agent. */
typedef struct pk_agent {
    const pk_agent_kind *kind;
    uint32_t agent_id;      /* 0 until one of whole features has something to record */
    pk_class class_key;     /* whose list of operators it uses */
    const pk_choice *order; /* what it is to do, in place of what its constraints propose */
    void *subject;          /* what its kind knows of it */

    /* On the graph. */
    pk_mode mode;
    const pk_reach *reaches;
    size_t reach_count;
    int effort;
    bool crowded;     /* collective operators are left to a later round */
    bool legible;     /* a survey found no pocket or clash there, so it looks only after a change */
    bool last_resort; /* it may give up a bend */

    /* Of whole features. Text must last until it has been woken. */
    pk_index_list features;
    size_t class_index;         /* among its kind's classes */
    const pk_operator *until;   /* it uses only the operators that are listed before this one */
    const pk_constraint *cause; /* of its order */
    const char *finding, *rule; /* if they are not its constraint's */
    const char *remark;         /* why its features may be left out */
    pk_box_list *objections;    /* as in pk_view; it grows in the scheduler's arena */
    bool gives_ground;          /* as in pk_view */
    bool wakes_again;           /* so a search that changes nothing is not recorded yet */
} pk_agent;

typedef PK_LIST(pk_agent) pk_agent_list;

typedef struct pk_agent_class {
    const char *name;  /* as the history has it */
    const char *title; /* for `explain`; may be NULL */
} pk_agent_class;

/* Explores the states of a search, and returns the one to end on. */
typedef struct pk_state *pk_strategy(pk_search *search);

struct pk_agent_kind {
    pk_kind bit;
    pk_class operators;        /* the list that its agents use, if they are of whole features */
    pk_agent_class classes[4]; /* of its groups */
    bool is_group;             /* even with one feature; else that feature's own agent acts */
    /* Finds the agents and wakes them, in an order that follows from the geometry. The second is
     * called for each layer. Neither is set if another kind wakes them. */
    void (*find)(pk_scheduler *scheduler);
    void (*find_in_layer)(pk_scheduler *scheduler, uint32_t layer);
    /* Both may be NULL. `view` adds the agent's surroundings. `with` completes a trial that has its
     * changes, and returns why they cannot be made, or NULL. */
    void (*view)(pk_arena *arena, const pk_scheduler *scheduler, const pk_agent *agent,
                 pk_view *view);
    const char *(*with)(pk_arena *arena, pk_view *trial);
    pk_strategy *strategy;
};

/* A list of one feature, for the length of the enclosing block. */
#define PK_ONE_FEATURE(feature) ((pk_index_list){(uint32_t[]){feature}, 1, 1})
