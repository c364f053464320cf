/* The data set while feature and group agents decide what the map shows, and in which form.
 *
 * These decisions change whole features, so they are made before the planar graph is built, or
 * after its lines have settled. An agent takes a turn: it wakes to a complaint, may have actions
 * refused, and accepts some. Each becomes a state of the history, and only an accepted state may
 * redraw, retire or add a feature, so a replay can follow. */
#ifndef PK_AGENTS_CORE_WORKING_MAP_H
#define PK_AGENTS_CORE_WORKING_MAP_H

#include "agents/core/options.h"
#include "geometry/graph/graph.h"
#include "model/spec.h"

typedef struct pk_working_map {
    pk_arena *arena;   /* holds the paths and the records, and lasts as long as the outcome */
    pk_arena *scratch; /* rewound after each step */
    const pk_spec *spec;
    const pk_run_options *options;
    const pk_dataset *source;
    pk_dataset map; /* the source's features in their order, then those that agents added */
    /* The map as it was when the graph was built; NULL until its lines have settled. From then on
     * no feature may be added. */
    const pk_dataset *before_edits;
    pk_history *history;

    size_t capacity; /* of the map's features and of the lineage */
    int64_t *last_fids;
    PK_LIST(pk_agent_record) groups; /* they get their ids after the last feature's agent */
    size_t first_open_state;
    PK_LIST(double) spent; /* of max_shift, by feature: see agents/core/shift_budget.h */
} pk_working_map;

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
} pk_agent_turn;

/* Starts `history` with one agent and one line of lineage for each feature. */
pk_working_map pk_working_open(pk_arena *arena, pk_arena *scratch, const pk_dataset *source,
                               const pk_spec *spec, const pk_run_options *options,
                               pk_history *history);
/* Enters the groups in the history. More turns may follow, and then another call. */
void pk_working_close(pk_working_map *working);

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
void pk_turn_retire(pk_agent_turn *turn, uint32_t feature, const char *fate, uint32_t heir);
/* A feature with a new id, which takes its attributes from `origin`, and its limits too unless
 * `layer` is another. Pointers to the map's features and the lineage do not survive this. */
uint32_t pk_turn_add(pk_agent_turn *turn, uint32_t layer, uint32_t origin, const pk_path *paths,
                     size_t path_count);

/* The source feature whose attributes a feature has: itself, unless an agent added it. */
uint32_t pk_original_of(const pk_working_map *working, uint32_t feature);

static inline const pk_limits *pk_feature_limits(const pk_working_map *working, uint32_t feature) {
    return &working->spec->limits[working->map.features[feature].rule];
}

/* Those of a layer, before its overrides. */
static inline const pk_limits *pk_layer_limits(const pk_working_map *working, uint32_t layer) {
    const uint32_t *rules = working->options->layer_rules;
    return &working->spec->limits[rules ? rules[layer] : 0];
}

#endif
