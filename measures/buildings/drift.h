/* What the moves of the lines beside a building mean for it. */
#pragma once

#include "measures/buildings/barriers.h"

/* The barriers of one layer of buildings, in a source and on its map. */
typedef struct pk_street_plan {
    pk_barriers source, map;
    /* For each feature of the source, the one on the map, or UINT32_MAX. Only those that have one
     * are among the source's barriers. */
    const uint32_t *successors;
} pk_street_plan;

pk_street_plan pk_street_plan_of(pk_arena *arena, const pk_spec *spec, const pk_dataset *source,
                                 const pk_dataset *map, const uint32_t *successors, uint32_t layer);

typedef struct pk_drift {
    pk_point step;
    double radians;  /* by which the line has turned that the building was parallel to; or 0 */
    pk_point course; /* of that line on the map; zero if there is none */
} pk_drift;

/* `before` is the building in the source, and `lines` its frontages there. */
pk_drift pk_drift_of(const pk_street_plan *plan, pk_placed before, const pk_frontages *lines);

/* The feature of the map whose other side `place` is on, or UINT32_MAX. */
uint32_t pk_line_crossed(const pk_street_plan *plan, const pk_frontages *lines, pk_point place);
