/* A hash table from exact points to numbers. A zeroed one is empty. */
#pragma once

#include <stdint.h>
#include <string.h>

#include "geometry/line.h"

typedef struct pk_point_table {
    pk_point_list points; /* in the order in which they were first added */
    uint32_t *slots;      /* an index into `points` plus one, or 0 */
    size_t slot_count;
} pk_point_table;

static inline size_t pk_point_hash(pk_point p) {
    const double coordinates[2] = {p.x + 0.0, p.y + 0.0}; /* -0 becomes 0 */
    uint64_t bits[2];
    memcpy(bits, coordinates, sizeof bits);
    uint64_t hash = (bits[0] ^ (bits[0] >> 32)) * 0x9E3779B97F4A7C15U + bits[1];
    return (size_t)((hash ^ (hash >> 32)) * 0xD6E8FEB86659FD93U >> 32);
}

/* The slot that holds `point`, or the empty one where it belongs. Slots are as in pk_point_table,
 * and their number is a power of two. */
static inline uint32_t *pk_point_slot(uint32_t *slots, size_t slot_count, const pk_point *points,
                                      pk_point point) {
    size_t at = pk_point_hash(point) & (slot_count - 1);
    while (slots[at] && !pk_same(points[slots[at] - 1], point))
        at = (at + 1) & (slot_count - 1);
    return &slots[at];
}

/* False if the point was there already. */
bool pk_point_table_add(pk_arena *arena, pk_point_table *table, pk_point point);
/* Its index in `points`, or SIZE_MAX. */
size_t pk_point_table_find(const pk_point_table *table, pk_point point);

static inline bool pk_point_table_holds(const pk_point_table *table, pk_point point) {
    return pk_point_table_find(table, point) != SIZE_MAX;
}

/* Whether an edge lies on a data set's frame, which may be NULL. Such a ring is only a piece of
 * something, and its size says nothing. */
bool pk_runs_along_frame(const pk_point_table *frame, pk_line line);

/* For each point, the next in a cycle through all that lie there: itself, if it is alone. */
uint32_t *pk_link_coincident(pk_arena *arena, const pk_point *points, size_t count);
