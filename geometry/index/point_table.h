/* A hash table from exact points to numbers. A zeroed one is empty. */
#ifndef PK_GEOMETRY_INDEX_POINT_TABLE_H
#define PK_GEOMETRY_INDEX_POINT_TABLE_H

#include <stdint.h>

#include "geometry/line.h"

typedef struct pk_point_table {
    pk_point_list points; /* in the order in which they were first added */
    uint32_t *slots;      /* an index into `points` plus one, or 0 */
    size_t slot_count;
} pk_point_table;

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

#endif
