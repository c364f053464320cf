/* Exact answers about points and edges, whatever the rounding. */
#pragma once

#include "geometry/point.h"

/* 1 if `c` lies left of the line from `a` to `b`, -1 if right, 0 if on it. */
int pk_orientation(pk_point a, pk_point b, pk_point c);
/* Whether the edges ab and cd have any point in common. */
bool pk_edges_meet(pk_point a, pk_point b, pk_point c, pk_point d);
/* Whether they have more in common than one shared end. */
bool pk_edges_clash(pk_point a, pk_point b, pk_point c, pk_point d);
