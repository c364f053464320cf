#include "geometry/index/box_tree.h"

#include "base/union_find.h"

/* Below this depth ranges are halved by count, which 32 more levels always finish. */
enum { SPATIAL_DEPTH = PK_BOX_TREE_MAX_DEPTH - 33 };

typedef struct entry {
    pk_point centre;
    uint32_t item;
} entry;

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

static void grow_branch(pk_box_tree *tree, uint32_t node, uint32_t depth, entry *entries,
                        uint32_t count, const pk_box *boxes) {
    if (count == 1) {
        tree->nodes[node] = (pk_box_node){boxes[entries->item], .item = entries->item};
        return;
    }
    uint32_t cut = count > 2 && depth < SPATIAL_DEPTH ? partition(entries, count) : count / 2;
    uint32_t child = (uint32_t)tree->node_count;
    tree->node_count += 2;
    grow_branch(tree, child, depth + 1, entries, cut, boxes);
    grow_branch(tree, child + 1, depth + 1, entries + cut, count - cut, boxes);
    pk_box box = pk_box_union(tree->nodes[child].box, tree->nodes[child + 1].box);
    tree->nodes[node] = (pk_box_node){box, .child = child};
}

pk_box_tree pk_box_tree_build(pk_arena *arena, const pk_box *boxes, size_t count) {
    if (count > UINT32_MAX / 2)
        pk_arena_fail(arena);
    pk_box_tree tree = {PK_NEW(arena, pk_box_node, 2 * count), count > 0};
    if (!count)
        return tree;
    PK_SCRATCH_SCOPE(arena);
    entry *entries = PK_NEW(arena, entry, count);
    for (uint32_t i = 0; i < count; i++) {
        pk_box box = boxes[i];
        entries[i] = (entry){pk_box_middle(box), i};
    }
    grow_branch(&tree, 0, 0, entries, (uint32_t)count, boxes);
    return tree;
}

static double girth(pk_box box) {
    return (box.east - box.west) + (box.north - box.south);
}

static void pairs_across(const pk_box_node *nodes, const pk_box_node *one, const pk_box_node *other,
                         void (*visit)(void *, uint32_t, uint32_t), void *context) {
    if (!pk_boxes_meet(one->box, other->box))
        return;
    if (!one->child && !other->child) {
        visit(context, one->item, other->item);
    } else if (!other->child || (one->child && girth(one->box) > girth(other->box))) {
        pairs_across(nodes, &nodes[one->child + 1], other, visit, context);
        pairs_across(nodes, &nodes[one->child], other, visit, context);
    } else {
        pairs_across(nodes, one, &nodes[other->child + 1], visit, context);
        pairs_across(nodes, one, &nodes[other->child], visit, context);
    }
}

void pk_box_tree_pairs(const pk_box_tree *tree, void (*visit)(void *context, uint32_t, uint32_t),
                       void *context) {
    for (uint32_t sibling = 1; sibling < tree->node_count; sibling += 2)
        pairs_across(tree->nodes, &tree->nodes[sibling], &tree->nodes[sibling + 1], visit, context);
}

pk_box_search pk_box_tree_search(const pk_box_tree *tree, pk_box box) {
    return (pk_box_search){.tree = tree, .box = box, .depth = tree->node_count > 0};
}

static bool boxes_meet(const void *box, pk_box other) {
    return pk_boxes_meet(*(const pk_box *)box, other);
}

bool pk_box_tree_next(pk_box_search *search) {
    return pk_box_tree_next_meeting(search, boxes_meet, &search->box);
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

static void join(void *sets, uint32_t one, uint32_t other) {
    pk_sets_join(sets, one, other);
}

uint32_t *pk_sets_of_meeting_boxes(pk_arena *arena, const pk_box *boxes, size_t count) {
    uint32_t *sets = pk_sets_create(arena, count);
    pk_box_tree tree = pk_box_tree_build(arena, boxes, count);
    pk_box_tree_pairs(&tree, join, sets);
    return sets;
}
