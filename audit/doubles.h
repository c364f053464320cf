/* The stretches of a source network that may be left out because a line beside them shows them. */
#pragma once

#include "measures/distance/proximity.h"
#include "operators/select/network_layer.h"

/* Limits hold for the map, on which a line is shorter than in its source, and a mesh smaller. */
#define PK_SHRINKAGE_ALLOWANCE 1.25

typedef struct pk_doubles {
    double *slivers;         /* for each link, the ground that it may have given to its host */
    pk_path_list *stretches; /* for each link */
    double *unexplained;     /* for each link, the length that is neither among those nor drawn */
} pk_doubles;

/* A line can show another if it is `drawn` itself, or if another rule has let it go, so that the
 * network's pruning has it as gone. Either of two equals may be the one that stays. */
pk_doubles pk_find_doubles(pk_network_layer *net, const pk_proximity *drawn, const bool *vanished);
