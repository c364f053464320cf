/* Audits take a map's features layer by layer, while those that agents add follow all others. */
#pragma once

#include "constraints/case.h"

/* Gives a case with a source a sorted map, without a graph. Returns where each feature was. */
const uint32_t *pk_sort_case(pk_arena *arena, pk_case *subject);
