/* The feature agents' first decision: which rings and closed lines are too small to stay. */
#ifndef PK_AGENTS_AREA_SMALL_RINGS_H
#define PK_AGENTS_AREA_SMALL_RINGS_H

#include "geometry/dataset.h"
#include "model/history.h"
#include "model/spec.h"
#include "model/working_map.h"

void pk_eliminate_small_rings(pk_working_map *working);

#endif
