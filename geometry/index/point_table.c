#include "geometry/index/point_table.h"

enum { FEWEST_SLOTS = 64 };

static uint32_t *slot_of(const pk_point_table *table, pk_point point) {
    return pk_point_slot(table->slots, table->slot_count, table->points.items, point);
}

bool pk_point_table_add(pk_arena *arena, pk_point_table *table, pk_point point) {
    if (2 * table->points.count >= table->slot_count) {
        table->slot_count = table->slot_count ? 2 * table->slot_count : FEWEST_SLOTS;
        table->slots = PK_ZEROED(arena, uint32_t, table->slot_count);
        for (uint32_t i = 0; i < table->points.count; i++)
            *slot_of(table, table->points.items[i]) = i + 1;
    }
    uint32_t *slot = slot_of(table, point);
    if (*slot)
        return false;
    PK_PUSH(arena, table->points, point);
    *slot = (uint32_t)table->points.count;
    return true;
}

size_t pk_point_table_find(const pk_point_table *table, pk_point point) {
    return table->slot_count ? (size_t)*slot_of(table, point) - 1 : SIZE_MAX;
}

bool pk_runs_along_frame(const pk_point_table *frame, pk_line line) {
    for (size_t i = 1; frame && frame->points.count && i < line.count; i++)
        if (pk_point_table_holds(frame, line.points[i - 1]) &&
            pk_point_table_holds(frame, line.points[i]))
            return true;
    return false;
}

uint32_t *pk_link_coincident(pk_arena *arena, const pk_point *points, size_t count) {
    uint32_t *next = PK_NEW(arena, uint32_t, count);
    size_t size = 4;
    while (size < count + count / 2)
        size *= 2;
    PK_SCRATCH_SCOPE(arena);
    uint32_t *slots = PK_ZEROED(arena, uint32_t, size); /* a point's index plus one */
    for (uint32_t i = 0; i < count; i++) {
        uint32_t *slot = pk_point_slot(slots, size, points, points[i]);
        next[i] = i;
        if (*slot) {
            next[i] = next[*slot - 1];
            next[*slot - 1] = i;
        }
        *slot = i + 1;
    }
    return next;
}
