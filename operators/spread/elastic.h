/* A part of a truss as an elastic body. Its unknowns are the joints' shifts from their rest, in
 * millimetres on the map, and its equations ask that they keep their places, and that beams keep
 * their lengths, directions and angles (after Harrie 1999). */
#pragma once

#include "base/least_squares.h"
#include "measures/symbols/conflicts.h"

typedef struct pk_elastic {
    const pk_truss *truss;
    pk_index_list joints; /* those that may move, in rising order; each has two unknowns */
    const uint32_t *slots; /* of each joint of the truss, its place in `joints`, if it has one */
    PK_LIST(int) priorities; /* that occur, rising */
    double priority_ratio;   /* of the weights of one and the next */
    pk_least_squares system;
} pk_elastic;

/* A joint's part in an equation. */
typedef struct pk_pull {
    uint32_t joint;
    pk_point factors;
} pk_pull;

/* `slots` has room for every joint of the truss, and is written to. */
pk_elastic pk_elastic_of(pk_arena *arena, const pk_conflict_survey *survey, pk_index_list joints,
                         const uint32_t *hairpins, size_t hairpin_count, uint32_t *slots);

static inline bool pk_elastic_moves(const pk_elastic *body, uint32_t joint) {
    return body->slots[joint] < body->joints.count &&
           body->joints.items[body->slots[joint]] == joint;
}

/* How dear it is to move a millimetre of a line. */
double pk_elastic_weight(const pk_elastic *body, const pk_limits *limits);

/* Asks that the shifts of up to three joints, times their factors, add up to `value`. Joints that
 * do not move have the shift that the map gives them. */
void pk_elastic_ask(const pk_elastic *body, pk_least_squares *system, const pk_pull *pulls,
                    size_t count, double value, double weight);
