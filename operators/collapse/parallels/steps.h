/* The strokes of a network cut into short steps, each of which is kept or lost on its own.
 *
 * Lengths here are often counted in *spacings*: the distance that the axes of two lines need. */
#pragma once

#include "base/queue.h"
#include "geometry/index/box_tree.h"
#include "measures/network/strokes.h"
#include "model/clearance.h"
#include "operators/select/network_layer.h"

/* A short stretch goes with the rest of its line if it lies within this many times the distance at
 * which the rest does. */
#define PK_BLISTER_REACH 1.5
#define PK_LONGEST_STUB_SPACINGS 2.0
#define PK_LONGEST_TIE_SPACINGS 8.0
/* Lines whose headings differ by less than 30° run side by side. */
#define PK_LEAST_COSINE_OF_PARALLELS 0.866

/* A *tie*, the new line from a loose end to its host, is a step too. */
typedef struct pk_stroke_step {
    uint32_t ends[2]; /* joints */
    uint32_t next[2]; /* for each end, the next arm of its joint, or PK_NO_INDEX */
    uint32_t link;    /* of a tie, that of the line which it continues */
    uint32_t stroke;  /* the greater the lower; PK_NO_INDEX for a tie */
    uint32_t host;    /* the step that shows it if it is lost; that a tie ends on */
    bool is_lost;
    bool is_crossed; /* by a tie, so it is not to be kept after all */
    bool is_in_yard; /* amid many strokes of its own rank, or not far from there */
    double length;
} pk_stroke_step;

/* Arm 2i leaves the start of step i, and arm 2i + 1 its end. Each line over a bridge has a joint of
 * its own there. */
typedef struct pk_step_joint {
    pk_point place;
    uint32_t first_arm;
    uint32_t node; /* of the network, or PK_NO_NODE */
    /* Of the last search that came by. */
    uint32_t search, came_by;
    double cost;
} pk_step_joint;

typedef struct pk_step_graph {
    pk_arena *arena;
    pk_network_layer *net;
    pk_network_strokes strokes;
    uint32_t *first_steps; /* of each stroke, and one more for the end of the last */
    uint32_t *owners;      /* for each link, the greatest of its features */
    PK_LIST(pk_stroke_step) steps;
    PK_LIST(pk_step_joint) joints;
    pk_box_tree tree; /* of the steps that are no ties */
    double widest;    /* spacing */

    pk_line_list ties;        /* as the last steps */
    pk_index_list dependents; /* pairs of steps whose changes hold only together */
    uint32_t search;
    pk_queue queue;
} pk_step_graph;

#define PK_EACH_ARM(arm, graph, joint)                                                             \
    for (uint32_t arm = (graph)->joints.items[joint].first_arm; (arm) != PK_NO_INDEX;              \
         (arm) = (graph)->steps.items[(arm) / 2].next[(arm) % 2])

pk_step_graph pk_step_graph_open(pk_network_layer *net);
uint32_t pk_add_step(pk_step_graph *graph, pk_stroke_step step);

static inline uint32_t pk_joint_of(const pk_step_graph *graph, uint32_t arm) {
    return graph->steps.items[arm / 2].ends[arm % 2];
}
static inline pk_point pk_start_of(const pk_step_graph *graph, uint32_t arm) {
    return graph->joints.items[pk_joint_of(graph, arm)].place;
}
static inline pk_point pk_heading_of(const pk_step_graph *graph, uint32_t arm) {
    return pk_unit(pk_sub(pk_start_of(graph, arm ^ 1), pk_start_of(graph, arm)));
}
static inline pk_point pk_middle_of_step(const pk_step_graph *graph, uint32_t step) {
    return pk_lerp(pk_start_of(graph, 2 * step), pk_start_of(graph, 2 * step + 1), 0.5);
}
static inline pk_point pk_foot_on_step(const pk_step_graph *graph, uint32_t step, pk_point place) {
    pk_point from = pk_start_of(graph, 2 * step), to = pk_start_of(graph, 2 * step + 1);
    return pk_lerp(from, to, pk_edge_share(place, from, to));
}
static inline uint32_t pk_owner_of_step(const pk_step_graph *graph, uint32_t step) {
    return graph->owners[graph->steps.items[step].link];
}
static inline double pk_rank_of_step(const pk_step_graph *graph, uint32_t step) {
    return graph->strokes.items[graph->steps.items[step].stroke].rank;
}
static inline const pk_limits *pk_limits_of_step(const pk_step_graph *graph, uint32_t step) {
    return pk_feature_limits(graph->net->working, pk_owner_of_step(graph, step));
}
static inline bool pk_is_thinned_step(const pk_step_graph *graph, uint32_t step) {
    uint32_t way = 2 * graph->steps.items[step].link;
    const pk_limits *limits = pk_limits_of_step(graph, step);
    return pk_gap_between(limits, limits) > 0 &&
           pk_least_limit_along(graph->net, (pk_network_list){&way, 1, 1},
                                offsetof(pk_limits, min_mesh)) > 0;
}

/* Tracks that had no more than their spacing would print as a grey mass, and leave no room for what
 * runs among them. Those that stand for a yard keep 3.5 spacings, or eight more gaps if that is
 * less. */
static inline double pk_yard_spacing(const pk_limits *one, const pk_limits *other) {
    double spacing = pk_spacing(one, other);
    return pk_min(3.5 * spacing, spacing + 4 * (one->min_gap + other->min_gap));
}
/* Between a step and its host. */
static inline double pk_spacing_at(const pk_step_graph *graph, uint32_t step) {
    return pk_spacing(pk_limits_of_step(graph, step),
                      pk_limits_of_step(graph, graph->steps.items[step].host));
}

/* Whether every place that the layer serves keeps a line without some steps in a row. If so, their
 * links no longer count as serving. */
bool pk_may_lose(pk_step_graph *graph, pk_index_list steps);

/* The number of a joint's arms that are lost, or else kept. `last` gets one of them. */
size_t pk_count_arms(const pk_step_graph *graph, uint32_t joint, bool lost, uint32_t *last);
static inline size_t pk_count_kept(const pk_step_graph *graph, uint32_t joint) {
    uint32_t last = 0;
    return pk_count_arms(graph, joint, false, &last);
}

/* A host may have gone as a stub. */
static inline uint32_t pk_host_of(const pk_step_graph *graph, uint32_t step) {
    do
        step = graph->steps.items[step].host;
    while (graph->steps.items[step].is_lost);
    return step;
}

/* Keeps the steps by which the last search came to a joint. */
static inline void pk_keep_way_to(pk_step_graph *graph, uint32_t joint, uint32_t start) {
    for (; joint != start; joint = pk_joint_of(graph, graph->joints.items[joint].came_by))
        graph->steps.items[graph->joints.items[joint].came_by / 2].is_lost = false;
}

static inline bool pk_is_lost(const pk_step_graph *graph, uint32_t arm) {
    return graph->steps.items[arm / 2].is_lost;
}

/* A kept step of another line that passes over or under a joint, or PK_NO_INDEX. */
uint32_t pk_step_across(const pk_step_graph *graph, uint32_t joint);

/* A search for cheapest ways, by the graph's queue. Begin it, offer the first joints, and take
 * joints until PK_NO_INDEX comes. `outlook` is a lower bound on the cost still to come. */
void pk_begin_search(pk_step_graph *graph);
void pk_offer_joint(pk_step_graph *graph, uint32_t joint, uint32_t came_by, double cost,
                    double outlook);
uint32_t pk_take_joint(pk_step_graph *graph);

static inline void pk_note_dependence(pk_step_graph *graph, uint32_t one, uint32_t other) {
    PK_PUSH(graph->arena, graph->dependents, one);
    PK_PUSH(graph->arena, graph->dependents, other);
}

/* Whether kept steps lead from one joint to another within a length. The loss of the step `asking`
 * then depends on the ties along the way. */
bool pk_leads_to(pk_step_graph *graph, uint32_t from, uint32_t to, double most_length,
                 uint32_t asking);
