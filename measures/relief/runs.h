/* Lines that continue each other, as the pieces of a contour or a river do. */
#pragma once

#include <stdint.h>

#include "geometry/line.h"

typedef struct pk_run_piece {
    uint32_t line;
    bool is_reversed;
} pk_run_piece;

typedef struct pk_joined_run {
    PK_LIST(pk_run_piece) pieces;
    bool is_closed;
} pk_joined_run;

typedef PK_LIST(pk_joined_run) pk_joined_runs;

/* Two lines join where they alone, among those of their class, end at a point. `classes` may be
 * NULL if all are of one. Each line is in one run. */
pk_joined_runs pk_join_lines(pk_arena *arena, const pk_line *lines, const uint32_t *classes,
                             size_t count);
