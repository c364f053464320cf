/* Puts lines in order before they are measured, so that how they were stored has no effect. */
#pragma once

#include "geometry/line.h"

/* A ring's repeated point is not one of them. */
static inline size_t pk_distinct_vertices(pk_line line) {
    return line.closed && line.count > 1 ? line.count - 1 : line.count;
}

static inline size_t pk_edge_count(pk_line line) {
    return line.count ? line.count - 1 : 0;
}

/* A copy with no vertex twice in a row. A ring runs clockwise from its westernmost vertex. */
pk_line pk_tidy_line(pk_arena *arena, pk_line line);
/* A tidy copy that runs the same way as the tidy `source`. A ring starts at the vertex nearest to
 * the source's start. */
pk_line pk_align_line(pk_arena *arena, pk_line line, pk_line source);
