#include "geometry/index/coincidence.h"

#include <string.h>

static const uint64_t GOLDEN_RATIO = UINT64_C(0x9E3779B97F4A7C15);

static uint64_t stir(uint64_t hash, double coordinate) {
    uint64_t bits;
    coordinate += 0.0; /* -0.0 is 0.0 */
    memcpy(&bits, &coordinate, sizeof bits);
    hash = (hash ^ bits ^ bits >> 32) * GOLDEN_RATIO;
    return hash ^ hash >> 32;
}

uint32_t *pk_link_coincident(pk_arena *arena, const pk_point *points, size_t count) {
    uint32_t *next = PK_NEW(arena, uint32_t, count);
    size_t size = 4;
    while (size < count + count / 2)
        size *= 2;
    pk_arena_mark mark = pk_arena_here(arena);
    uint32_t *slots = PK_ZEROED(arena, uint32_t, size); /* a point's index plus one */
    for (uint32_t i = 0; i < count; i++) {
        size_t slot = stir(stir(0, points[i].x), points[i].y) & (size - 1);
        while (slots[slot] && !pk_same(points[slots[slot] - 1], points[i]))
            slot = (slot + 1) & (size - 1);
        next[i] = i;
        if (slots[slot]) {
            next[i] = next[slots[slot] - 1];
            next[slots[slot] - 1] = i;
        }
        slots[slot] = i + 1;
    }
    pk_arena_rewind(arena, mark);
    return next;
}
