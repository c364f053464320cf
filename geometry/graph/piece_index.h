/* Finds the pieces of a map by place, while the map is being edited. */
#pragma once

#include "geometry/graph/map.h"
#include "geometry/index/grid.h"

typedef PK_LIST(uint32_t) pk_index_list;

typedef struct pk_stray {
    uint32_t piece;
    uint32_t next; /* in the same bucket, plus one */
} pk_stray;

/* The grid holds each piece's box with some slack. A piece that outgrows it becomes a stray: it is
 * entered in a hash table by cell, so the grid is never rebuilt. */
typedef struct pk_piece_index {
    const pk_map *map;
    double slack;
    pk_box *boxes;       /* of each piece as it is now */
    pk_box *entered;     /* as the grid or the strays have it */
    uint32_t *edited_at; /* the stamp of each piece's last edit */
    pk_grid grid;
    PK_LIST(pk_stray) strays;
    uint32_t *buckets; /* the latest stray of each, plus one; as many as pieces */
} pk_piece_index;

pk_piece_index pk_piece_index_build(const pk_map *map, pk_arena *scratch, double slack);
/* To be called after each pk_map_replace, with the stretch that it replaced. */
void pk_piece_index_update(pk_piece_index *index, pk_arena *scratch, pk_stretch stretch,
                           uint32_t stamp);
/* The pieces that meet any of the boxes, in rising order, each once. */
pk_index_list pk_piece_index_find(pk_arena *arena, const pk_piece_index *index, const pk_box *boxes,
                                  size_t box_count);
/* Appends the pieces that a stretch runs through. */
void pk_map_pieces_of(pk_arena *arena, const pk_map *map, pk_stretch stretch,
                      pk_index_list *pieces);
/* How many items of a sorted list are below `index`. */
uint32_t pk_place_in_list(pk_index_list list, uint32_t index);
static inline bool pk_list_holds(pk_index_list sorted, uint32_t index) {
    uint32_t at = pk_place_in_list(sorted, index);
    return at < sorted.count && sorted.items[at] == index;
}
/* Sorts the list and drops repeats. */
void pk_index_list_settle(pk_index_list *list);
