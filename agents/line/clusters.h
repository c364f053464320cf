/* Sorts what is still illegible into clusters that can be treated apart. */
#pragma once

#include "agents/core/agent.h"
#include "agents/line/survey.h"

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
