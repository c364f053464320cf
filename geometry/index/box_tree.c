#include "geometry/index/box_tree.h"

/* Below this depth ranges are halved by count, which 32 more levels always finish. */
enum { SPATIAL_DEPTH = PK_BOX_TREE_MAX_DEPTH - 33 };

typedef struct entry {
    pk_point centre;
    uint32_t item;
} entry;

typedef struct range {
    uint32_t node, from, to, depth;
} range;

typedef struct node_pair {
    uint32_t one, other;
} node_pair;

/* Cuts across the middle of the longer side, and returns the size of the first part. */
static uint32_t partition(entry *entries, uint32_t count) {
    pk_box extent = pk_box_empty();
    for (uint32_t i = 0; i < count; i++)
        extent = pk_box_with(extent, entries[i].centre);
    bool wide = extent.east - extent.west > extent.north - extent.south;
    double middle = wide ? (extent.west + extent.east) / 2 : (extent.south + extent.north) / 2;
    uint32_t low = 0;
    for (uint32_t i = 0; i < count; i++) {
        entry moved = entries[i];
        entries[i] = entries[low];
        entries[low] = moved;
        low += (wide ? moved.centre.x : moved.centre.y) < middle;
    }
    return low > 0 && low < count ? low : count / 2;
}

static void grow_branches(pk_box_tree *tree, entry *entries, uint32_t count) {
    range stack[PK_BOX_TREE_MAX_DEPTH + 1] = {{0, 0, count, 0}};
    tree->node_count = 1;
    for (size_t depth = 1; depth;) {
        range at = stack[--depth];
        uint32_t size = at.to - at.from;
        if (size == 1) {
            tree->nodes[at.node] = (pk_box_node){.item = entries[at.from].item};
            continue;
        }
        bool spatial = size > 2 && at.depth < SPATIAL_DEPTH;
        uint32_t cut = at.from + (spatial ? partition(entries + at.from, size) : size / 2);
        uint32_t child = (uint32_t)tree->node_count;
        tree->node_count += 2;
        tree->nodes[at.node] = (pk_box_node){.child = child};
        stack[depth++] = (range){child + 1, cut, at.to, at.depth + 1};
        stack[depth++] = (range){child, at.from, cut, at.depth + 1};
    }
}

pk_box_tree pk_box_tree_build(pk_arena *arena, const pk_box *boxes, size_t count) {
    if (count > UINT32_MAX / 2)
        pk_arena_fail(arena);
    pk_box_tree tree = {PK_NEW(arena, pk_box_node, 2 * count), 0};
    if (!count)
        return tree;
    pk_arena_mark mark = pk_arena_here(arena);
    entry *entries = PK_NEW(arena, entry, count);
    for (uint32_t i = 0; i < count; i++) {
        pk_box box = boxes[i];
        entries[i] = (entry){{(box.west + box.east) / 2, (box.south + box.north) / 2}, i};
    }
    grow_branches(&tree, entries, (uint32_t)count);
    pk_arena_rewind(arena, mark);
    for (size_t i = tree.node_count; i--;) {
        pk_box_node *node = &tree.nodes[i];
        const pk_box_node *children = &tree.nodes[node->child];
        node->box =
            node->child ? pk_box_union(children[0].box, children[1].box) : boxes[node->item];
    }
    return tree;
}

static double girth(pk_box box) {
    return (box.east - box.west) + (box.north - box.south);
}

static void pairs_across(const pk_box_node *nodes, node_pair top,
                         void (*visit)(void *, uint32_t, uint32_t), void *context) {
    node_pair stack[2 * PK_BOX_TREE_MAX_DEPTH + 1];
    stack[0] = top;
    for (size_t depth = 1; depth;) {
        node_pair at = stack[--depth];
        const pk_box_node *one = &nodes[at.one];
        const pk_box_node *other = &nodes[at.other];
        if (!pk_boxes_meet(one->box, other->box))
            continue;
        if (!one->child && !other->child) {
            visit(context, one->item, other->item);
        } else if (!other->child || (one->child && girth(one->box) > girth(other->box))) {
            stack[depth++] = (node_pair){one->child, at.other};
            stack[depth++] = (node_pair){one->child + 1, at.other};
        } else {
            stack[depth++] = (node_pair){at.one, other->child};
            stack[depth++] = (node_pair){at.one, other->child + 1};
        }
    }
}

void pk_box_tree_pairs(const pk_box_tree *tree, void (*visit)(void *context, uint32_t, uint32_t),
                       void *context) {
    for (uint32_t sibling = 1; sibling < tree->node_count; sibling += 2)
        pairs_across(tree->nodes, (node_pair){sibling, sibling + 1}, visit, context);
}

pk_box_search pk_box_tree_search(const pk_box_tree *tree, pk_box box) {
    return (pk_box_search){.tree = tree, .box = box, .depth = tree->node_count > 0};
}

bool pk_box_tree_next(pk_box_search *search) {
    while (search->depth) {
        const pk_box_node *node = &search->tree->nodes[search->stack[--search->depth]];
        if (!pk_boxes_meet(node->box, search->box))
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

static double distance_squared_to(const pk_box_node *node, pk_point place) {
    return pk_distance_squared(place, pk_nearest_in_box(node->box, place));
}

bool pk_box_tree_next_nearer(pk_box_search *search, pk_point place, double least_squared) {
    const pk_box_node *nodes = search->tree->nodes;
    while (search->depth) {
        const pk_box_node *node = &nodes[search->stack[--search->depth]];
        if (distance_squared_to(node, place) >= least_squared)
            continue;
        if (!node->child) {
            search->item = node->item;
            return true;
        }
        uint32_t second_is_nearer = distance_squared_to(&nodes[node->child + 1], place) <
                                    distance_squared_to(&nodes[node->child], place);
        search->stack[search->depth++] = node->child + 1 - second_is_nearer;
        search->stack[search->depth++] = node->child + second_is_nearer;
    }
    return false;
}
