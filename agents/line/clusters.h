/* Sorts what is still illegible into clusters that can be treated apart. */
#pragma once

#include "agents/core/agent.h"
#include "agents/line/world.h"
#include "constraints/legibility/survey.h"

typedef struct pk_cluster {
    PK_LIST(pk_reach) reaches;
    PK_LIST(pk_stretch) cores; /* the reaches without their margins */
    double clogged_length;     /* 0 if it has only fine grain */
} pk_cluster;

typedef PK_LIST(pk_cluster) pk_cluster_list;

/* Each round draws the tiles that cut up large crowds differently, and later rounds enlist the
 * lines nearby. `with_grain` counts fine grain as a fault too. */
pk_cluster_list pk_find_clusters(pk_arena *arena, const pk_world *world, const pk_survey *survey,
                                 int round, bool with_grain);

/* The legibility of the whole map as it stands, for the lines that one size of disc governs.
 * `pocket_share` scales the least area from which a pocket counts. Only the pieces stamped later
 * than `since` are judged, or all if that is 0. The pockets and clashes last until the thread pool
 * next runs. */
pk_survey pk_take_survey(pk_arena *arena, const pk_world *world, pk_beat beat, double pocket_share,
                         uint32_t since);

/* Brings into an agent all lines of the junctions that may move (operators/site/movable_nodes.h).
 * Where a reach ends on a junction of lines that differ in priority, adds a reach on each. */
void pk_enlist_at_junctions(pk_arena *arena, const pk_world *world, pk_agent *agent);
