/* How an agent of whole features wakes to a complaint, and has its actions refused or accepted. */
#ifndef PK_AGENTS_CORE_TURN_H
#define PK_AGENTS_CORE_TURN_H

#include "agents/core/recorder.h"
#include "geometry/graph/graph.h"
#include "model/spec.h"

/* What an agent finds wrong. Text must last as long as the working map's arena. */
typedef struct pk_complaint {
    const char *constraint; /* such as min_mesh */
    const char *rule;       /* its key, which goes into the lineage: density.min_mesh */
    double value, goal;     /* on the map */
    double satisfaction;    /* from 0 to 1 */
    const char *finding;    /* in a cartographer's words */
} pk_complaint;

typedef struct pk_action {
    const char *operation;
    const char *parameters; /* a JSON object, or NULL */
    const char *reason;     /* why it is kept or refused */
    double value;           /* the constraint's afterwards, or NAN */
    double satisfaction;    /* afterwards; under 1 if something is lost, NAN if it was not scored */
} pk_action;

typedef struct pk_agent_turn {
    pk_working_map *working;
    pk_complaint complaint;
    uint32_t agent_id;
    uint32_t state_id; /* the one that the agent is in */
    size_t capacity;
} pk_agent_turn;

pk_agent_turn pk_wake_feature(pk_working_map *working, uint32_t feature, pk_complaint complaint);
/* A new agent of a class such as network or cluster. `features` is copied. */
pk_agent_turn pk_wake_group(pk_working_map *working, const char *class_name,
                            const uint32_t *features, size_t count, pk_complaint complaint);
void pk_turn_refuse(pk_agent_turn *turn, pk_action action);
void pk_turn_accept(pk_agent_turn *turn, pk_action action);

/* What the state that was last accepted does. The list of paths is copied; their points must live
 * in the working map's arena or the source. */
void pk_turn_redraw(pk_agent_turn *turn, uint32_t feature, const pk_path *paths, size_t path_count);
/* `fate` is eliminated, with PK_NO_INDEX for `heir`; or merged or collapsed into `heir`. */
void pk_turn_retire(pk_agent_turn *turn, uint32_t feature, pk_fate fate, uint32_t heir);
/* A feature with a new id, which takes its attributes from `origin`, and its limits too unless
 * `layer` is another. Pointers to the map's features and the lineage do not survive this. */
uint32_t pk_turn_add(pk_agent_turn *turn, uint32_t layer, uint32_t origin, const pk_path *paths,
                     size_t path_count);

#endif
