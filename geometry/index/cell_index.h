/* Boxes that come one by one, or move, found by the cells that they cover. */
#pragma once

#include "geometry/graph/piece_index.h"

typedef struct pk_cell_entry {
    uint32_t item;
    uint32_t next; /* in the same bucket, plus one */
} pk_cell_entry;

typedef struct pk_cell_index {
    pk_arena *arena;
    double cells_per_unit;
    uint32_t *buckets; /* the latest entry of each, plus one */
    size_t bucket_mask;
    PK_LIST(pk_cell_entry) entries;
    pk_box *boxes;          /* of each item; empty until it is added */
    uint32_t *seen, search; /* for each item, the last search that found it */
    pk_index_list found;
} pk_cell_index;

/* Items are numbers below `item_count`. */
pk_cell_index pk_cell_index_create(pk_arena *arena, size_t item_count, double cell_size);
/* Or moves it. */
void pk_cell_index_add(pk_cell_index *index, uint32_t item, pk_box box);
/* Those whose boxes meet `box`, each once, and no more than `most`. The list lasts until the
 * next search. */
pk_index_list pk_cell_index_find(pk_cell_index *index, pk_box box, size_t most);
