/* Lines that run side by side become one. The greatest stroke stays as it is, and is the *host* of
 * the stretches of lesser ones that lie on it. What hung on those is tied to the host. */
#pragma once

#include "operators/collapse/parallels/steps.h"

/* What has to stay, whatever it lies on. */
typedef struct pk_exemptions {
    pk_box_list objections; /* where a hard constraint refused an earlier plan */
    /* If there are any, only what lies in one of these may go. What a plan has drawn is not planned
     * again, or hosts would give way in their turn. */
    pk_box_list open;
    /* If not NULL, a pair that closes a mesh so narrow that a median can stand for both is left,
     * and its place is added here, in the working map's arena. */
    pk_box_list *pairs;
} pk_exemptions;

/* Adds the ground round a step to a list for pk_exemptions. */
static inline void pk_note_place(const pk_step_graph *graph, uint32_t step, pk_box_list *places) {
    PK_PUSH(graph->net->working->arena, *places,
            pk_box_around(pk_middle_of_step(graph, step), pk_spacing_at(graph, step)));
}

/* Marks the steps that a greater stroke shows as lost, and gives them their hosts. */
void pk_lose_doubled_steps(pk_step_graph *graph, const pk_exemptions *exemptions);
/* For each step, whether it may be lost, whichever of two equals stays. Steps that are marked as
 * lost are no hosts. `vanished` tells the features that are gone from the map. */
bool *pk_find_doubled_steps(pk_step_graph *graph, const bool *vanished);

/* Both add ties, and keep lost steps after all: until no line ends short of its host, and then
 * until no connection is lost. */
void pk_fasten_loose_ends(pk_step_graph *graph);
void pk_secure_passages(pk_step_graph *graph);

/* A line from a joint to a kept step. */
typedef struct pk_tie {
    pk_line line; /* empty if there is none; one point where a bridge becomes a junction */
    uint32_t host;
} pk_tie;

/* Carries the line that arrives by an arm on to the stroke of `host`, within max_shift and across
 * nothing that stays. */
pk_tie pk_draw_tie(pk_step_graph *graph, uint32_t arriving, uint32_t host);
/* The same, straight to the start of another arm. */
pk_tie pk_draw_relay(pk_step_graph *graph, uint32_t arriving, uint32_t leaving);
/* The loss of the step `asking` depends on it. */
void pk_add_tie(pk_step_graph *graph, uint32_t arriving, pk_tie tie, uint32_t asking);

/* Changes that hold only together, and share no feature with other such. */
typedef struct pk_bundle {
    const pk_step_graph *graph;
    pk_index_list features;   /* in rising order */
    pk_index_list lost, ties; /* steps */
    pk_index_list crossed; /* steps that a connection needs after all, though a tie crosses them */
} pk_bundle;

typedef PK_LIST(pk_bundle *) pk_bundles;

pk_bundles pk_find_bundles(pk_step_graph *graph, pk_exemptions *exemptions);

static inline double pk_lost_length(const pk_bundle *bundle) {
    double length = 0;
    for (size_t i = 0; i < bundle->lost.count; i++)
        length += bundle->graph->steps.items[bundle->lost.items[i]].length;
    return length;
}
