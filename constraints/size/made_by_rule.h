/* Which features of a map the rules made by merging or collapsing. */
#pragma once

#include "constraints/case.h"
#include "operators/merge/rights.h"

/* Whether a feature of the map is made of several polygons of the source, as `merge` asks. */
bool pk_is_amalgam(const pk_case *subject, uint32_t feature);

/* Whether a polygon of the source is still one on the map, but has lines for its narrow reaches. */
bool pk_has_reaches(const pk_case *subject, uint32_t feature);
/* Whether a feature of the map is one of those lines, or that polygon. */
bool pk_is_of_river(const pk_case *subject, uint32_t feature);

/* The polygon of the source that the rules had collapse into a point or line of the map, or
 * PK_NO_FEATURE. */
uint32_t pk_collapsed_from(const pk_case *subject, uint32_t feature);
