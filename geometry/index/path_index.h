/* The paths of a map that changes, indexed so that looking at a place costs the same beside a
 * mainland as beside an islet. */
#pragma once

#include "geometry/dataset.h"
#include "geometry/index/box_tree.h"

typedef struct pk_indexed_path {
    pk_path path;
    uint32_t feature;
    bool is_gone;
    bool is_reversed; /* its polygon lies on its right */
    pk_box *spans;    /* a binary tree of runs of its edges; the first box is the whole path's */
} pk_indexed_path;

/* A zeroed one is empty. */
typedef struct pk_path_index {
    PK_LIST(pk_indexed_path) paths;
    PK_LIST(pk_box_tree) trees; /* of the paths in their order, ever smaller */
} pk_path_index;

/* The points are borrowed. A path is found only after the next pk_path_index_settle. */
void pk_path_index_add(pk_arena *arena, pk_path_index *index, uint32_t feature,
                       const pk_path *paths, size_t count);
void pk_path_index_settle(pk_arena *arena, pk_path_index *index);
pk_path_index pk_path_index_of(pk_arena *arena, const pk_dataset *dataset);

/* Appends the paths whose boxes meet `box`, unless they are gone. */
typedef PK_LIST(pk_indexed_path *) pk_found_paths;
void pk_path_index_find(pk_arena *arena, const pk_path_index *index, pk_box box,
                        pk_found_paths *found);

/* The path with chords for its runs that miss the box. Within the box nothing differs, not even
 * which places a ring encloses. */
pk_line pk_path_near(pk_arena *arena, const pk_indexed_path *path, pk_box box);

static inline bool pk_same_path(const pk_path *one, const pk_path *other) {
    return one->line.points == other->line.points && one->line.count == other->line.count;
}
