/* A part of a truss as an elastic body. Its unknowns are the joints' shifts from their rest, in
 * millimetres on the map, and its equations ask that they keep their places, and that beams keep
 * their lengths, directions and angles (after Harrie 1999). */
#pragma once

#include "base/least_squares.h"
#include "operators/spread/cluster.h"

/* The priorities that occur in a cluster, which give its lines their weights. */
typedef struct pk_weighting {
    PK_LIST(int) priorities;
    double ratio; /* of the weights of one and the next lower */
    double heaviest;
} pk_weighting;

pk_weighting pk_weighting_of(pk_arena *arena, const pk_truss *truss, pk_index_list joints);
/* How dear it is to move a millimetre of a line. */
double pk_weight_of(const pk_weighting *weighting, int priority);

typedef struct pk_elastic {
    const pk_truss *truss;
    pk_index_list joints;  /* those that may move, in rising order; each has two unknowns */
    const uint32_t *slots; /* of each joint of the truss, its place in `joints`, if it has one */
    const pk_weighting *weighting;
    bool has_set; /* it rests at the `trial` places, and so does not spring back */
    pk_least_squares system;
} pk_elastic;

/* A joint's part in an equation. */
typedef struct pk_pull {
    uint32_t joint;
    pk_point factors;
} pk_pull;

/* It writes to the plate's slots, so only one can be in use. */
pk_elastic pk_elastic_of(pk_arena *arena, const pk_conflict_cluster *part,
                         const pk_weighting *weighting, bool has_set);

static inline pk_point pk_elastic_rest(const pk_elastic *body, uint32_t joint) {
    const pk_joint *own = &body->truss->joints.items[joint];
    return body->has_set ? own->trial : own->rest;
}

static inline bool pk_elastic_moves(const pk_elastic *body, uint32_t joint) {
    return body->slots[joint] < body->joints.count &&
           body->joints.items[body->slots[joint]] == joint;
}

/* Asks that the shifts of up to three joints, times their factors, add up to `value`. Joints that
 * do not move stay at their `goal`. */
void pk_elastic_ask(const pk_elastic *body, pk_least_squares *system, const pk_pull *pulls,
                    size_t count, double value, double weight);
