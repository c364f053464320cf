/* One waking of an agent: where it may work, and how. */
#ifndef PK_AGENTS_CORE_TASK_H
#define PK_AGENTS_CORE_TASK_H

#include "constraints/constraint.h"
#include "geometry/graph/map.h"
#include "model/history.h"

/* A stretch that the agent may change. On a closed arc its stations may lie in any turn; on an open
 * one they may pass the ends. */
typedef struct pk_reach {
    pk_stretch stretch;
    double judged_from, judged_to;
} pk_reach;

typedef enum pk_mode {
    PK_MODE_MEASURE, /* evaluate against the source itself, to the letter, and change nothing */
    PK_MODE_FINISH, /* keep a result only if it is legible and loses nothing; a group comes later */
    PK_MODE_IMPROVE, /* keep the best state found */
} pk_mode;

struct pk_world;

typedef struct pk_task {
    uint32_t agent_id;
    pk_class class_key; /* whose operators it may use */
    pk_mode mode;
    const pk_reach *reaches;
    size_t reach_count;
    int effort;
    bool crowded; /* collective operators are left to a later round */
    bool legible; /* a survey has found no pocket or clash there, so the agent looks only after a
                     change */
    bool last_resort; /* it may give up a bend */
    /* What the agent does in place of pk_search, or NULL; and what the rules prescribe for it. */
    struct pk_search_result (*act)(pk_arena *scratch, pk_arena *outbox,
                                   const struct pk_world *world, const struct pk_task *task);
    const pk_choice *order;
    const pk_sweep_rules *sweep;
} pk_task;

/* What came of a task. A state's parent_id counts within `states`. */
typedef struct pk_search_result {
    PK_LIST(pk_state_record) states; /* the first is the state that the agent found */
    pk_finding *findings;            /* of the state that it ends on, one for each constraint */
    double satisfaction;             /* of that state */
    bool changed;
    bool left_work;      /* a legibility constraint is still violated */
    const pk_box *boxes; /* all that it looked at */
    size_t box_count;
} pk_search_result;

typedef PK_LIST(pk_task) pk_task_list;

#endif
