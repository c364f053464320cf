/* What `merge` allows, for the agents that merge and the audits that judge them. */
#pragma once

#include "model/spec.h"

/* What another layer is to the ground that a merge fills. */
typedef enum pk_merge_right {
    PK_OBSTACLE,
    PK_PASSES_THROUGH, /* as roads do through a town */
    PK_UNDERLIES       /* as districts do: the fill may cross their borders, but not their coast */
} pk_merge_right;

/* For each layer. One that overprints passes through, unless a relation ties the two. So do those
 * that `merge.across` names or, without it, those that commonly do in the source. */
const pk_merge_right *pk_merge_rights(pk_arena *arena, const pk_dataset *source,
                                      const pk_spec *spec, uint32_t layer);

/* How far the outline of a fill can lie from the polygons that it joins. */
static inline double pk_merge_reach(double within, const pk_limits *limits) {
    return pk_max(within, within / 2 + pk_epsilon(limits));
}

static inline size_t pk_count_shells(const pk_feature *feature) {
    size_t count = 0;
    for (size_t p = 0; p < feature->path_count; p++)
        count += feature->paths[p].role == PK_ROLE_SHELL;
    return count;
}
