/* What `merge` allows, for the agents that merge and the checks that judge them. */
#ifndef PK_CONSTRAINTS_SIZE_MERGE_RIGHTS_H
#define PK_CONSTRAINTS_SIZE_MERGE_RIGHTS_H

#include "constraints/case.h"

/* What another layer is to the ground that a merge fills. */
typedef enum pk_merge_right {
    PK_OBSTACLE,
    PK_PASSES_THROUGH, /* as roads do through a town */
    PK_UNDERLIES       /* as districts do: the fill may cross their borders, but not their coast */
} pk_merge_right;

/* For each layer. Unless `merge.across` names them, the layers that pass through are those that
 * commonly do in the source. */
const pk_merge_right *pk_merge_rights(pk_arena *arena, const pk_dataset *source,
                                      const pk_spec *spec, uint32_t layer);

/* How far the outline of a fill can lie from the polygons that it joins. */
static inline double pk_merge_reach(double within, const pk_limits *limits) {
    return pk_max(within, within / 2 + pk_epsilon(limits));
}

/* Whether a feature of the map is made of several polygons of the source, as `merge` asks. */
bool pk_is_amalgam(const pk_case *subject, uint32_t feature);

/* The polygon of the source that the rules had collapse into a point or line of the map, or
 * PK_NO_FEATURE. */
uint32_t pk_collapsed_from(const pk_case *subject, uint32_t feature);

#endif
