/* The feature agents' first decision: which rings and closed lines are too small to stay. */
#ifndef PK_AGENTS_AREA_SMALL_RINGS_H
#define PK_AGENTS_AREA_SMALL_RINGS_H

#include "geometry/dataset.h"
#include "model/history.h"
#include "model/spec.h"

/* Returns `source` without what was eliminated; the two share their points. `history` must start
 * with one feature agent for each feature and have its lineage allocated. The result and the
 * records live in `arena`; `scratch` is rewound before the return. */
pk_dataset pk_eliminate_small_rings(pk_arena *arena, pk_arena *scratch, const pk_dataset *source,
                                    const pk_spec *spec, pk_history *history);

#endif
