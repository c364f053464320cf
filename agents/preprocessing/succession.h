/* What a sheet of a series owes to the one before it: what that dropped stays away, and layers that
 * derive from it start as it drew them. Both are recorded actions on the source's features, so the
 * sheet is replayed from the source and judged against it like any other map. */
#pragma once

#include "model/working_map.h"

/* What a layer takes over from the previous sheet. */
typedef enum pk_takeover {
    PK_TAKES_ABSENCES,
    /* Its lines as they were chosen, chained and collapsed, but not yet shaped. Collapsing the
     * source afresh would bring back one side of a road wherever the other is now dropped. */
    PK_TAKES_NETWORK,
    PK_TAKES_DRAWING /* derive_from is previous */
} pk_takeover;

/* A feature as the previous sheet has it. */
typedef struct pk_previous_feature {
    const pk_path *paths; /* none unless it is drawn */
    size_t path_count;
    const pk_path *unshaped; /* of a line that is drawn: its paths before they were shaped */
    size_t unshaped_count;
    pk_fate fate;
    const char *rule;  /* as in its lineage */
    bool gives_ground; /* likewise */
    uint32_t heir;     /* the last previous feature in its line of heirs; itself if it has none */
    uint32_t origin;   /* of one that an agent added: a previous feature; else PK_NO_INDEX */

    /* In the present data set, or PK_NO_INDEX. One that was added has only a layer. */
    uint32_t layer, feature;
} pk_previous_feature;

typedef struct pk_previous_sheet {
    double scale_denominator;
    const pk_previous_feature *features;
    size_t count;
    const pk_takeover *takeovers; /* for each layer of the present data set */
} pk_previous_sheet;
