#include "geometry/index/coincidence.h"

#include "geometry/index/point_table.h"

uint32_t *pk_link_coincident(pk_arena *arena, const pk_point *points, size_t count) {
    uint32_t *next = PK_NEW(arena, uint32_t, count);
    size_t size = 4;
    while (size < count + count / 2)
        size *= 2;
    pk_arena_mark mark = pk_arena_here(arena);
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
    pk_arena_rewind(arena, mark);
    return next;
}
