#include "geometry/index/edge_index.h"

#include "base/sort.h"

enum { RUN_EDGES = 16, MOST_GRID_REACH_CELLS = 4, MOST_COMPANY = 256 };

/* An edge is entered in parts of at most two cells, so that a long diagonal fills no area. */
static size_t part_count(pk_point a, pk_point b, double cell_size) {
    double extent = pk_max(fabs(b.x - a.x), fabs(b.y - a.y));
    return extent < 2 * cell_size ? 1 : (size_t)(extent / (2 * cell_size)) + 1;
}

static pk_box *list_boxes(pk_line line, double cell_size, pk_box *boxes) {
    for (size_t i = 1; i < line.count; i++) {
        pk_point from = line.points[i - 1];
        pk_point to = line.points[i];
        size_t parts = part_count(from, to, cell_size);
        pk_point start = from;
        for (size_t k = 1; k <= parts; k++) {
            pk_point end = k < parts ? pk_lerp(from, to, (double)k / (double)parts) : to;
            *boxes++ = pk_box_grown(pk_box_of_edge(start, end), 1e-6 * cell_size);
            start = end;
        }
    }
    return boxes;
}

pk_edge_index pk_edge_index_build(pk_arena *arena, const pk_line *lines, size_t line_count,
                                  double cell_size) {
    size_t count = 0;
    for (size_t l = 0; l < line_count; l++)
        for (size_t i = 1; i < lines[l].count; i++)
            count += part_count(lines[l].points[i - 1], lines[l].points[i], cell_size);
    /* The boxes are needed only for the grid, and the edges then take their place. */
    _Static_assert(sizeof(pk_box) <= sizeof(pk_edge), "an edge has room for its box");
    void *room = PK_NEW(arena, pk_edge, count);
    pk_box *boxes = room;
    for (size_t l = 0; l < line_count; l++)
        boxes = list_boxes(lines[l], cell_size, boxes);
    pk_edge_index index = {.grid = pk_grid_of_boxes(arena, room, count, cell_size), .edges = room};
    for (uint32_t l = 0; l < line_count; l++)
        for (uint32_t i = 0; i + 1 < lines[l].count; i++) {
            pk_edge edge = {lines[l].points[i], lines[l].points[i + 1], l, i};
            for (size_t parts = part_count(edge.from, edge.to, cell_size); parts; parts--)
                index.edges[index.edge_count++] = edge;
        }
    return index;
}

/* Points and short edges in a heap get smaller cells. Long edges would only be cut into more
 * parts. */
static pk_edge_index index_finely(pk_arena *arena, const pk_line *lines, size_t line_count,
                                  double cell_size) {
    pk_arena_mark mark = pk_arena_here(arena);
    pk_edge_index index = pk_edge_index_build(arena, lines, line_count, cell_size);
    double company = pk_grid_company(&index.grid), length = 0;
    if (company <= MOST_COMPANY)
        return index;
    for (size_t l = 0; l < line_count; l++)
        length += pk_line_length(lines[l]);
    double finer = pk_max(cell_size / sqrt(company), length / (double)index.edge_count / 4);
    if (finer > cell_size / 2)
        return index;
    pk_arena_rewind(arena, mark);
    return pk_edge_index_build(arena, lines, line_count, finer);
}

pk_edge_index pk_edge_index_build_far(pk_arena *arena, const pk_line *lines, size_t line_count,
                                      double cell_size) {
    pk_edge_index index = index_finely(arena, lines, line_count, cell_size);
    size_t run_count = (index.edge_count + RUN_EDGES - 1) / RUN_EDGES;
    pk_box *boxes = PK_NEW(arena, pk_box, run_count);
    for (size_t i = 0; i < index.edge_count; i++) {
        pk_box box = pk_box_of_edge(index.edges[i].from, index.edges[i].to);
        boxes[i / RUN_EDGES] = i % RUN_EDGES ? pk_box_union(boxes[i / RUN_EDGES], box) : box;
    }
    index.runs = pk_box_tree_build(arena, boxes, run_count);
    return index;
}

static void consider(const pk_edge *edge, pk_point p, const pk_edge **best, double *least) {
    double squared = pk_edge_distance_squared(p, edge->from, edge->to);
    *best = squared < *least ? edge : *best;
    *least = pk_min(squared, *least);
}

static void search_runs(const pk_edge_index *index, pk_point p, const pk_edge **best,
                        double *least) {
    for (pk_box_search search = pk_box_tree_search(&index->runs, pk_box_empty());
         pk_box_tree_next_nearer(&search, p, *least);) {
        size_t first = (size_t)search.item * RUN_EDGES;
        for (size_t i = first; i < first + RUN_EDGES && i < index->edge_count; i++)
            consider(&index->edges[i], p, best, least);
    }
}

static bool is_same_edge(const void *one, const void *other) {
    const pk_edge *a = one, *b = other;
    return a->vertex == b->vertex && a->line == b->line;
}

/* Improves on `*best` by moving to the following edges for as long as they come nearer. */
static void descend(const pk_edge_index *index, pk_point p, const pk_edge **best, double *least) {
    const pk_edge *end = index->edges + index->edge_count;
    for (const pk_edge *edge = *best + 1; edge != end; edge++) {
        if (is_same_edge(edge, edge - 1)) {
            edge +=
                pk_count_before(edge, edge, (size_t)(end - edge), sizeof *edge, is_same_edge) - 1;
            continue;
        }
        double squared = pk_edge_distance_squared(p, edge->from, edge->to);
        if (!(squared < *least))
            return;
        *least = squared;
        *best = edge;
    }
}

pk_nearest pk_edge_index_near(const pk_edge_index *index, pk_point p, const pk_edge *hint,
                              double near_enough) {
    if (!index->edge_count)
        return (pk_nearest){NULL, INFINITY};
    const pk_edge *best = hint ? hint : index->edges;
    double least = pk_edge_distance_squared(p, best->from, best->to);
    if (hint)
        descend(index, p, &best, &least);
    double distance = sqrt(least);
    for (double reach = 0.5 / index->grid.cells_per_unit; distance > near_enough;) {
        reach = pk_min(2 * reach, distance);
        if (index->runs.node_count && reach * index->grid.cells_per_unit > MOST_GRID_REACH_CELLS) {
            search_runs(index, p, &best, &least);
            return (pk_nearest){best, sqrt(least)};
        }
        PK_GRID_EACH (slot, &index->grid, pk_box_around(p, reach)) {
            consider(&index->edges[index->grid.items[slot]], p, &best, &least);
            if (least == 0)
                return (pk_nearest){best, 0};
        }
        distance = sqrt(least);
        near_enough = reach;
    }
    return (pk_nearest){best, distance};
}
