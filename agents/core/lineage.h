/* Which features of a map stand for which of its source, as the agents' lineage tells it. */
#pragma once

#include "constraints/case.h"
#include "model/history.h"

/* The last in a feature's line of heirs, which may have been eliminated. */
uint32_t pk_last_heir(const pk_lineage_record *records, const pk_dataset *map, uint32_t feature);

/* `map` starts with the source's features, and `records` has a record for each of its own. */
pk_lineage pk_lineage_of_records(pk_arena *arena, const pk_lineage_record *records,
                                 size_t source_count, const pk_dataset *map);

/* The attributes of such a map, as they will be written: see model/attributes/inheritance.h. */
const pk_attributes *pk_descended_attributes(pk_arena *arena, const pk_attributes *original,
                                             const pk_lineage_record *records, size_t source_count,
                                             const pk_dataset *map);

/* Whether a key of the lineage, which may be NULL, is one of selection or density. */
bool pk_is_thinning_rule(const char *rule);

/* Audits take a map's features layer by layer, while those that agents add follow all others. Gives
 * a case with a source a sorted map, without a graph. Returns where each feature was. */
const uint32_t *pk_sort_case(pk_arena *arena, pk_case *subject);
