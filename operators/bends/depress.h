#pragma once

#include "geometry/line.h"

/* Moves the apex of an open line by `shift`, and the other vertices by a share of it that falls
 * evenly to nothing at the ends (Mitropoulos 2023). */
void pk_depress_side(pk_arena *arena, pk_line side, size_t apex, pk_point shift);
