/* The decisions about whole polygons, in the order in which they are taken. */
#ifndef PK_AGENTS_AREAS_H
#define PK_AGENTS_AREAS_H

#include "agents/draft.h"

/* Polygons within `merge.within` of each other become one, the largest. */
void pk_merge_areas(pk_draft *draft);
/* Polygons that are too small become points, and those that are too thin lines. */
void pk_collapse_areas(pk_draft *draft);

#endif
