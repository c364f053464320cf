/* The decisions about whole polygons, in the order in which they are taken. */
#ifndef PK_AGENTS_AREA_AREAS_H
#define PK_AGENTS_AREA_AREAS_H

#include "agents/core/turn.h"

/* Polygons within `merge.within` of each other become one, the largest. */
void pk_merge_areas(pk_working_map *working);
/* Polygons that are too thin become lines. */
void pk_collapse_thin_areas(pk_working_map *working);
/* Polygons that are too small become points. */
void pk_collapse_areas(pk_working_map *working);

static inline bool pk_is_polygon(const pk_feature *feature) {
    return feature->path_count && feature->paths->role == PK_ROLE_SHELL;
}

#endif
