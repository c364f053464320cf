/* The faces that exist only because outlines that were meant to coincide do not. */
#pragma once

#include "measures/topology/near_misses.h"

typedef enum pk_sliver_kind {
    PK_NO_SLIVER,
    PK_SLIVER_GAP,
    PK_SLIVER_OVERLAP,
    PK_SLIVER_MISMATCH, /* between the outlines of different layers */
    PK_SLIVER_KIND_COUNT
} pk_sliver_kind;

typedef struct pk_sliver {
    pk_sliver_kind kind;
    uint32_t first_face; /* bridges may cut a sliver into several faces */
    double width;        /* on average: twice its area over its perimeter */
} pk_sliver;

/* For each feature of the map. */
typedef struct pk_sliver_limits {
    const double *snaps;
    const double *widest_overlaps; /* between polygons of one layer; no less than the snap */
    const double *least_channels;  /* how far outlines must run side by side to close an open gap */
} pk_sliver_limits;

/* One for each face of `faces`, which are those of `misses->polygons`. */
pk_sliver *pk_find_slivers(pk_arena *arena, const pk_near_misses *misses, const pk_faces *faces,
                           pk_sliver_limits limits);

/* The polygons along a bank, among which the bridges' feature has no side. */
static inline const pk_span *pk_bank_owners(const pk_faces *faces, size_t bank) {
    return faces->graph->arcs[bank / 2].spans;
}
bool pk_is_bridge(const pk_faces *faces, size_t bank);
