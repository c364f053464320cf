/* Buildings are moved by more than their own size, so they are matched by place, direction, size,
 * side and values, and not by their outlines. */
#pragma once

#include "audit/matching.h"

/* `linked` tells which features of the source and of the result have a link, and is kept up. The
 * first pairs off the buildings. The second comes after all other links, and settles which features
 * of the result are solids. */
void pk_match_buildings(pk_arena *arena, pk_comparison *comparison, bool *const linked[2]);
void pk_match_merged_buildings(pk_arena *arena, pk_comparison *comparison, bool *const linked[2]);
