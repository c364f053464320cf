/* Audits take a map's features layer by layer, while those that agents add follow all others. */
#ifndef PK_AGENTS_CORE_LAYER_ORDER_H
#define PK_AGENTS_CORE_LAYER_ORDER_H

#include "constraints/case.h"

/* Gives a case with a source a sorted map, without a graph. Returns where each feature was. */
const uint32_t *pk_sort_case(pk_arena *arena, pk_case *subject);

#endif
