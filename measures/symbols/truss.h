/* The lines of a plate as a truss: short beams between joints. A junction is one joint for all its
 * arms, so whatever moves the joints keeps the network whole. */
#pragma once

#include "geometry/graph/piece_index.h"
#include "model/clearance.h"

#define PK_NO_POST UINT32_MAX

typedef struct pk_joint {
    pk_point home;  /* where it was built, and from which `reach` counts */
    pk_point rest;  /* where it would lie if nothing pushed it */
    pk_point place; /* where the map has it */
    pk_point trial; /* where an operator would have it; `place` between trials */
    pk_point goal;  /* where a solver is about to take it; else `trial` */
    double reach;
    uint32_t first_post;
    uint32_t tie;          /* a joint with which it moves as one, plus one; or 0 */
    bool keeps_x, keeps_y; /* it lies on the sheet's edge */
} pk_joint;

/* A joint as a vertex of one arc. The beam of the same number leads to the next post. */
typedef struct pk_post {
    uint32_t joint, arc;
    uint32_t next_at_joint;
    double station;
    double along;            /* without the wiggles that smoothing will take out */
    const pk_limits *limits; /* of its beam; at an arc's end, of the beam before */
} pk_post;

typedef struct pk_truss {
    const pk_dataset *dataset;
    const pk_graph *graph;
    double ground_per_mm;
    PK_LIST(pk_joint) joints;
    PK_LIST(pk_post) posts;
    uint32_t *first_post; /* of each arc, and one past the last */
    double widest_gap, greatest_reach;
    /* Filled by pk_index_beams. */
    pk_grid beams; /* of the posts, at home */
    double longest_beam;
    bool *is_listed; /* room for pk_beams_near */
} pk_truss;

/* `graph` is planar, and `limits` has those of each span of each arc. */
pk_truss pk_truss_of(pk_arena *arena, const pk_dataset *dataset, const pk_graph *graph,
                     const pk_limits **const *limits, double ground_per_mm,
                     bool is_for_touching_up);

void pk_index_beams(pk_arena *arena, pk_truss *truss);

static inline pk_joint *pk_joint_at(const pk_truss *truss, uint32_t post) {
    return &truss->joints.items[truss->posts.items[post].joint];
}

static inline bool pk_starts_arc(const pk_truss *truss, uint32_t post) {
    return post == truss->first_post[truss->posts.items[post].arc];
}
static inline bool pk_ends_arc(const pk_truss *truss, uint32_t post) {
    return post + 1 == truss->first_post[truss->posts.items[post].arc + 1];
}

/* Loops over the posts of a joint. */
#define PK_EACH_POST(post, truss, joint)                                                           \
    for (uint32_t post = (truss)->joints.items[joint].first_post; (post) != PK_NO_POST;            \
         (post) = (truss)->posts.items[post].next_at_joint)

/* The length of line that a post stands for. */
double pk_post_length(const pk_truss *truss, uint32_t post);
/* The first feature that runs along a post's beam. */
const pk_owner *pk_post_owner(const pk_truss *truss, uint32_t post);
static inline bool pk_is_built_line(const pk_truss *truss, uint32_t post) {
    return truss->posts.items[post].limits->character == PK_CHARACTER_BUILT &&
           !pk_post_owner(truss, post)->side;
}

/* The beams that may come within `margin` of some joints, in rising order. */
pk_index_list pk_beams_near(pk_arena *arena, const pk_truss *truss, pk_index_list joints,
                            double margin);

/* The beams with which some joints may come into conflict. */
static inline pk_index_list pk_beams_in_reach(pk_arena *arena, const pk_truss *truss,
                                              pk_index_list joints) {
    return pk_beams_near(arena, truss, joints, truss->widest_gap + truss->greatest_reach);
}

/* An arc as the joints' `trial` places would have it, with all the detail of its source. */
pk_track pk_truss_track(pk_arena *arena, const pk_truss *truss, uint32_t arc);
