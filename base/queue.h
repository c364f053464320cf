/* A priority queue of indices: the lowest tier first, then the lowest key, then the lowest index.
 * A zeroed one is empty. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/arena.h"

typedef struct pk_queued {
    double tier, key;
    uint32_t index;
} pk_queued;

typedef PK_LIST(pk_queued) pk_queue;

static inline bool pk_queued_before(pk_queued a, pk_queued b) {
    if (a.tier != b.tier)
        return a.tier < b.tier;
    return a.key != b.key ? a.key < b.key : a.index < b.index;
}

static inline void pk_queue_push(pk_arena *arena, pk_queue *queue, pk_queued item) {
    PK_PUSH(arena, *queue, item);
    size_t at = queue->count - 1;
    for (; at && pk_queued_before(item, queue->items[(at - 1) / 2]); at = (at - 1) / 2)
        queue->items[at] = queue->items[(at - 1) / 2];
    queue->items[at] = item;
}

/* The queue must not be empty. */
static inline pk_queued pk_queue_pop(pk_queue *queue) {
    pk_queued *items = queue->items, first = items[0], last = items[--queue->count];
    size_t at = 0;
    for (size_t child = 1; child < queue->count; at = child, child = 2 * at + 1) {
        child += child + 1 < queue->count && pk_queued_before(items[child + 1], items[child]);
        if (!pk_queued_before(items[child], last))
            break;
        items[at] = items[child];
    }
    items[at] = last;
    return first;
}
