/* The decisions about whole polygons, in the order in which they are taken. */
#ifndef PK_AGENTS_AREA_AREAS_H
#define PK_AGENTS_AREA_AREAS_H

#include "agents/core/turn.h"

/* Polygons within `merge.within` of each other become one, the largest. */
void pk_merge_areas(pk_working_map *working);
#endif
