#include "geometry/graph/piece_index.h"

#include "base/sort.h"

static pk_box present_box(const pk_map *map, pk_arena *scratch, size_t piece) {
    PK_SCRATCH_SCOPE(scratch);
    return pk_line_box(pk_map_cut(scratch, map, pk_map_piece_stretch(map, piece)).line);
}

/* The grid's cells that a box covers, without its wrapping or its bounds. */
static pk_box cells_of(const pk_piece_index *index, pk_box box) {
    double scale = index->grid.cells_per_unit;
    return (pk_box){floor(box.west * scale), floor(box.south * scale), floor(box.east * scale),
                    floor(box.north * scale)};
}

static uint32_t *bucket_of(const pk_piece_index *index, int64_t column, int64_t row) {
    return &index->buckets[((uint64_t)column * 0x9E3779B1U + (uint64_t)row) %
                           index->map->piece_count];
}

static void enter_stray(pk_piece_index *index, uint32_t piece) {
    index->entered[piece] = pk_box_grown(index->boxes[piece], index->slack);
    pk_box cells = cells_of(index, index->entered[piece]);
    for (int64_t column = (int64_t)cells.west; column <= (int64_t)cells.east; column++)
        for (int64_t row = (int64_t)cells.south; row <= (int64_t)cells.north; row++) {
            uint32_t *bucket = bucket_of(index, column, row);
            PK_PUSH(index->map->arena, index->strays, (pk_stray){piece, *bucket});
            *bucket = (uint32_t)index->strays.count;
        }
}

static void find_strays(pk_arena *arena, const pk_piece_index *index, pk_box box,
                        pk_index_list *found) {
    const pk_stray *strays = index->strays.items;
    pk_box cells = cells_of(index, box);
    double count = (cells.east - cells.west + 1) * (cells.north - cells.south + 1);
    if (!(count < (double)index->strays.count)) {
        for (size_t i = 0; i < index->strays.count; i++)
            if (pk_boxes_meet(index->boxes[strays[i].piece], box))
                PK_PUSH(arena, *found, strays[i].piece);
        return;
    }
    for (int64_t column = (int64_t)cells.west; column <= (int64_t)cells.east; column++)
        for (int64_t row = (int64_t)cells.south; row <= (int64_t)cells.north; row++)
            for (uint32_t i = *bucket_of(index, column, row); i; i = strays[i - 1].next)
                if (pk_boxes_meet(index->boxes[strays[i - 1].piece], box))
                    PK_PUSH(arena, *found, strays[i - 1].piece);
}

pk_piece_index pk_piece_index_build(const pk_map *map, pk_arena *scratch, double slack) {
    pk_piece_index index = {.map = map, .slack = slack};
    index.boxes = PK_NEW(map->arena, pk_box, map->piece_count);
    index.entered = PK_NEW(map->arena, pk_box, map->piece_count);
    index.edited_at = PK_ZEROED(map->arena, uint32_t, map->piece_count);
    index.buckets = PK_ZEROED(map->arena, uint32_t, map->piece_count);
    for (size_t i = 0; i < map->piece_count; i++) {
        index.boxes[i] = present_box(map, scratch, i);
        index.entered[i] = pk_box_grown(index.boxes[i], slack);
    }
    index.grid = pk_grid_of_boxes(map->arena, index.entered, map->piece_count,
                                  map->piece_length + 2 * slack);
    return index;
}

void pk_map_pieces_of(pk_arena *arena, const pk_map *map, pk_stretch stretch,
                      pk_index_list *pieces) {
    size_t first = map->first_piece[stretch.arc];
    size_t count = map->first_piece[stretch.arc + 1] - first;
    size_t from = pk_map_piece_at(map, stretch.arc, stretch.from) - first;
    size_t to = pk_map_piece_at(map, stretch.arc, stretch.to) - first;
    double length = pk_arc_length(&map->graph->arcs[stretch.arc]);
    if (map->graph->arcs[stretch.arc].source.line.closed &&
        floor(stretch.to / length) > floor(stretch.from / length))
        to += count;
    for (size_t i = from; i <= to && i < from + count; i++)
        PK_PUSH(arena, *pieces, (uint32_t)(first + i % count));
}

void pk_piece_index_update(pk_piece_index *index, pk_arena *scratch, pk_stretch stretch,
                           uint32_t stamp) {
    PK_SCRATCH_SCOPE(scratch);
    pk_index_list pieces = {0};
    pk_map_pieces_of(scratch, index->map, stretch, &pieces);
    for (size_t i = 0; i < pieces.count; i++) {
        uint32_t piece = pieces.items[i];
        pk_box box = index->boxes[piece] = present_box(index->map, scratch, piece);
        index->edited_at[piece] = stamp;
        if (!pk_box_holds(index->entered[piece], (pk_point){box.west, box.south}) ||
            !pk_box_holds(index->entered[piece], (pk_point){box.east, box.north}))
            enter_stray(index, piece);
    }
}

static int rising(const void *a, const void *b) {
    return PK_COMPARE(*(const uint32_t *)a, *(const uint32_t *)b);
}

void pk_index_list_settle(pk_index_list *list) {
    if (!list->count)
        return;
    qsort(list->items, list->count, sizeof *list->items, rising);
    size_t kept = 1;
    for (size_t i = 1; i < list->count; i++)
        if (list->items[i] != list->items[kept - 1])
            list->items[kept++] = list->items[i];
    list->count = kept;
}

pk_index_list pk_piece_index_find(pk_arena *arena, const pk_piece_index *index, const pk_box *boxes,
                                  size_t box_count) {
    /* Neighbouring boxes find the same pieces; this small table spares the sort most repeats. */
    enum { RECENT = 256 };
    uint32_t recent[RECENT] = {0};
    pk_index_list found = {0};
    for (size_t b = 0; b < box_count; b++) {
        PK_GRID_EACH (slot, &index->grid, boxes[b]) {
            uint32_t piece = index->grid.items[slot];
            if (recent[piece % RECENT] != piece + 1 &&
                pk_boxes_meet(index->boxes[piece], boxes[b])) {
                recent[piece % RECENT] = piece + 1;
                PK_PUSH(arena, found, piece);
            }
        }
        find_strays(arena, index, boxes[b], &found);
    }
    pk_index_list_settle(&found);
    return found;
}

static bool is_below(const void *item, const void *index) {
    return *(const uint32_t *)item < *(const uint32_t *)index;
}

uint32_t pk_place_in_list(pk_index_list list, uint32_t index) {
    return (uint32_t)pk_count_before(&index, list.items, list.count, sizeof index, is_below);
}
