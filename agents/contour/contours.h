/* What the agents of contours share. */
#pragma once

#include "agents/core/kinds.h"
#include "agents/core/lineage.h"
#include "operators/relief/subjects.h"

/* A layer as the working map has it now, indexed, in the scratch. */
static inline pk_relief pk_working_relief(const pk_working_map *working, uint32_t layer) {
    if (!pk_holds_contours(working->spec, layer))
        return (pk_relief){0};
    const pk_attributes *attributes =
        pk_descended_attributes(working->scratch, working->attributes, working->history->lineage,
                                working->source->feature_count, &working->map);
    pk_relief relief =
        pk_relief_of(working->scratch, &working->map, attributes, working->spec, layer);
    if (relief.contours.count)
        pk_index_relief(working->scratch, &relief);
    return relief;
}
