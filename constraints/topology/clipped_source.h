/* What the repair of `relations` asks of a map, so that the checks which compare it with its source
 * do not hold that against it. */
#pragma once

#include "constraints/case.h"
#include "operators/repair/clip.h"

/* A depth far below what can be seen, and far above the rounding of a clipped outline. */
#define PK_CONTAINMENT_SLACK_MM 0.005

/* Even an invisible trespass is clipped, since it would leave a sliver in the graph. */
static inline pk_territory pk_territory_to_repair(const pk_spec *spec, const pk_relation *relation,
                                                  const pk_land *land) {
    double depth_mm = relation->repair == PK_REMEDY_CLIP ? PK_CONTAINMENT_SLACK_MM / 100
                                                         : PK_CONTAINMENT_SLACK_MM;
    return (pk_territory){&land->edges, relation->inside, depth_mm * spec->ground_per_mm};
}

/* The source clipped as the relations ask, or NULL if that changes nothing. Features that they
 * delete are excused in `lineage`. */
const pk_dataset *pk_clipped_source(pk_arena *arena, const pk_spec *spec, const pk_dataset *source,
                                    pk_lineage *lineage);

/* Whether a relation has one feature of the source moved into the other's layer, or else out. */
bool pk_must_move(const pk_case *subject, uint32_t feature, uint32_t other, bool inwards);

/* Whether a feature of the map is an area that `points.aggregate` made of points. */
bool pk_is_aggregate(const pk_case *subject, uint32_t feature);
bool pk_is_aggregated(const pk_case *subject, uint32_t point, uint32_t feature);
