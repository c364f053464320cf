/* Every kind of agent, and the order in which they wake. */
#pragma once

#include "agents/core/loop.h"

extern const pk_agent_kind pk_prescribed_agents, pk_sweep_agents, pk_outline_agents, pk_bend_agents,
    pk_group_agents, pk_legible_stretch_agents, pk_island_agents, pk_area_agents,
    pk_early_area_agents, pk_narrow_mesh_agents, pk_cluster_agents, pk_relation_agents,
    pk_symbol_agents, pk_point_agents, pk_amalgam_agents, pk_ring_agents, pk_object_agents,
    pk_network_agents, pk_coincidence_agents, pk_mending_agents, pk_succession_agents,
    pk_snapping_agents, pk_level_agents, pk_summit_agents, pk_contour_agents, pk_chaining_agents,
    pk_hairpin_agents, pk_conflict_agents, pk_follower_agents, pk_terrace_agents,
    pk_building_agents, pk_block_agents, pk_built_area_agents, pk_face_agents, pk_partition_agents,
    pk_archipelago_agents, pk_economy_agents;

typedef enum pk_phase {
    PK_MENDING,   /* settles what counts as the source */
    PK_CONTENTS,  /* what the map shows, and in which form */
    PK_PLACING,   /* where it lies: before the graph is built */
    PK_SHAPING,   /* on the graph, once */
    PK_RETURNING, /* on the graph, for each further round */
    PK_FINISHING, /* on the graph, after the last round */
    PK_SETTLING,  /* what follows from the lines' having moved */
} pk_phase;

/* Wakes the kinds of a phase, one after the other. */
void pk_run_phase(pk_scheduler *scheduler, pk_phase phase);

/* Names the stage for the caller's progress. False if the caller has cancelled. */
bool pk_begin_stage(pk_scheduler *scheduler, const char *stage);

/* NULL if no kind has a class of that name. */
const pk_agent_class *pk_agent_class_named(const char *name);
