/* Disjoint sets of indices. The lowest index of a set stands for it. */
#pragma once

#include <stdint.h>

#include "base/arena.h"

static inline uint32_t *pk_sets_create(pk_arena *arena, size_t count) {
    uint32_t *parents = PK_NEW(arena, uint32_t, count);
    for (uint32_t i = 0; i < count; i++)
        parents[i] = i;
    return parents;
}

static inline uint32_t pk_sets_find(uint32_t *parents, size_t member) {
    while (parents[member] != member)
        member = parents[member] = parents[parents[member]];
    return (uint32_t)member;
}

static inline void pk_sets_join(uint32_t *parents, size_t one, size_t other) {
    uint32_t a = pk_sets_find(parents, one);
    uint32_t b = pk_sets_find(parents, other);
    parents[a > b ? a : b] = a > b ? b : a;
}
