/* The steps that the agents of displacement share. */
#pragma once

#include "agents/core/kinds.h"
#include "operators/spread/cluster.h"

/* A line that stands in for a building which needs room. It is not drawn. */
typedef struct pk_claim {
    uint32_t feature;
    pk_path path;
    pk_limits limits;
} pk_claim;

typedef PK_LIST(pk_claim) pk_claims;

/* Displaces the lines about some claims, which are of one layer. False if nothing moves. */
bool pk_yield_to_claims(pk_scheduler *scheduler, pk_claims claims);

/* In the scratch, from the map as it is. Its truss is indexed, but has no survey yet. Unless
 * `ground` is NULL, it has only the features that reach one of those boxes. */
pk_moving_plate *pk_moving_plate_of(pk_working_map *working, size_t number,
                                    const pk_box_tree *ground);

/* Makes the joints' `trial` places the map's if the trial has landed, and else takes them back. */
void pk_settle_joints(const pk_truss *truss, pk_index_list joints, bool has_landed);

/* Wakes an agent for each cluster of conflicts on the plate, for a few rounds. False if
 * nothing moves. With `claims`, it starts from those alone. */
bool pk_resolve_conflicts(pk_scheduler *scheduler, pk_moving_plate *plate, pk_claims claims);
/* Boxes round the joints that have moved, as far as their shifts are felt. */
pk_box_tree pk_felt_ground(pk_arena *arena, const pk_moving_plate *const *leaders, size_t count);
/* Wakes what lies on the plate, as one agent, to follow its leaders. */
void pk_follow_leaders(pk_scheduler *scheduler, pk_moving_plate *plate, pk_box_tree felt);
