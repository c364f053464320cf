#include "geometry/index/cell_index.h"

#include "geometry/index/point_table.h"

enum { BUCKETS_PER_ITEM = 8 };

typedef struct cells {
    int64_t west, south;
    size_t columns, count;
} cells;

/* A box that has more cells than there are buckets is given every bucket, once. */
static cells cells_of(const pk_cell_index *index, pk_box box) {
    double west = floor(box.west * index->cells_per_unit),
           south = floor(box.south * index->cells_per_unit),
           columns = floor(box.east * index->cells_per_unit) - west + 1,
           rows = floor(box.north * index->cells_per_unit) - south + 1;
    if (!(columns * rows <= (double)index->bucket_mask))
        return (cells){.count = index->bucket_mask + 1};
    return (cells){(int64_t)west, (int64_t)south, (size_t)columns, (size_t)(columns * rows)};
}

static uint32_t *bucket_of(const pk_cell_index *index, cells own, size_t i) {
    if (!own.columns)
        return &index->buckets[i];
    int64_t column = own.west + (int64_t)(i % own.columns),
            row = own.south + (int64_t)(i / own.columns);
    return &index->buckets[pk_point_hash((pk_point){(double)column, (double)row}) &
                           index->bucket_mask];
}

pk_cell_index pk_cell_index_create(pk_arena *arena, size_t item_count, double cell_size) {
    size_t count = BUCKETS_PER_ITEM;
    while (count < BUCKETS_PER_ITEM * item_count)
        count *= 2;
    return (pk_cell_index){arena,
                           1 / cell_size,
                           PK_ZEROED(arena, uint32_t, count),
                           count - 1,
                           .seen = PK_ZEROED(arena, uint32_t, item_count),
                           .found = {PK_NEW(arena, uint32_t, item_count), 0, item_count}};
}

void pk_cell_index_add(pk_cell_index *index, uint32_t item, pk_box box) {
    cells own = cells_of(index, box);
    for (size_t i = 0; i < own.count; i++) {
        uint32_t *bucket = bucket_of(index, own, i);
        PK_PUSH(index->arena, index->entries, (pk_cell_entry){item, *bucket});
        *bucket = (uint32_t)index->entries.count;
    }
}

pk_index_list pk_cell_index_find(pk_cell_index *index, pk_box box, size_t most) {
    cells own = cells_of(index, box);
    index->found.count = 0;
    index->search++;
    for (size_t i = 0; i < own.count; i++)
        for (uint32_t at = *bucket_of(index, own, i); at && index->found.count < most;
             at = index->entries.items[at - 1].next) {
            uint32_t item = index->entries.items[at - 1].item;
            if (index->seen[item] != index->search)
                index->found.items[index->found.count++] = item;
            index->seen[item] = index->search;
        }
    return index->found;
}
