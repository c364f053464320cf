/* A tree of boxes, built once. Unlike a grid it needs no cell size, so it suits boxes whose sizes
 * differ widely. */
#pragma once

#include <stdint.h>

#include "base/arena.h"
#include "geometry/point.h"

enum { PK_BOX_TREE_MAX_DEPTH = 96 };

typedef struct pk_box_node {
    pk_box box;
    uint32_t child; /* the first of two, or 0 in a leaf */
    uint32_t item;  /* of a leaf */
} pk_box_node;

typedef struct pk_box_tree {
    pk_box_node *nodes; /* the root comes first */
    size_t node_count;
} pk_box_tree;

pk_box_tree pk_box_tree_build(pk_arena *arena, const pk_box *boxes, size_t count);

/* Calls `visit` once for each pair of different items whose boxes meet. */
void pk_box_tree_pairs(const pk_box_tree *tree, void (*visit)(void *context, uint32_t, uint32_t),
                       void *context);

typedef struct pk_box_search {
    uint32_t item; /* set by each successful pk_box_tree_next */
    const pk_box_tree *tree;
    pk_box box;
    size_t depth;
    uint32_t stack[PK_BOX_TREE_MAX_DEPTH + 1];
} pk_box_search;

/* Finds each item whose box meets `box`, once. */
pk_box_search pk_box_tree_search(const pk_box_tree *tree, pk_box box);
bool pk_box_tree_next(pk_box_search *search);
/* Loops over them, as `search.item`. */
#define PK_TREE_EACH(search, tree, box)                                                            \
    for (pk_box_search search = pk_box_tree_search(tree, box); pk_box_tree_next(&(search));)

/* Replaces pk_box_tree_next in a search for the nearest item: finds those whose boxes are nearer to
 * `place` than the best so far, the nearer branch first. The search's own box is not used. */
bool pk_box_tree_next_nearer(pk_box_search *search, pk_point place, double least_squared);

/* Replaces pk_box_tree_next in a search with another shape than the search's own box. */
static inline bool pk_box_tree_next_meeting(pk_box_search *search,
                                            bool (*meets)(const void *shape, pk_box box),
                                            const void *shape) {
    while (search->depth) {
        const pk_box_node *node = &search->tree->nodes[search->stack[--search->depth]];
        if (!meets(shape, node->box))
            continue;
        if (!node->child) {
            search->item = node->item;
            return true;
        }
        search->stack[search->depth++] = node->child + 1;
        search->stack[search->depth++] = node->child;
    }
    return false;
}

/* Disjoint sets (base/union_find.h), in which boxes that meet are together. */
uint32_t *pk_sets_of_meeting_boxes(pk_arena *arena, const pk_box *boxes, size_t count);
