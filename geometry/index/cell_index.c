#include "geometry/index/cell_index.h"

enum { BUCKETS_PER_ITEM = 8 };
/* An item that moves is mostly in its cells already, among their latest. */
enum { MOST_LOOKED_UP = 16 };

typedef struct cells {
    uint64_t first; /* the south-west one, as its bucket before the mask */
    size_t columns, rows;
} cells;

/* Cells are laid out row by row, with a stride that spreads the rows over the buckets. */
static const uint64_t STRIDE = 0x9E3779B1;

/* A box that has more cells than there are buckets is given every bucket, once. */
static cells cells_of(const pk_cell_index *index, pk_box box) {
    double west = floor(box.west * index->cells_per_unit),
           south = floor(box.south * index->cells_per_unit),
           columns = floor(box.east * index->cells_per_unit) - west + 1,
           rows = floor(box.north * index->cells_per_unit) - south + 1;
    if (!(columns * rows <= (double)index->bucket_mask))
        return (cells){0, index->bucket_mask + 1, 1};
    return (cells){(uint64_t)(int64_t)west + STRIDE * (uint64_t)(int64_t)south, (size_t)columns,
                   (size_t)rows};
}

#define EACH_BUCKET(bucket, index, own)                                                            \
    for (size_t row = 0; row < (own).rows; row++)                                                  \
        for (size_t column = 0, (bucket) = 0;                                                      \
             (bucket) = ((own).first + STRIDE * row + column) & (index)->bucket_mask,              \
                    column < (own).columns;                                                        \
             column++)

pk_cell_index pk_cell_index_create(pk_arena *arena, size_t item_count, double cell_size) {
    size_t count = BUCKETS_PER_ITEM;
    while (count < BUCKETS_PER_ITEM * item_count)
        count *= 2;
    pk_box *boxes = PK_NEW(arena, pk_box, item_count);
    for (size_t i = 0; i < item_count; i++)
        boxes[i] = pk_box_empty();
    return (pk_cell_index){arena,
                           1 / cell_size,
                           PK_ZEROED(arena, uint32_t, count),
                           count - 1,
                           .boxes = boxes,
                           .seen = PK_ZEROED(arena, uint32_t, item_count),
                           .found = {PK_NEW(arena, uint32_t, item_count), 0, item_count}};
}

void pk_cell_index_add(pk_cell_index *index, uint32_t item, pk_box box) {
    cells own = cells_of(index, box);
    index->boxes[item] = box;
    EACH_BUCKET(bucket, index, own) {
        uint32_t at = index->buckets[bucket];
        for (size_t i = 0; at && i < MOST_LOOKED_UP && index->entries.items[at - 1].item != item;
             i++)
            at = index->entries.items[at - 1].next;
        if (at && index->entries.items[at - 1].item == item)
            continue;
        PK_PUSH(index->arena, index->entries, (pk_cell_entry){item, index->buckets[bucket]});
        index->buckets[bucket] = (uint32_t)index->entries.count;
    }
}

pk_index_list pk_cell_index_find(pk_cell_index *index, pk_box box, size_t most) {
    cells own = cells_of(index, box);
    pk_index_list found = index->found;
    uint32_t search = ++index->search;
    EACH_BUCKET(bucket, index, own)
    for (uint32_t at = index->buckets[bucket]; at && found.count < most;
         at = index->entries.items[at - 1].next) {
        uint32_t item = index->entries.items[at - 1].item;
        if (index->seen[item] != search && pk_boxes_meet(box, index->boxes[item]))
            found.items[found.count++] = item;
        index->seen[item] = search;
    }
    return found;
}
