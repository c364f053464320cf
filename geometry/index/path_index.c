#include "geometry/index/path_index.h"

#include "geometry/line.h"

enum { EDGES_IN_A_RUN = 32 };

/* The vertices from `from` to `to` are the node's, and its children halve them. */
static pk_box fill_spans(pk_box *spans, size_t node, const pk_point *points, size_t from,
                         size_t to) {
    size_t middle = (from + to) / 2;
    if (to - from <= EDGES_IN_A_RUN)
        return spans[node] =
                   pk_line_box((pk_line){(pk_point *)points + from, to - from + 1, false});
    return spans[node] = pk_box_union(fill_spans(spans, 2 * node + 1, points, from, middle),
                                      fill_spans(spans, 2 * node + 2, points, middle, to));
}

void pk_path_index_add(pk_arena *arena, pk_path_index *index, uint32_t feature,
                       const pk_path *paths, size_t count) {
    for (const pk_path *path = paths; count--; path++) {
        pk_indexed_path own = {
            *path, feature,
            .spans = PK_NEW(arena, pk_box, 4 * path->line.count / EDGES_IN_A_RUN + 1)};
        own.is_reversed = path->role >= PK_ROLE_SHELL &&
                          (pk_line_area(path->line) < 0) == (path->role == PK_ROLE_SHELL);
        fill_spans(own.spans, 0, path->line.points, 0, path->line.count - 1);
        PK_PUSH(arena, index->paths, own);
    }
}

static size_t leaves_of(pk_box_tree tree) {
    return (tree.node_count + 1) / 2;
}

/* Trees less than twice the size of the new one are merged into it, so rebuilds stay rare. */
void pk_path_index_settle(pk_arena *arena, pk_path_index *index) {
    size_t count = index->paths.count;
    for (size_t t = 0; t < index->trees.count; t++)
        count -= leaves_of(index->trees.items[t]);
    while (count && index->trees.count &&
           leaves_of(index->trees.items[index->trees.count - 1]) < 2 * count)
        count += leaves_of(index->trees.items[--index->trees.count]);
    pk_box *boxes = PK_NEW(arena, pk_box, count);
    for (size_t i = 0; i < count; i++)
        boxes[i] = *index->paths.items[index->paths.count - count + i].spans;
    if (count)
        PK_PUSH(arena, index->trees, pk_box_tree_build(arena, boxes, count));
}

pk_path_index pk_path_index_of(pk_arena *arena, const pk_dataset *dataset) {
    pk_path_index index = {0};
    for (uint32_t f = 0; f < dataset->feature_count; f++)
        pk_path_index_add(arena, &index, f, dataset->features[f].paths,
                          dataset->features[f].path_count);
    pk_path_index_settle(arena, &index);
    return index;
}

void pk_path_index_find(pk_arena *arena, const pk_path_index *index, pk_box box,
                        pk_found_paths *found) {
    for (size_t t = 0, first = 0; t < index->trees.count;
         first += leaves_of(index->trees.items[t++]))
        PK_TREE_EACH (search, &index->trees.items[t], box)
            if (!index->paths.items[first + search.item].is_gone)
                PK_PUSH(arena, *found, &index->paths.items[first + search.item]);
}

static void add_near(pk_arena *arena, const pk_indexed_path *path, pk_box box, size_t node,
                     size_t from, size_t to, pk_point_list *points) {
    bool is_near = pk_boxes_meet(path->spans[node], box);
    if (is_near && to - from > EDGES_IN_A_RUN) {
        add_near(arena, path, box, 2 * node + 1, from, (from + to) / 2, points);
        add_near(arena, path, box, 2 * node + 2, (from + to) / 2, to, points);
        return;
    }
    for (size_t i = is_near ? from + 1 : to; i <= to; i++)
        PK_PUSH(arena, *points, path->path.line.points[i]);
}

pk_line pk_path_near(pk_arena *arena, const pk_indexed_path *path, pk_box box) {
    pk_line line = path->path.line;
    if (line.count <= EDGES_IN_A_RUN)
        return line;
    pk_point_list points = {0};
    PK_PUSH(arena, points, line.points[0]);
    add_near(arena, path, box, 0, 0, line.count - 1, &points);
    return (pk_line){points.items, points.count, line.closed};
}
